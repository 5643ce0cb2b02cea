import { expect } from 'vitest';
import type { Answer, Client } from './http';

/** The `data` of an answer that must have succeeded. */
export async function dataOf(call: Promise<Answer>) {
  const answer = await call;
  expect(answer.status, answer.text).toBeLessThan(300);
  return answer.body?.data;
}

export function define(admin: Client, name: string, fields: object[], options: object = {}) {
  return dataOf(admin.post('/api/_resources', { name, fields, ...options }));
}

/** A resource with integer ids, counted from 1, and its first records. */
export async function seed(
  admin: Client,
  name: string,
  fields: object[],
  records: object[] = [],
  options: object = {},
) {
  await define(admin, name, fields, { idType: 'integer', ...options });
  return dataOf(admin.post(`/api/${name}`, records));
}

export function relation(
  name: string,
  resource: string,
  type = 'many-to-one',
  options: object = {},
) {
  return { name, type: 'relation', relations: { resource, type, ...options } };
}

export async function idsOf(call: Promise<Answer>) {
  return (await dataOf(call)).map((record: { id: unknown }) => record.id);
}

/** The error of an answer that must have failed, with its status. */
export async function refusalOf(call: Promise<Answer>) {
  const { status, body, text } = await call;
  expect(body?.error, text).toBeDefined();
  return { status, ...body.error };
}

export function withoutTimes({ created_at, updated_at, ...rest }: Record<string, unknown>) {
  return rest;
}
