import { readFileSync } from 'node:fs';
import { beforeAll, beforeEach, expect, test, vi } from 'vitest';
import { blog } from '../../components/schema/templates/blog';
import { shop } from '../../components/schema/templates/shop';
import { taskList } from '../../components/schema/templates/tasks';
import { teamBoards } from '../../components/schema/templates/teams';
import { doctor } from '../../lib/server/commands/doctor';
import { useServer } from '../support';
import { useFolder } from '../support/files';
import { dataOf, define, relation } from '../support/records';
import { testSecret } from '../support/server';
import { permit, signedInUser } from '../support/users';
import { asOwner, is, isMine, may, seedTeams, text } from './teams';

const server = useServer();
const { admin } = server;
const cwd = useFolder();
const places = async () =>
  (await dataOf(admin.get('/api/_advice'))).map(({ kind, resource, role, action, field }) =>
    [kind, resource, role, action, field].filter(Boolean).join(' '),
  );
const orgRules = [
  may('read', { filters: [isMine('memberships.user_id')] }),
  may('update', { filters: [asOwner('memberships')] }),
];
const byOwner = [asOwner('org.memberships')];

beforeAll(() => seedTeams(admin));
beforeEach(async () => {
  await permit(admin, 'orgs', orgRules);
  await permit(admin, 'memberships', []);
});

test('it is for admins', async () => {
  expect((await (await signedInUser(server, 'ann')).get('/api/_advice')).status).toBe(403);
});

test('a sound team app, and the example of the manual, get none', async () => {
  const sound = [
    may('read', { filters: [isMine('org.memberships.user_id')] }),
    may('create', { checks: byOwner }),
    may('update', { filters: byOwner, checks: byOwner }),
    may('update', { fields: ['note'], filters: [isMine('user_id')] }),
    { role: 'public', action: 'delete', filters: [isMine('user_id')] },
  ];
  expect((await admin.put('/api/_resources/memberships/permissions', sound)).body).toEqual({
    data: sound,
  });

  const [, example] = readFileSync('docs/permissions.md', 'utf8').split('## Example: a task list');
  const [lists, tasks, ...rules] = [...example.matchAll(/```json\n(.*?)```/gs)].map(([, json]) =>
    JSON.parse(json),
  );
  for (const definition of [lists, tasks]) await dataOf(admin.post('/api/_resources', definition));
  await permit(admin, 'lists', rules[0]);
  await permit(admin, 'tasks', rules[1]);
  expect(await places()).toEqual([]);
  await dataOf(admin.delete('/api/_resources/tasks?confirm=true'));
});

test('the templates get none', async () => {
  const definitions = [blog, shop, taskList, teamBoards].flatMap((each) =>
    each.resources('https://blog.example').map(({ definition }) => definition),
  );
  await dataOf(admin.put('/api/_locales', blog.locales));
  for (const definition of definitions) await dataOf(admin.post('/api/_resources', definition));
  expect(await places()).toEqual([]);
  expect((await server.request('GET', '/api/authors?fields=email')).status).toBe(403);
  // Members read the target of such a relation, although no permission of their role says so.
  const { name } = definitions.find(({ tenant }) => tenant?.members);
  await define(admin, 'notices', [relation('about_id', name)], { access: { read: 'user' } });
  expect(await places()).toEqual([]);
});

test.each([
  [{ role: 'public', action: 'delete' }, ['public-write memberships public delete']],
  [may('create'), ['editable-rule-field memberships user create role']],
  [
    may('update', { fields: ['role'], filters: [isMine('user_id')] }),
    ['editable-rule-field memberships user update role'],
  ],
  [may('update', { fields: ['user_id'] }), ['editable-rule-field memberships user update user_id']],
  [may('update', { filters: byOwner }), ['movable-record memberships user update org_id']],
  [may('update', { fields: ['note'], filters: [is('note', 'draft')] }), []],
  [{ role: 'public', action: 'read' }, ['unreadable-target memberships public read org_id']],
])('%j gets %j', async (permission, expected) => {
  const { body } = await admin.put('/api/_resources/memberships/permissions', [permission]);
  expect(await places()).toEqual(expected);
  const advice = await dataOf(admin.get('/api/_advice'));
  expect(body.warnings ?? []).toEqual(advice.map(({ message, fix }) => `${message} ${fix}`));
});

test('saving a rule warns of the permission elsewhere that undoes it', async () => {
  await permit(admin, 'orgs', [orgRules[0]]);
  await permit(admin, 'memberships', [
    may('update', { fields: ['role'], filters: [isMine('user_id')] }),
  ]);
  expect(await places()).toEqual([]);
  const { body } = await admin.put('/api/_resources/orgs/permissions', orgRules);
  expect(body.warnings).toEqual([
    expect.stringContaining('A rule of orgs relies on "role" of memberships'),
  ]);
});

test('a hidden field that a generated one copies is listed, also by the doctor', async () => {
  const copy = (name, more) =>
    text(name, { generatedFrom: { sourceField: 'secret', transform: 'slug' }, ...more });
  const hidden = { access: { read: 'admin' } };
  await define(admin, 'people', [text('secret', hidden), copy('slug'), copy('safe', hidden)], {
    access: { read: 'user' },
  });
  expect(await places()).toEqual(['copied-hidden-field people slug']);

  const lines = [];
  const log = vi.spyOn(console, 'log').mockImplementation((line) => lines.push(line));
  const env = { SNAPLINE__AUTH__SECRET: testSecret, DATABASE_URL: server.databaseUrl };
  await doctor
    .run({ operands: [], options: {}, source: { env, cwd } })
    .finally(() => log.mockRestore());
  expect(lines[lines.indexOf('Access rules') + 1]).toMatch(
    /warning +The role "user" may read "slug" of people.* Hide "slug"/,
  );
});
