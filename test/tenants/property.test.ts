import fc from 'fast-check';
import { expect, test } from 'vitest';
import { dataOf } from '../support/records';
import { teamRoles } from '../support/teams';
import {
  brokenInvariants,
  forbiddenChanges,
  orgOf,
  rankOf,
  readable,
  snapshot,
  tables,
} from './oracle';
import { useTeams } from './world';

const world = useTeams();
const steps = Number(process.env.TENANT_STEPS ?? 400);
const seed = Number(process.env.TENANT_SEED ?? 16);

/** Each kind of write, with `any` to choose a role, a user or the id of a record. */
const writes = {
  found: (to) => to.post('/api/orgs?_deep=true', { projects: [{ tasks: [{ name: 'first' }] }] }),
  rename: (to, any, name) => to.patch(`/api/orgs/${any.orgs()}`, { name }),
  add: (to, any) =>
    to.post('/api/memberships', { org_id: any.orgs(), user_id: any.user(), role: any.role() }),
  promote: (to, any) => to.patch(`/api/memberships/${any.memberships()}`, { role: any.role() }),
  promoteByFilter: (to, any) =>
    to.patch(`/api/memberships?user_id=${any.user()}`, { role: any.role() }),
  promoteDeeply: (to, any) =>
    to.patch(`/api/orgs/${any.orgs()}?_deep=true`, {
      memberships: { $update: [{ id: any.memberships(), role: any.role() }] },
    }),
  reseat: (to, any) =>
    to.patch(
      `/api/memberships/${any.memberships()}`,
      any.of([{ org_id: any.orgs() }, { user_id: any.user() }]),
    ),
  create: (to, any) => to.post(`/api/${any.of(['projects', 'labels'])}`, { org_id: any.orgs() }),
  createTask: (to, any) =>
    to.post('/api/tasks', { project_id: any.projects(), label_ids: [any.labels()] }),
  createNested: (to, any) =>
    to.post('/api/tasks?_deep=true', {
      project: { org_id: any.orgs() },
      labels: [{ org_id: any.orgs() }],
    }),
  budget: (to, any, budget) => to.patch(`/api/tasks/${any.tasks()}`, { budget }),
  link: (to, any) => to.patch(`/api/tasks/${any.tasks()}`, { label_ids: { $add: [any.labels()] } }),
  replace: (to, any) => to.put(`/api/tasks/${any.tasks()}`, { project_id: any.projects() }),
  upsert: (to, any) =>
    to.post('/api/tasks?_upsert=id', {
      id: any.tasks(),
      project_id: any.projects(),
      blocker_id: any.tasks(),
    }),
  byFilter: (to, any) =>
    to.patch(`/api/tasks?project.org_id=${any.orgs()}`, { blocker_id: any.tasks() }),
  move(to, any) {
    const table = any.of(['projects', 'labels']);
    return to.patch(`/api/${table}/${any[table]()}`, { org_id: any.orgs() });
  },
  adopt: (to, any) =>
    to.patch(`/api/projects/${any.projects()}`, { tasks: { $add: [any.tasks()] } }),
  import: (to, any) =>
    to.post(
      '/api/_import?filename=tasks.json&resource=tasks&mode=upsert',
      JSON.stringify([{ id: any.tasks(), project_id: any.projects(), blocker_id: any.tasks() }]),
    ),
  batch: (to, any, name) =>
    to.post('/api/_batch', {
      operations: [
        {
          method: 'PATCH',
          path: `/api/memberships/${any.memberships()}`,
          body: { role: any.role() },
        },
        { method: 'PATCH', path: `/api/tasks/${any.tasks()}`, body: { name } },
      ],
    }),
  delete(to, any) {
    const table = any.of(tables);
    return to.delete(`/api/${table}/${any[table]()}`);
  },
  deleteByFilter: (to, any) => to.delete(`/api/tasks?project_id=${any.projects()}`),
  undelete: (to, any) => to.post(`/api/${any.deleted()}/_restore`),
  async revert(to, any) {
    const table = any.of(tables);
    const path = `/api/${table}/${any[table]()}`;
    const { id } = any.of(await dataOf(world.admin.get(`${path}/_history`)));
    return to.post(`${path}/_restore`, { eventId: id });
  },
};

test('nobody reads or changes more than their role in that tenant allows', async () => {
  const { ann, bob, cat, dan, server, team } = world;
  const numbers = fc.sample(fc.noBias(fc.nat()), { seed, numRuns: steps * 40 });
  const of = (items) => items[numbers.pop() % items.length];
  const users = [ann, bob, cat, dan];
  const actors = users.map((client) => ({ client, userId: client.id }));
  for (const owner of users) {
    const others = users.filter((user) => user !== owner && of([true, true, false]));
    const org = await team(owner, ...others.map((user) => [user, of(teamRoles)]));
    await dataOf(
      owner.post('/api/tasks', [{ project_id: org.project }, { project_id: org.project }]),
    );
    if (owner !== ann) continue;
    const { key } = await dataOf(
      world.admin.post('/api/_keys', { userId: ann.id, tenant: org.id, rateLimitEnabled: false }),
    );
    actors.push({ client: server.as(key), userId: ann.id, only: org.id });
  }

  let state = await snapshot(server.sql);
  const lastSeen = new Map();
  // Records are chosen in the order in which they appeared, since their ids differ in each run.
  const known = Object.fromEntries(tables.map((table) => [table, new Set()]));
  const outcomes = new Set();
  for (let step = 0; step < steps; step++) {
    for (const id of state.orgs.keys()) lastSeen.set(id, state);
    for (const table of tables)
      for (const id of [...state[table].keys()].sort()) known[table].add(id);
    const actor = of(actors);
    const home = of(
      [...state.orgs.keys()].sort().filter((org) => rankOf(state, actor, org) < Infinity),
    );
    // Mostly within one of the actor's tenants, so that many writes succeed and others nearly do.
    const recordOf = (table) => () => {
      const live = [...known[table]].filter((id) => state[table].has(id));
      const near = live.filter((id) => orgOf(state, table, state[table].get(id)) === home);
      return of(of([near, near, near, live])) ?? of([...known[table]]);
    };
    const deleted = tables.flatMap((table) =>
      [...known[table]].filter((id) => !state[table].has(id)).map((id) => `${table}/${id}`),
    );
    const any = {
      ...Object.fromEntries(tables.map((table) => [table, recordOf(table)])),
      of,
      role: () => of(teamRoles),
      user: () => of(users).id,
      deleted: () =>
        of(of([deleted, deleted.filter((path) => path.startsWith('orgs'))])) ??
        of(deleted) ??
        'orgs/none',
    };

    const kind = Object.keys(writes)[step % Object.keys(writes).length];
    const { status, text } = await writes[kind](actor.client, any, `step ${step}`);
    const next = await snapshot(server.sql);
    const where = `step ${step}, ${kind}: ${status} ${text}`;
    expect(status, where).toBeLessThan(500);
    if (status >= 400) expect(next, where).toEqual(state);
    expect(forbiddenChanges(state, next, actor, lastSeen), where).toEqual([]);
    expect(brokenInvariants(next), where).toEqual([]);
    outcomes.add(`${kind} ${status < 400}`);
    state = next;

    const [reader, table] = [of(actors), of(tables)];
    const list = await dataOf(reader.client.get(`/api/${table}?_limit=1000`));
    const shown = list.map((row) => ('budget' in row ? `${row.id}+` : row.id));
    expect(shown.sort(), where).toEqual(readable(state, reader, table).sort());
    if (table !== 'tasks') continue;
    const [totals] = await dataOf(reader.client.get('/api/tasks/_aggregate?countDistinct=budget'));
    expect(totals, where).toEqual({
      group: {},
      count: list.length,
      countDistinct: { budget: new Set(list.flatMap(({ budget }) => budget ?? [])).size },
    });
  }

  // Each kind has both succeeded and been refused, but for the two that cannot do both.
  const expected = Object.keys(writes).flatMap((kind) => [`${kind} true`, `${kind} false`]);
  const optional = ['reseat true', 'found false'];
  expect(expected.filter((each) => !outcomes.has(each) && !optional.includes(each))).toEqual([]);
}, 240_000);
