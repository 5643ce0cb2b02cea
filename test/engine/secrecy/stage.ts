import fc from 'fast-check';
import { expect } from 'vitest';
import { define } from '../../support/records';
import { permit, signedInUser } from '../../support/users';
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
  withFormula,
} from './world';

/** The world on a server, for the secrecy test of each surface. */

/** Makes the resources, and two users, of whom the first is the reader. */
export async function setUp(server) {
  const users = [await signedInUser(server, 'ann'), await signedInUser(server, 'bob')];
  for (const name of resources)
    await define(server.admin, name, fieldsOf[name], { idType: 'integer' });
  return users;
}

/** Rules, a kind of reader, the data, and other data from which to take other secrets. */
export function situation(users) {
  const owners = users.map(({ id }) => id);
  const table = (name, ids) =>
    fc.tuple(...ids.map((id) => rowOf(name, owners).map((row) => ({ ...row, id }))));
  const dataSet = fc.record({
    projects: table('projects', projectIds),
    tasks: table('tasks', [10, 20, 30, 40, 50, 60, 70, 80]),
  });
  const kind = oneOf(['stranger', 'token', 'token', 'key']);
  return [rules, kind, scope, dataSet, dataSet];
}

async function clientFor(server, user, kind, keyScope) {
  if (kind === 'token') return user;
  if (kind === 'stranger') {
    return {
      get: (path) => server.request('GET', path),
      post: (path, body) => server.request('POST', path, { body }),
    };
  }
  const entries = Object.entries(keyScope).filter(([, fields]) => fields !== null);
  const permissions = Object.fromEntries(entries.map(([name, fields]) => [name, { read: fields }]));
  const { status, body, text } = await user.post('/api/_keys', { name: 'reader', permissions });
  expect(status, text).toBe(201);
  const token = body.key ?? body.data.key;
  return { ...server.as(token), token };
}

/** Saves the rules. Answers the reader as `readableFields` takes one, and a client that calls as them. */
export async function admit(server, user, ruleSet, kind, keyScope) {
  for (const name of resources) await permit(server.admin, name, permissionsOf(ruleSet[name]));
  const reader = {
    rules: ruleSet,
    id: kind === 'stranger' ? null : user.id,
    scope: kind === 'key' ? keyScope : null,
  };
  return { reader, client: await clientFor(server, user, kind, keyScope) };
}

/** The records of a resource as this reader should get them, without their times. */
export function shownTo(reader, name, data) {
  return data[name].flatMap((row) => {
    const readable = readableFields(reader, name, row, data);
    return readable
      ? [Object.fromEntries(['id', ...readable].map((field) => [field, withFormula(row)[field]]))]
      : [];
  });
}

export const localized = ['name', 'secret', 'diary', 'attrs'];

/** For a test that has German. Each follows its value, so it changes with the secret. Red has none. */
function translationsOf(row) {
  const german = { green: 'red', blue: 'green' };
  const translated = (value) => (value?.color ? { color: german[value.color] } : german[value]);
  return Object.fromEntries(localized.map((name) => [`${name}__de`, translated(row[name])]));
}

/** Straight into the tables, so that `updated_at`, which every reader sees, stays the same. */
export async function store(server, data) {
  const at = '2026-01-01T00:00:00Z';
  await server.sql('delete from tasks; delete from projects');
  for (const name of resources) {
    const rows = JSON.stringify(
      data[name].map((row) => ({
        ...withFormula(row),
        ...translationsOf(row),
        created_at: at,
        updated_at: at,
      })),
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
export function withOtherSecrets(reader, data, other) {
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
