import type { Client } from './http';
import { dataOf } from './records';
import type { TestServer } from './server';

export interface TestUser extends Client {
  id: string;
  email: string;
  password: string;
  token: string;
}

/** A user that the admin makes, signed in. `extra` holds the role and any extra fields. */
export async function signedInUser(
  server: TestServer,
  name: string,
  extra: object = {},
): Promise<TestUser> {
  const credentials = { email: `${name}@test.example`, password: `the password of ${name}` };
  const { id } = await dataOf(server.admin.post('/api/users', { ...credentials, ...extra }));
  const { body } = await server.request('POST', '/auth/login', { body: credentials });
  return { ...server.as(body.accessToken), ...credentials, id, token: body.accessToken };
}

/** A client with a new API key of this user's. */
export async function keyOf(
  server: TestServer,
  { email, password }: { email: string; password: string },
  permissions?: object,
): Promise<Client> {
  const { body, text } = await server.request('POST', '/token', {
    body: { email, password, permissions },
  });
  if (!body.key) throw new Error(`POST /token gave no key: ${text}`);
  return server.as(body.key);
}

export function permit(admin: Client, resource: string, permissions: object[]) {
  return dataOf(admin.put(`/api/_resources/${resource}/permissions`, permissions));
}
