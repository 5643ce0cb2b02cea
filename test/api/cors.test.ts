import { expect, test } from 'vitest';
import { type Answer, type TestServer, useServer } from '../support';

const app = 'https://app.example';
const closed = useServer();
const withOrigins = (origins: string) =>
  useServer(() => ({
    databaseUrl: closed.databaseUrl,
    env: { SNAPLINE__CORS__ORIGINS: origins, SNAPLINE__CORS__CREDENTIALS: 'true' },
  }));
const named = withOrigins(`${app}/`);
const open = withOrigins(`*,${app}`);

const allowance = ({ headers }: Answer) => [
  headers['access-control-allow-origin'],
  headers['access-control-allow-credentials'],
];
const call = (server: TestServer, origin: string) =>
  server.request('GET', '/auth/me', { headers: { origin } });
const preflight = (server: TestServer, origin: string) =>
  server.request('OPTIONS', '/api/posts/1', {
    headers: {
      origin,
      'access-control-request-method': 'PATCH',
      'access-control-request-headers': 'authorization,if-match',
    },
  });

test.each([
  ['no origin by default', closed, app, [undefined, undefined]],
  ['a named origin, with credentials', named, app, [app, 'true']],
  ['no look-alike of it', named, `${app}.other.example`, [undefined, undefined]],
  ['no opaque origin', named, 'null', [undefined, undefined]],
  [
    'any origin under *, but never with credentials',
    open,
    'https://other.example',
    ['*', undefined],
  ],
  ['a named origin beside *', open, app, [app, 'true']],
])('allows %s', async (_name, server, origin, expected) => {
  expect(allowance(await call(server, origin))).toEqual(expected);
  expect(allowance(await preflight(server, origin))).toEqual(expected);
});

test('a preflight needs no credentials, and a page can read the headers that matter', async () => {
  const answer = await preflight(named, app);
  expect([answer.status, answer.headers['access-control-allow-headers']]).toEqual([
    204,
    'authorization,if-match',
  ]);
  const { status, headers } = await call(named, app);
  expect(status).toBe(401);
  expect(headers['access-control-expose-headers']).toMatch(
    /ETag.*Retry-After.*RateLimit-Remaining/,
  );
  expect(headers.vary).toMatch(/\bOrigin\b/);
});
