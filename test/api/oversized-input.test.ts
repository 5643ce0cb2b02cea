import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { refusalOf, seed } from '../support/records';

const { admin, request } = useServer();
const million = 1_000_000;

beforeAll(() =>
  seed(
    admin,
    'notes',
    [
      { name: 'text', type: 'text', searchable: true },
      { name: 'data', type: 'json' },
    ],
    [{ text: 'a'.repeat(60_000) }],
  ),
);

describe('from a stranger', () => {
  it.each([
    ['at signs', `${'@'.repeat(million)}.`],
    ['accents', `a${'\u0301\u0316'.repeat(million)}`],
  ])('an address of a million %s is a wrong login', async (_, email) => {
    const body = { email, password: 'anything' };
    expect(await refusalOf(request('POST', '/auth/login', { body }))).toMatchObject({
      code: 'INVALID_CREDENTIALS',
    });
  });

  it('a huge scope is refused for its size alone', async () => {
    const posts = Object.fromEntries(Array.from({ length: 30_000 }, (_, n) => [n, 0]));
    const body = { email: 'a@test.example', password: 'anything', permissions: { posts } };
    expect((await refusalOf(request('POST', '/token', { body }))).message).toBe(
      'permissions: must be at most 65536 bytes.',
    );
  });

  it('a huge unknown name is not sent back whole', async () => {
    const body = { email: 'a@test.example', password: 'anything', ['a'.repeat(million)]: 1 };
    const { status, text } = await request('POST', '/auth/login', { body });
    expect([status, text.length < 2_000]).toEqual([400, true]);
  });
});

describe('a query', () => {
  it.each(
    [
      [`text__like=${'%_a'.repeat(25_000)}`, 'The pattern for text has over 1000 characters.'],
      [`text__similar=${'['.repeat(100_000)}`, 'The pattern for text has over 1000 characters.'],
      [`text__regex=${'a'.repeat(1_001)}`, 'The pattern for text has over 1000 characters.'],
      [`_search=${'a'.repeat(4_001)}`, '_search takes at most 4000 characters.'],
      [
        `data=${'['.repeat(6_000)}${']'.repeat(6_000)}`,
        'data must be JSON nested at most 256 deep',
      ],
    ].map(([query, message]) => ({ query, message })),
  )('is refused: $message', async ({ query, message }) => {
    expect(await refusalOf(admin.get(`/api/notes?${query}`))).toMatchObject({
      code: 'INVALID_QUERY',
      message: expect.stringContaining(message),
    });
  });

  it.each(['{"id":{}}', '{"nosuch":{}}', '{"$or":[{"id":{}}]}'])(
    'with a field and no condition, %s, is refused and does not match everything',
    async (where) => {
      expect(await refusalOf(admin.get(`/api/notes?where=${where}`))).toMatchObject({
        code: 'INVALID_QUERY',
        message: expect.stringMatching(/^The filter on "(id|nosuch)" has no operator or value\.$/),
      });
    },
  );
});

describe('a batch', () => {
  const read = (path, headers?) => ({ method: 'GET', path, headers });
  const headers = Object.fromEntries(Array.from({ length: 51 }, (_, n) => [n, 'x']));

  it.each([
    ['a path longer than any URL', read(`/api/notes?${'sort=id&'.repeat(200_000)}`), 'path'],
    ['half a character in a path', read('/api/notes?_search=\ud800'), 'path'],
    ['too many headers', read('/api/notes', headers), 'headers'],
  ])('refuses %s', async (_, operation, member) => {
    expect(await refusalOf(admin.post('/api/_batch', { operations: [operation] }))).toMatchObject({
      code: 'VALIDATION_FAILED',
      details: [{ field: `operations.0.${member}` }],
    });
  });

  it('counts its operations before it reads them', async () => {
    const operations = Array(million).fill(0);
    expect((await refusalOf(admin.post('/api/_batch', { operations }))).code).toBe(
      'LIMIT_EXCEEDED',
    );
  });
});
