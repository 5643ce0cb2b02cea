import { randomBytes } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from 'vitest';
import { backUp, restoreBackup } from '../../lib/features/backup';
import { readArchive, writeArchive } from '../../lib/features/backup/archive';
import { migrate } from '../../lib/platform/database/migrate';
import { migrations } from '../../lib/platform/database/migration-files';
import { createTestDatabase, startServer, testAdmin } from '../support';
import { outcome, signUp, tryToken } from '../support/accounts';
import { sqlOn } from '../support/sql';
import { temporaryFolder } from '../support/folder';
import { dataOf, define, relation, seed } from '../support/records';
import { defineTeams } from '../support/teams';

const folder = temporaryFolder();
const inFolder = (name) => path.join(folder, name);
const file = inFolder('whole.tar.gz');
const odd = 'tab\t line\n \\N \\. "é😀"';
let source, key, expected, tenant;

const addProject = (client) =>
  dataOf(client.post('/api/projects', { name: 'Once' }, { 'idempotency-key': 'first project' }));

/** Two tenants. One has an open invitation, and a bound key that has made an idempotent write. */
async function addTenants({ admin, as }, user) {
  await defineTeams(admin);
  const [{ id }] = await dataOf(user.client.post('/api/orgs', [{}, {}]));
  const invitation = { email: 'invited@test.example', role: 'viewer' };
  const { url } = await dataOf(admin.post(`/api/orgs/${id}/_invite`, invitation));
  const { key } = await dataOf(
    user.client.post('/api/_keys', { tenant: { resource: 'orgs', id } }),
  );
  return { id, key, token: /token=(\w+)/.exec(url)[1], project: await addProject(as(key)) };
}

/** Every table's rows, columns, constraints and indexes, less what a restore is meant to change. */
async function contentsOf(sql) {
  const tables = await sql(`select format('%I.%I', schemaname, tablename) as name from pg_tables
    where schemaname in ('public', 'snapline') and tablename <> all(array['outside', 'identity_changes',
      'throttles', '_prisma_migrations', 'catalog_state', 'key_usage', 'event_feed', 'event_runs']) order by 1`);
  const describing = tables.map(
    ({ name }) => `select '${name}' as name,
      (select md5(string_agg(r, '' order by r)) from (
        select (to_jsonb(t) - 'transaction_id' - 'revision')::text r from ${name} t) rows) as rows,
      array(select concat_ws(' ', attname, format_type(atttypid, atttypmod), attnotnull, attidentity,
          attcollation::regcollation, pg_get_expr(adbin, adrelid))
        from pg_attribute left join pg_attrdef on (adrelid, adnum) = (attrelid, attnum)
        where attrelid = '${name}'::regclass and attnum > 0 and not attisdropped order by attname) as columns,
      array(select conname || pg_get_constraintdef(oid) from pg_constraint
        where conrelid = '${name}'::regclass and contype <> 'n' order by 1) as constraints,
      array(select pg_get_indexdef(indexrelid) from pg_index where indrelid = '${name}'::regclass order by 1) as indexes,
      array(select tgname || tgenabled::text from pg_trigger where tgrelid = '${name}'::regclass and not tgisinternal) as triggers`,
  );
  const locales = await sql(
    "select to_jsonb(s) -> 'locales' as locales from snapline.catalog_state s",
  );
  return [...(await sql(describing.join(' union all '))), ...locales];
}

/** An empty database that belongs to a role with no other rights, as on a hosted server. */
async function hostedDatabase() {
  const database = await createTestDatabase({ migrated: false });
  const owner = `owner_${randomBytes(6).toString('hex')}`;
  await database.sql(`create role ${owner} login password 'secret'`);
  await database.sql(`alter database ${/test_\w+/.exec(database.url)[0]} owner to ${owner}`);
  onTestFinished(() => database.drop());
  const url = database.url.replace(/\/\/.*@/, `//${owner}:secret@`);
  return { url, sql: sqlOn(url) };
}

async function serve(options) {
  const server = await startServer(options);
  onTestFinished(() => server.close());
  return server;
}

beforeAll(async () => {
  source = await startServer();
  const { admin, sql } = source;
  await seed(
    admin,
    'teams',
    [{ name: 'name', type: 'string', unique: true }],
    [{ name: 'a' }, {}, {}],
    { softDelete: true },
  );
  const users = await dataOf(admin.get('/api/_resources/users'));
  users.fields.push(relation('team_id', 'teams'), { name: 'nick', type: 'string', sortable: true });
  await dataOf(admin.put('/api/_resources/users', users));
  const user = await signUp(source, { team_id: 1, nick: 'Ann' });
  const types = {
    text: odd,
    number: 0.1 + 0.2,
    decimal: '1.50',
    date: '2026-03-01',
    datetime: '2026-03-01T09:30:00.123Z',
    json: { odd },
  };
  const fields = Object.keys(types).map((type) => ({
    name: type,
    type,
    searchable: type === 'text',
  }));
  const links = [relation('team_ids', 'teams', 'many-to-many'), relation('owner_id', 'users')];
  await define(admin, 'Order', [...fields, ...links], { access: { read: 'owner' } });
  await dataOf(admin.post('/api/Order', { ...types, team_ids: [3, 1], owner_id: user.id }));
  await admin.delete('/api/teams/3');
  await define(admin, 'blobs', [{ name: 'body', type: 'text' }]);
  await sql(
    `insert into blobs (body) select repeat(n::text, 1000) from generate_series(1001, 2200) n`,
  );
  await seed(admin, 'pages', [relation('parent_id', 'pages')], [{ id: 1 }, { parent_id: 1 }], {
    drafts: true,
  });
  await dataOf(admin.post('/api/pages/1/_unpublish'));
  await dataOf(admin.post('/api/pages/1/_publish', { at: '2999-01-01T00:00Z' }));
  await dataOf(admin.put('/api/_locales', [{ code: 'en' }, { code: 'de', fallback: 'en' }]));
  const word = { name: 'word', type: 'string', localized: true, sortable: true };
  await seed(admin, 'words', [word], [{ word: 'dog', word__de: 'Hund' }]);
  await sql('create table outside (team bigint references teams)');
  key = (
    await source.request('POST', '/token', { body: { email: user.email, password: user.password } })
  ).body.key;
  tenant = await addTenants(source, user);
  await backUp(source.databaseUrl, file);
  expected = await contentsOf(sql);
});

afterAll(async () => {
  await source.close();
  rmSync(folder, { recursive: true });
});

describe('a backup', () => {
  test('is private, and never takes the place of a file', async () => {
    expect(statSync(file).mode & 0o777).toBe(0o600);
    await expect(backUp(source.databaseUrl, file)).rejects.toThrow('already exists');
    await expect(backUp(source.databaseUrl, inFolder('no/file'))).rejects.toThrow(
      'failed (ENOENT)',
    );
  });

  test('leaves no file when it fails part-way', async () => {
    async function* failing() {
      yield { name: 'a', content: randomBytes(1 << 20) };
      throw new Error('the connection broke');
    }
    await expect(writeArchive(inFolder('half'), failing())).rejects.toThrow('the connection broke');
    expect(readdirSync(folder)).toEqual(['whole.tar.gz']);
  });

  test('is of one moment, while writes and schema changes go on', async () => {
    const { admin, databaseUrl } = await serve();
    await Promise.all(['left_side', 'right_side'].map((name) => seed(admin, name, [])));
    const operations = ['left_side', 'right_side'].map((name) => ({
      method: 'POST',
      path: `/api/${name}`,
      body: {},
    }));
    let running = true;
    const write = async () => {
      while (running) await dataOf(admin.post('/api/_batch', { operations }));
    };
    const reshape = async () => {
      for (let n = 0; running; n++) await define(admin, `extra${n}`, []);
    };
    await dataOf(admin.post('/api/_batch', { operations }));
    const busy = Promise.all([write(), write(), reshape()]);
    await backUp(databaseUrl, inFolder('busy')).finally(() => (running = false));
    await busy;

    const { url, sql } = await hostedDatabase();
    await restoreBackup(url, inFolder('busy'));
    const [counts] =
      await sql(`select (select count(*) from left_side) as left, (select count(*) from right_side) as right,
      (select count(*) / 2 from snapline.events where resource_uid <> 'users') as events,
      (select count(*) from snapline.resources where to_regclass(table_schema || '.' || name) is null) as lost`);
    expect(Number(counts.left)).toBeGreaterThan(0);
    expect(counts).toEqual({
      left: counts.left,
      right: counts.left,
      events: counts.left,
      lost: '0',
    });
  });
});

/** Some flips only point at another copy of the same bytes, and so do no damage. */
function withFlippedBit(bytes, position = 5_000) {
  const flipped = bytes.map((byte, at) => (at === position ? byte ^ 1 : byte));
  try {
    gunzipSync(flipped);
  } catch {
    return flipped;
  }
  return withFlippedBit(bytes, position + 1);
}

describe('a restore', () => {
  test('gives an ordinary owner the same database, which works under another secret', async () => {
    const { url, sql } = await hostedDatabase();
    await restoreBackup(url, file);
    expect(await contentsOf(sql)).toEqual(expected);
    expect(await sql('select from snapline.events where transaction_id >= 0')).toEqual([]);

    const env = { SNAPLINE__AUTH__SECRET: 'another secret, as long as it has to be' };
    const server = await serve({ databaseUrl: url, env });
    const { admin } = server;
    expect(await dataOf(server.as(key).get('/api/Order?_search=line'))).toMatchObject([
      { text: odd },
    ]);
    expect((await dataOf(admin.post('/api/teams', {}))).id).toBe(4);
    await dataOf(admin.post('/api/teams/3/_restore'));
    expect(await dataOf(admin.get('/api/Order'))).toMatchObject([{ team_ids: [3, 1] }]);

    const bound = server.as(tenant.key);
    expect(await dataOf(bound.get('/api/orgs'))).toMatchObject([{ id: tenant.id }]);
    expect(await addProject(bound)).toEqual(tenant.project);
    expect(await dataOf(admin.get('/api/projects'))).toHaveLength(1);
    const body = { token: tenant.token, password: 'a long enough password' };
    expect(await dataOf(server.request('POST', '/auth/join', { body }))).toMatchObject({
      role: 'viewer',
      tenant: { id: tenant.id },
    });
  });

  test('replaces data only when told to, and a running server follows', async () => {
    const target = await serve({ env: { SNAPLINE__ADMIN__EMAIL: 'before@test.example' } });
    await seed(target.admin, 'teams', [{ name: 'name', type: 'number' }], [{ name: 1 }]);
    await seed(target.admin, 'extra', [], [{}]);
    await target.sql('create table outside as select 1 as kept');
    await dataOf(target.admin.get('/api/teams/1'));
    await expect(restoreBackup(target.databaseUrl, file)).rejects.toThrow(
      'already has Snapline data (users: 1, resources: 2)',
    );
    await restoreBackup(target.databaseUrl, file, { replace: true });
    expect(await contentsOf(target.sql)).toEqual(expected);
    expect(await target.sql('table outside')).toEqual([{ kept: 1 }]);

    const oldToken = await target.adminToken();
    await vi.waitFor(
      async () => expect(await tryToken(target, oldToken)).toBe('403 TOKEN_INVALID'),
      5_000,
    );
    const { body } = await target.request('POST', '/auth/login', { body: testAdmin });
    const admin = target.as(body.accessToken);
    expect((await dataOf(admin.get('/api/teams/1'))).name).toBe('a');
    expect(outcome(await admin.post('/api/teams', { name: 'b' }))).toBe('201');
    expect(outcome(await admin.get('/api/extra'))).toBe('404 RESOURCE_NOT_FOUND');
  });

  test('touches nothing that Snapline did not make', async () => {
    const before = await contentsOf(source.sql);
    await expect(restoreBackup(source.databaseUrl, file, { replace: true })).rejects.toThrow(
      /did not make depends on its tables[^]*outside/,
    );
    expect(await contentsOf(source.sql)).toEqual(before);

    const { url, sql } = await hostedDatabase();
    await sql('create table teams (mine text)');
    await expect(restoreBackup(url, file)).rejects.toThrow('already has "public"."teams"');
    expect(await sql(`select to_regnamespace('snapline') as found`)).toEqual([{ found: null }]);
  });

  test('runs the migrations of a later release on the restored rows, or undoes it all', async () => {
    const later = (sql) => ({ known: [...migrations, { name: '99990101000000_later', sql }] });
    const { url, sql } = await hostedDatabase();
    await expect(restoreBackup(url, file, later('select 1 / 0'))).rejects.toThrow(
      'division by zero',
    );
    expect(await sql(`select to_regclass('teams') as found`)).toEqual([{ found: null }]);

    const release = later(
      `alter table snapline.users rename nick to alias; update snapline.users set alias = upper(alias)`,
    );
    await restoreBackup(url, file, release);
    expect(await sql('select alias from snapline.users where alias is not null')).toEqual([
      { alias: 'ANN' },
    ]);

    await backUp(url, inFolder('newer'));
    await expect(restoreBackup(url, inFolder('newer'), { replace: true })).rejects.toThrow(
      'made by a newer Snapline',
    );
    // Going back to the release before an upgrade.
    await restoreBackup(url, file, { replace: true });
    expect(await migrate(url)).toEqual([]);
  });

  test('refuses a later format', async () => {
    async function* later() {
      for await (const { name, content } of readArchive(file)) {
        yield {
          name,
          content: Buffer.from(String(content).replace('"formatVersion": 1', '"formatVersion": 2')),
        };
      }
    }
    await writeArchive(inFolder('later'), later());
    await expect(restoreBackup(source.databaseUrl, inFolder('later'))).rejects.toThrow(
      'made by a newer Snapline',
    );
  });

  test.each([
    ['cut short', (bytes) => bytes.subarray(0, bytes.length / 2)],
    ['without its last bytes', (bytes) => bytes.subarray(0, -4)],
    ['with a flipped bit', withFlippedBit],
    [
      'edited and zipped again',
      (bytes) =>
        gzipSync(Buffer.from(gunzipSync(bytes).toString('latin1').replace('Ann', 'Bob'), 'latin1')),
    ],
    ['empty', () => ''],
    ['of another kind', () => gzipSync('select 1;')],
  ])('refuses a file that is %s', async (_, damage) => {
    writeFileSync(inFolder('damaged'), damage(readFileSync(file)));
    await expect(
      restoreBackup(source.databaseUrl, inFolder('damaged'), { replace: true }),
    ).rejects.toThrow('is damaged, or is not a Snapline backup');
  });
});

test('a backup leaves out the files that wait to be imported', async () => {
  const server = await serve();
  const { id } = await dataOf(server.admin.post('/api/_import/files?filename=a.csv&size=13'));
  await server.admin.put(`/api/_import/files/${id}/0`, 'staged,secret');
  await backUp(server.databaseUrl, inFolder('staged.tar.gz'));
  const content = gunzipSync(readFileSync(inFolder('staged.tar.gz'))).toString();
  expect(content).toContain('import_parts');
  expect(content).not.toContain(id);
});
