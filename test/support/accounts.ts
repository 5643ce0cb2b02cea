import { randomUUID } from 'node:crypto';
import type { Answer, Client } from './http';
import type { TestServer } from './server';

export interface TestUser {
  id: string;
  email: string;
  password: string;
  accessToken: string;
  refreshToken: string;
  client: Client;
}

export const newAddress = (): string => `${randomUUID().slice(0, 8)}@test.example`;

/** `403 FORBIDDEN`, or the bare status of an answer that is no error. */
export function outcome({ status, body }: Answer): string {
  return body?.error ? `${status} ${body.error.code}` : String(status);
}

/** Registers a user and signs them in. With `fields`, the admin then sets those on their record. */
export async function signUp(server: TestServer, fields?: object): Promise<TestUser> {
  const login = { email: newAddress(), password: 'correct horse' };
  const { status, body, text } = await server.request('POST', '/auth/register', { body: login });
  if (status !== 201) throw new Error(`Registration answered ${status}: ${text}`);
  const { accessToken, refreshToken, user } = body;
  const changed = fields && (await server.admin.patch(`/api/users/${user.id}`, fields));
  if (changed && changed.status !== 200) throw new Error(`The change was refused: ${changed.text}`);
  return { ...login, id: user.id, accessToken, refreshToken, client: server.as(accessToken) };
}

export function logIn(
  server: TestServer,
  { email, password }: { email: string; password: string },
  headers?: Record<string, string>,
): Promise<Answer> {
  return server.request('POST', '/auth/login', { body: { email, password }, headers });
}

/** The outcome of asking who a token or key belongs to. */
export async function tryToken(server: TestServer, token: string): Promise<string> {
  return outcome(await server.request('GET', '/auth/me', { token }));
}

/** How many times each outcome came. */
export function tally(answers: Answer[]): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const name of answers.map(outcome)) counts[name] = (counts[name] ?? 0) + 1;
  return counts;
}

export function times<T>(count: number, call: (position: number) => Promise<T>): Promise<T[]> {
  return Promise.all(Array.from({ length: count }, (_, position) => call(position)));
}
