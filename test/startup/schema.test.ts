import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import pg from 'pg';
import { expect, onTestFinished, test, vi } from 'vitest';
import { createTestDatabase, testAdmin } from '../support';
import { temporaryFolder } from '../support/folder';
import { clientOf, send, type Send, signIn } from '../support/http';
import { Launcher } from '../support/launcher';
import { removing, schemaEditor } from '../support/schema';

async function environment() {
  const [database, cwd] = [await createTestDatabase(), temporaryFolder()];
  const started: Launcher[] = [];
  onTestFinished(async () => {
    await Promise.all(started.map((each) => each.stop('SIGKILL')));
    await database.drop();
    rmSync(cwd, { recursive: true, force: true });
  });
  const env = {
    DATABASE_URL: database.url,
    SNAPLINE__AUTH__SECRET: 'a secret for tests, and for nothing else',
    SNAPLINE__ADMIN__EMAIL: testAdmin.email,
    SNAPLINE__ADMIN__PASSWORD: testAdmin.password,
    SNAPLINE__MIGRATION__LOCK_TIMEOUT: '1m',
  };
  const launch = (...args: string[]) => started[started.push(new Launcher({ cwd, env, args })) - 1];

  async function serve() {
    const launcher = launch('start');
    const url = await launcher.ready();
    const request: Send = (...call) => send(url, ...call);
    const token = await signIn(request);
    return { launcher, ...schemaEditor(clientOf(request, () => token)) };
  }
  async function command(...args: string[]) {
    const launcher = launch('schema', ...args);
    return `${await launcher.ended}: ${launcher.output}`;
  }
  return { database, cwd, serve, command };
}

test('kill -9 in the middle of a change leaves the old schema whole, and after it the new one', async () => {
  const { database, serve } = await environment();
  const first = await serve();
  const fields = ['n', 'old'].map((name) => ({ name, type: 'string', sortable: true }));
  const definition = await first.define('items', fields, [{ n: '1', old: 'x' }, { n: '2' }]);
  const before = await first.records('items');
  const edit = (each, field) => {
    removing('old')(each, field);
    Object.assign(field('n'), { name: 'count', type: 'number' });
    each.name = 'things';
  };

  // The version is written last, so a lock on its table stops the change with all its DDL done.
  const blocker = new pg.Client(database.url);
  await blocker.connect();
  await blocker.query('begin; lock table snapline.resource_versions in exclusive mode');
  const cutOff = expect(first.put('items', edit, { query: 'confirm=true' })).rejects.toThrow();
  const waiters =
    "select from pg_locks where not granted and relation = 'snapline.resource_versions'::regclass";
  await vi.waitFor(async () => expect(await database.sql(waiters)).not.toEqual([]), 30_000);
  await first.launcher.stop('SIGKILL');
  await cutOff;
  await blocker.end();

  const second = await serve();
  expect(await second.definitionOf('items')).toEqual(definition);
  expect(await second.records('items')).toEqual(before);
  expect(await second.removed('items')).toEqual([]);
  await second.confirm('items', edit);
  await second.launcher.stop('SIGKILL');

  const third = await serve();
  expect(await third.values('things', 'count')).toEqual([1, 2]);
  expect(await third.removed('things')).toMatchObject([{ field: 'old', rows: 1 }]);
});

test('the schema commands export, compare and apply a file', async () => {
  const { database, cwd, command } = await environment();
  const file = path.join(cwd, 'snapline.schema.json');
  const write = (...fields: object[]) =>
    writeFileSync(
      file,
      JSON.stringify({ format: 1, resources: [{ name: 'items', idType: 'integer', fields }] }),
    );
  expect(await command('apply')).toMatch(/^1: .*snapline.schema.json cannot be read as JSON/);
  write({ name: 'n', type: 'string' });
  expect(await command('apply')).toContain('items\n  Create the resource items.\n\nApplied.');
  await database.sql("insert into items (n) values ('n/a')");

  write({ name: 'n', type: 'number' });
  expect(await command('diff')).toMatch(
    /^1: items\n {2}Convert "n" from string to number\. \(1 record\)\n {4}! 1 has "n\/a"/,
  );
  const resolutions = [{ resource: 'items', field: 'n', action: 'replace', value: 0 }];
  writeFileSync(path.join(cwd, 'fix.json'), JSON.stringify(resolutions));
  expect(await command('apply', '--resolutions', 'fix.json')).toMatch(
    /^1: .*repeat this with --confirm/,
  );
  expect(await command('apply', '--resolutions', 'fix.json', '--confirm')).toMatch(/^0: /);
  expect(await database.sql('select n from items')).toEqual([{ n: 0 }]);

  expect(await command('export')).toBe('0: Wrote snapline.schema.json.\n');
  expect(readFileSync(file, 'utf8')).toMatch(/^ {6}"name": "items",\n {6}"uid": "\w+",\n/m);
  expect(await command('diff', '--check')).toBe('0: No differences.\n');
});
