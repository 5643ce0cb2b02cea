import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer } from '../../support';
import { read } from './queries';
import { admit, setUp, shownTo, situation, store, withOtherSecrets } from './stage';
import { resources } from './world';

let server;
let users;

beforeAll(async () => {
  server = await startServer();
  users = await setUp(server);
});
afterAll(() => server.close());

async function answersTo(get, paths) {
  const answers = [];
  for (const path of paths) {
    const { status, headers, body } = await get(path);
    const { timestamp, traceId, ...error } = body.error ?? {};
    answers.push({ path, status, etag: headers.etag, body: { ...body, error } });
  }
  return answers;
}

it('never changes a read when only data that its caller may not read changes', async () => {
  const reads = fc.array(read, { minLength: 25, maxLength: 25 });
  const seen = { withRecords: 0, refused: 0 };

  const property = fc.asyncProperty(
    ...situation(users),
    reads,
    async (ruleSet, kind, keyScope, data, other, paths) => {
      const { reader, client } = await admit(server, users[0], ruleSet, kind, keyScope);
      const { get } = client;

      await store(server, data);
      const before = await answersTo(get, paths);
      // Hiding everything would keep the secrets too, so what shows is checked as well.
      for (const name of resources) {
        const listed = (await get(`/api/${name}`)).body.data ?? [];
        expect(listed.map(({ created_at, updated_at, ...rest }) => rest)).toEqual(
          shownTo(reader, name, data),
        );
      }

      await store(server, withOtherSecrets(reader, data, other));
      expect(await answersTo(get, paths)).toEqual(before);
      expect(before.filter(({ status }) => status >= 500)).toEqual([]);
      seen.withRecords += before.filter(({ body }) => [body.data ?? []].flat().length > 0).length;
      seen.refused += before.filter(({ status }) => status === 403).length;
    },
  );

  await fc.assert(property, { seed: 20261220, numRuns: 60, endOnFailure: true });
  expect(seen.withRecords).toBeGreaterThan(400);
  expect(seen.refused).toBeGreaterThan(100);
}, 180_000);
