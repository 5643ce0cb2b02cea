import fc from 'fast-check';
import { afterAll, beforeAll, expect, it, vi } from 'vitest';
import { eventIdOf } from '../../../lib/features/realtime';
import { startServer } from '../../support';
import { dataOf, withoutTimes } from '../../support/records';
import { requestStream, StreamReader } from '../../support/stream';
import { filterParameter } from './queries';
import { admit, setUp, shownTo, situation, store } from './stage';
import { oneOf, projectIds, resources } from './world';

let server;
let users;

beforeAll(async () => {
  // A heartbeat says how far a stream has got, which is how these tests know that no more will come.
  server = await startServer({ env: { SNAPLINE__REALTIME__HEARTBEAT: '5ms' } });
  users = await setUp(server);
});
afterAll(() => server.close());

const lastEventId = async () => eventIdOf(await server.app.feed.head());

/** Makes writes as the admin. Answers a function that streams just those, or gives a refusal's status. */
async function written(operations, { token }) {
  const headers = { 'last-event-id': await lastEventId() };
  await dataOf(server.admin.post('/api/_batch', { operations }));
  const end = await lastEventId();
  return async (path) => {
    const stream = new StreamReader(
      await requestStream(`${server.url}/stream/${path}`, { token, headers }),
    );
    const { statusCode } = stream.response;
    if (statusCode === 200) {
      await vi.waitFor(() => expect(stream.lastEventId).toBe(end), {
        timeout: 30_000,
        interval: 5,
      });
    }
    stream.close();
    return statusCode === 200 ? stream.rest() : statusCode;
  };
}

const patch = (name, { id, ...body }) => ({ method: 'PATCH', path: `/api/${name}/${id}`, body });
const remove = (name, id) => ({ method: 'DELETE', path: `/api/${name}/${id}` });
const byId = (records) => new Map(records.map((record) => [record.id, record]));

/** A stream with a filter picks the records and fields that the list does, or is refused as it is. */
async function compareWithLists({ client }, data, filters, seen) {
  const touches = resources.flatMap((name) => data[name].map(({ id }) => patch(name, { id })));
  const replay = await written(touches, client);
  const compare = async (path) => {
    const [events, list] = await Promise.all([replay(path), client.get(`/api/${path}`)]);
    const streamed = events.map?.((event) => event.data.new) ?? events;
    expect([path, streamed]).toEqual([path, list.body.data ?? list.status]);
    seen.matched += Number(streamed.length > 0);
    seen.refused += Number(streamed === 403);
  };
  await Promise.all(filters.map(compare));
}

/** What a write should tell the reader, going by the second opinion on what they may read. */
function expectedEvent(old, now, isNew, isGone) {
  if (!now)
    return old ? [isGone ? { type: 'deleted', old, new: null } : { type: 'left', id: old.id }] : [];
  return [{ type: isNew ? 'created' : 'updated', old: old ?? null, new: now }];
}

function summary({ event, data: { changes, ...data } }) {
  const type = event.split('.')[1];
  if (type === 'left') return { type, ...data };
  const shown = Object.keys({ ...data.old, ...data.new });
  expect(shown).toEqual(expect.arrayContaining(Object.values(changes).flat()));
  return { type, old: data.old && withoutTimes(data.old), new: data.new && withoutTimes(data.new) };
}

/** Deletes a task, gives the others new values and adds one. Answers the data as it then is. */
async function compareWithRules({ reader, client }, data, other, seen) {
  const [gone, ...kept] = other.tasks;
  // The admin would become the owner of a new record that names none.
  const added = { ...gone, id: 90, owner_id: gone.owner_id ?? users[1].id };
  const after = { ...data, tasks: [...kept, added] };
  const operations = [
    remove('tasks', gone.id),
    ...kept.map((row) => patch('tasks', row)),
    { method: 'POST', path: '/api/tasks', body: added },
  ];
  const events = await (await written(operations, client))('tasks');
  const [was, is] = [data, after].map((each) => byId(shownTo(reader, 'tasks', each)));
  const expected = [gone, ...kept, added].flatMap((row) =>
    expectedEvent(was.get(row.id), is.get(row.id), row === added, row === gone),
  );
  expect(Array.isArray(events) ? events.map(summary) : []).toEqual(expected);
  seen.left += expected.filter(({ type }) => type === 'left').length;
  return after;
}

/** A copy that follows the events through a delete's fallout ends as the list does. */
async function compareWithCopy({ reader, client }, data, projectId, seen) {
  const copy = byId(shownTo(reader, 'tasks', data));
  const events = await (await written([remove('projects', projectId)], client))('tasks');
  for (const event of Array.isArray(events) ? events.map(summary) : []) {
    if (event.type === 'left') expect(copy.delete(event.id)).toBe(true);
    else {
      expect(event.old).toEqual(copy.get(event.new.id));
      copy.set(event.new.id, event.new);
    }
    seen.released++;
  }
  const { body } = await client.get('/api/tasks');
  expect([...copy.values()]).toEqual((body.data ?? []).map(withoutTimes));
}

it('streams exactly what its subscriber may read, before and after each write', async () => {
  const path = oneOf(resources).chain((name) =>
    filterParameter(name).map((query) => `${name}?${query}`),
  );
  const seen = { matched: 0, refused: 0, left: 0, released: 0 };
  const property = fc.asyncProperty(
    ...situation(users),
    fc.array(path, { minLength: 10, maxLength: 10 }),
    oneOf(projectIds),
    async (ruleSet, kind, keyScope, data, other, filters, projectId) => {
      const subscriber = await admit(server, users[0], ruleSet, kind, keyScope);
      await store(server, data);
      await compareWithLists(subscriber, data, filters, seen);
      const after = await compareWithRules(subscriber, data, other, seen);
      await compareWithCopy(subscriber, after, projectId, seen);
    },
  );

  await fc.assert(property, { seed: 20261224, numRuns: 19, endOnFailure: true });
  expect(seen.matched).toBeGreaterThan(30);
  expect(seen.refused).toBeGreaterThan(5);
  expect(seen.left).toBeGreaterThan(3);
  expect(seen.released).toBeGreaterThan(10);
}, 240_000);
