import fc from 'fast-check';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer } from '../../support';
import { define } from '../../support/records';
import { permit, signedInUser } from '../../support/users';
import { read } from './queries';
import {
  fieldsOf,
  freeFields,
  oneOf,
  permissionsOf,
  projectIds,
  readableFields,
  resources,
  rowOf,
  rules,
  scope,
} from './world';

let server;
let ann;
let bob;

beforeAll(async () => {
  server = await startServer();
  [ann, bob] = [await signedInUser(server, 'ann'), await signedInUser(server, 'bob')];
  for (const name of resources)
    await define(server.admin, name, fieldsOf[name], { idType: 'integer' });
});
afterAll(() => server.close());

/** Straight into the tables, so that `updated_at`, which every reader sees, stays the same. */
async function store(data) {
  const at = '2026-01-01T00:00:00Z';
  await server.sql('delete from tasks; delete from projects');
  for (const name of resources) {
    const rows = JSON.stringify(
      data[name].map((row) => ({ ...row, created_at: at, updated_at: at })),
    );
    await server.sql(
      `insert into ${name} select * from json_populate_recordset(null::${name}, $1)`,
      [rows],
    );
  }
  const links = data.tasks.flatMap(({ id, link_ids }) =>
    link_ids.map((target_id, position) => ({ source_id: id, target_id, position })),
  );
  await server.sql(
    'insert into tasks__link_ids select * from json_populate_recordset(null::tasks__link_ids, $1)',
    [JSON.stringify(links)],
  );
}

/** The same data to this reader: hidden values are replaced, and hidden rows come and go. */
function withOtherSecrets(reader, data, other) {
  const changed = {};
  for (const name of resources) {
    const kept = data[name].flatMap((row, position) => {
      const readable = readableFields(reader, name, row, data);
      if (readable === null && name === 'tasks') return [];
      const hidden = freeFields[name].filter((field) => !readable?.includes(field));
      return [
        {
          ...row,
          ...Object.fromEntries(hidden.map((field) => [field, other[name][position][field]])),
        },
      ];
    });
    const added = other[name].map((row) => ({ ...row, id: row.id - 5 }));
    changed[name] = [
      ...kept,
      ...added.filter((row) => readableFields(reader, name, row, data) === null),
    ];
  }
  return changed;
}

async function clientFor(kind, keyScope) {
  if (kind === 'stranger') return (path) => server.request('GET', path);
  if (kind === 'token') return ann.get;
  const entries = Object.entries(keyScope).filter(([, fields]) => fields !== null);
  const permissions = Object.fromEntries(entries.map(([name, fields]) => [name, { read: fields }]));
  const { status, body, text } = await ann.post('/api/_keys', { name: 'reader', permissions });
  expect(status, text).toBe(201);
  return server.as(body.key ?? body.data.key).get;
}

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
  const table = (name, ids) =>
    fc.tuple(...ids.map((id) => rowOf(name, [ann.id, bob.id]).map((row) => ({ ...row, id }))));
  const dataSet = fc.record({
    projects: table('projects', projectIds),
    tasks: table('tasks', [10, 20, 30, 40, 50, 60, 70, 80]),
  });
  const reads = fc.array(read, { minLength: 25, maxLength: 25 });
  const seen = { withRecords: 0, refused: 0 };

  const property = fc.asyncProperty(
    rules,
    oneOf(['stranger', 'token', 'token', 'key']),
    scope,
    dataSet,
    dataSet,
    reads,
    async (ruleSet, kind, keyScope, data, other, paths) => {
      const reader = {
        rules: ruleSet,
        id: kind === 'stranger' ? null : ann.id,
        scope: kind === 'key' ? keyScope : null,
      };
      for (const name of resources) await permit(server.admin, name, permissionsOf(ruleSet[name]));
      const get = await clientFor(kind, keyScope);

      await store(data);
      const before = await answersTo(get, paths);
      // Hiding everything would keep the secrets too, so what shows is checked as well.
      for (const name of resources) {
        const shown = data[name].flatMap((row) => {
          const readable = readableFields(reader, name, row, data);
          return readable
            ? [Object.fromEntries(['id', ...readable].map((field) => [field, row[field]]))]
            : [];
        });
        const listed = (await get(`/api/${name}`)).body.data ?? [];
        expect(listed.map(({ created_at, updated_at, ...rest }) => rest)).toEqual(shown);
      }

      await store(withOtherSecrets(reader, data, other));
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
