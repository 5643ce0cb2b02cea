import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer } from '../../support';
import { dataOf } from '../../support/records';
import { schemaEditor } from '../../support/schema';
import { permit } from '../../support/users';
import { aggregate, read } from './queries';
import { admit, localized, setUp, shownTo, situation, store, withOtherSecrets } from './stage';
import { permissionsOf, resources, rollupsOf } from './world';

let server;
let users;

beforeAll(async () => {
  server = await startServer();
  users = await setUp(server);
  for (const name of resources) {
    await schemaEditor(server.admin).change(name, ({ fields }) => fields.push(...rollupsOf[name]));
  }
  await server.admin.put('/api/_locales', [{ code: 'en' }, { code: 'de', fallback: 'en' }]);
  for (const name of resources) {
    await schemaEditor(server.admin).change(name, ({ fields }) => {
      for (const field of fields) field.localized = localized.includes(field.name);
    });
  }
});
afterAll(() => server.close());

const languages = ['', '&_locale=de', '', '&_locale=de&_fallback=false', '', '&_locale=all'];

async function answersTo(get, paths) {
  const answers = [];
  for (const path of paths) {
    const { status, headers, body } = await get(path);
    const { timestamp, traceId, ...error } = body.error ?? {};
    answers.push({ path, status, etag: headers.etag, body: { ...body, error } });
  }
  return answers;
}

/** The figures of a group are those of the list that its filter gives. */
async function expectAsListed(get, { path, body }) {
  const [start, query] = path.split('/_aggregate?');
  const filters = query
    .split('&')
    .filter((part) => /^(where|_search|_locale|_fallback)=/.test(part));
  // The last is the null group, if there is one.
  for (const { where, count, sum, max = {} } of new Set([body.data[0], body.data.at(-1)])) {
    const own = `where=${encodeURIComponent(JSON.stringify(where))}`;
    const { data } = (await get(`${start}?${[...filters, own].join('&')}`)).body;
    const greatest = (field) =>
      data
        .flatMap(
          (record) =>
            (query.includes('_locale=all') && localized.includes(field)
              ? record[field]?.en
              : record[field]) ?? [],
        )
        .sort()
        .at(-1) ?? null;
    expect({ count, sum, max }, `${path} ${JSON.stringify(where)}`).toEqual({
      count: data.length,
      sum: { id: data.reduce((total, { id }) => total + id, 0) },
      max: Object.fromEntries(Object.keys(max).map((field) => [field, greatest(field)])),
    });
  }
}

it('never changes a read when only data that its caller may not read changes', async () => {
  const reads = fc.array(read, { minLength: 25, maxLength: 25 });
  const seen = { withRecords: 0, refused: 0, withGroups: 0 };

  const property = fc.asyncProperty(
    ...situation(users),
    reads,
    fc.array(aggregate, { minLength: 6, maxLength: 6 }),
    async (ruleSet, kind, keyScope, data, other, lists, aggregates) => {
      const paths = [...lists, ...aggregates].map(
        (path, at) => path + languages[at % languages.length],
      );
      const { reader, client } = await admit(server, users[0], ruleSet, kind, keyScope);
      const { get } = client;

      await store(server, data);
      const before = await answersTo(get, paths);
      // Hiding everything would keep the secrets too, so what shows is checked as well.
      for (const name of resources) {
        const listed = (await get(`/api/${name}`)).body.data ?? [];
        expect(listed.map(({ created_at, updated_at, top, reds, ...rest }) => rest)).toEqual(
          shownTo(reader, name, data),
        );
      }
      for (const answer of before.slice(lists.length).filter(({ body }) => body.data?.length)) {
        await expectAsListed(get, answer);
        seen.withGroups++;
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
  expect(seen.withGroups).toBeGreaterThan(100);
  expect(seen.refused).toBeGreaterThan(100);
}, 180_000);

const ownDrafts = {
  role: 'user',
  action: 'draft',
  filters: [{ field: 'owner_id', operator: 'eq', claim: 'id' }],
};
const asAdmin = (operations) => dataOf(server.admin.post('/api/_batch', { operations }));

/** The rows of `other` as changes to the live rows, and again as new records. `isChosen` gets each one's owner. */
function drafting(data, other, isChosen) {
  return resources.flatMap((name) =>
    other[name].flatMap(({ id, ...body }, at) => [
      ...(isChosen(data[name][at].owner_id)
        ? [{ method: 'PATCH', path: `/api/${name}/${id}?_draft=true`, body }]
        : []),
      ...(isChosen(body.owner_id)
        ? [{ method: 'POST', path: `/api/${name}?_draft=true`, body: { ...body, id: id - 5 } }]
        : []),
    ]),
  );
}

/** What drafts and the same records once published have in common. */
const withoutStamps = (answers) =>
  JSON.parse(
    JSON.stringify(
      answers.map(({ status, body }) => [status, body.data, body.meta?.total]),
      (name, value) => (name === 'updated_at' || name === '_status' ? undefined : value),
    ),
  );

it('shows a draft only to who may see it and asks, and then as it will be once published', async () => {
  for (const name of resources)
    await schemaEditor(server.admin).change(name, (definition) => (definition.drafts = true));
  const kinds = ['token', 'stranger', 'token', 'key', 'token', 'token'];
  const seen = { ownDrafts: 0, differing: 0 };
  const property = fc.asyncProperty(
    ...situation(users),
    fc.array(read, { minLength: 8, maxLength: 8 }),
    fc.array(aggregate, { minLength: 2, maxLength: 2 }),
    async (ruleSet, _, keyScope, data, other, lists, aggregates) => {
      const kind = kinds.pop();
      const paths = [...lists, ...aggregates];
      const draftPaths = paths.map((path) => `${path}&_draft=true`);
      const { reader, client } = await admit(server, users[0], ruleSet, kind, keyScope);
      for (const name of resources)
        await permit(server.admin, name, [...permissionsOf(ruleSet[name]), ownDrafts]);
      const isOwn = (owner) => kind === 'token' && owner === reader.id;

      await store(server, data);
      const live = await answersTo(client.get, paths);
      await asAdmin(drafting(data, other, isOwn));
      const withOwn = await answersTo(client.get, draftPaths);
      await asAdmin(drafting(data, other, (owner) => !isOwn(owner)));
      expect(await answersTo(client.get, draftPaths)).toEqual(withOwn);
      expect(await answersTo(client.get, paths)).toEqual(live);
      expect(withOwn.filter(({ status }) => status >= 500)).toEqual([]);

      const shown = withoutStamps(await answersTo(server.admin.get, draftPaths));
      const before = withoutStamps(await answersTo(server.admin.get, paths));
      const items = resources.flatMap((resource) =>
        other[resource].flatMap(({ id }) => [id, id - 5].map((each) => ({ resource, id: each }))),
      );
      const { id } = await dataOf(server.admin.post('/api/_releases', { name: 'All', items }));
      await dataOf(server.admin.post(`/api/_releases/${id}/_publish`));
      expect(withoutStamps(await answersTo(server.admin.get, paths))).toEqual(shown);

      const isDraft = /"_status":"(draft|changed)"/;
      seen.ownDrafts += withOwn.filter(({ body }) => isDraft.test(JSON.stringify(body))).length;
      seen.differing += shown.filter(
        (each, at) => JSON.stringify(each) !== JSON.stringify(before[at]),
      ).length;
    },
  );

  await fc.assert(property, { seed: 20261224, numRuns: kinds.length, endOnFailure: true });
  expect(seen.ownDrafts).toBeGreaterThan(5);
  expect(seen.differing).toBeGreaterThan(25);
}, 180_000);
