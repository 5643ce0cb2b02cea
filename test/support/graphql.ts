import { expect } from 'vitest';
import type { Client } from './http';

type Sender = Pick<Client, 'post'>;

export async function ask(client: Sender, query: string, variables?: object) {
  return (await client.post('/graphql', { query, variables })).body;
}

/** The `data` of an operation that must have had no error. */
export async function answerTo(client: Sender, query: string, variables?: object) {
  const { data, errors } = await ask(client, query, variables);
  expect(errors).toBeUndefined();
  return data;
}

/** The first error of an operation that must have had one, with its extensions laid over it. */
export async function errorOf(client: Sender, query: string, variables?: object) {
  const body = await ask(client, query, variables);
  expect(body.errors, JSON.stringify(body)).toBeDefined();
  return { ...body.errors[0], ...body.errors[0].extensions };
}
