import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { once } from 'node:events';
import { request as httpRequest } from 'node:http';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { createTestDatabase } from '../support/database';
import { sqlOn } from '../support/sql';
import { writeFiles } from '../support/folder';
import { clientOf, signIn } from '../support/http';
import { openStream } from '../support/stream';
import { isRunning, knownAdmin, Project, readNotes, writeNote } from './project';

test('a first start prints a password once, and a restart keeps data and sessions', async () => {
  const project = new Project();
  const first = await project.start({ env: { SNAPLINE__LOG__LEVEL: 'trace' } });
  const [, password] = /Email: +admin@local\n +Password: +(\S{16,})\n/.exec(first.launcher.output);
  const token = await signIn(first.request, { email: 'admin@local', password });
  await writeNote(
    clientOf(first.request, () => token),
    'kept',
  );
  expect(await first.launcher.stop()).toBe(0);

  const { output } = first.launcher;
  expect(output).toContain('Creating the database');
  expect(output.split(password)).toHaveLength(2);
  for (const file of ['auth-secret', 'postgres-password']) {
    expect(output).not.toContain(project.read(file).trim());
    expect(statSync(path.join(project.dataDir, file)).mode & 0o777).toBe(0o600);
  }
  expect(project.read('postgres.log')).not.toContain(password);

  const second = await project.start({ env: {} });
  expect(second.launcher.output).not.toMatch(
    /Password|Installing|Building|Creating|Applied|Recovering/,
  );
  expect(await readNotes(clientOf(second.request, () => token))).toEqual(['kept']);
});

test('one port serves the API and the pages, and logs each API request as JSON', async () => {
  const { request, launcher } = await new Project().start();
  const health = await request('GET', '/health');
  const [line] = await launcher.waitFor(/^\{.*"path":"\/health".*$/m);
  expect(JSON.parse(line)).toMatchObject({ status: 200, traceId: health.headers['x-trace-id'] });
  expect((await request('GET', '/no-such-page')).body.error.code).toBe('RESOURCE_NOT_FOUND');
  const asBrowser = { headers: { accept: 'text/html' } };
  expect((await request('GET', '/no-such-page', asBrowser)).headers['content-type']).toContain(
    'text/html',
  );
  expect(launcher.output).not.toContain(knownAdmin.SNAPLINE__ADMIN__PASSWORD);
});

test('the embedded database listens on loopback only, and wants its password', async () => {
  const project = new Project();
  await project.start();
  const [status, printed] = await project.run({ args: ['database-url'] });
  const url = new URL(printed);
  expect(status).toBe(0);
  expect(
    await sqlOn(url.href)(`select current_setting('listen_addresses') as addresses,
      current_setting('unix_socket_directories') as sockets, current_setting('fsync') as fsync`),
  ).toEqual([{ addresses: '127.0.0.1', sockets: '', fsync: 'on' }]);
  url.password = 'wrong';
  await expect(sqlOn(url.href)('select 1')).rejects.toThrow('password authentication failed');
});

test('Ctrl-C lets a request finish, ends a stream, and then stops the database too', async () => {
  const project = new Project();
  const { launcher, url, request, admin } = await project.start({ detached: true });
  await writeNote(admin, 'before');
  const postgres = project.postgresPid();
  const headers = {
    authorization: `Bearer ${await signIn(request)}`,
    'content-type': 'application/json',
    expect: '100-continue',
  };
  const upload = httpRequest(`${url}/api/notes`, { method: 'POST', headers });
  await once(upload, 'continue');
  const stream = await openStream(`${url}/stream/notes`, { token: await signIn(request) });

  // A terminal signals the whole process group.
  process.kill(-launcher.process.pid, 'SIGINT');
  await expect
    .poll(() => request('GET', '/health').catch((error) => error.code))
    .toBe('ECONNREFUSED');
  const [response] = await once(upload.end('{"title":"during"}'), 'response');
  expect(response.resume().statusCode).toBe(201);

  expect(await stream.ended).toBe('complete');
  expect(await launcher.ended).toBe(0);
  expect(isRunning(postgres)).toBe(false);
  expect(project.read('postgres.log')).toContain('database system is shut down');
  expect(readdirSync(project.dataDir)).not.toContain('lock');
});

test('DATABASE_URL in a .env saved on Windows selects another PostgreSQL', async () => {
  const database = await createTestDatabase({ migrated: false });
  onTestFinished(database.drop);
  const project = new Project();
  const lines = `\ufeffDATABASE_URL=${database.url}\r\nsnapline.auth.secret=${'$x'.repeat(16)}\r\n`;
  writeFileSync(path.join(project.cwd, '.env'), lines, 'utf16le');
  const { admin, launcher } = await project.start();
  await writeNote(admin, 'elsewhere');
  expect(await database.sql('select title from notes')).toEqual([{ title: 'elsewhere' }]);
  expect(existsSync(project.dataDir)).toBe(false);
  expect(launcher.output).not.toContain(new URL(database.url).password);
});

test('the code that reads the settings is not in what the browser loads', () => {
  const folder = path.join(import.meta.dirname, '..', '..', '.next', 'static');
  const scripts = readdirSync(folder, { recursive: true }).filter((name) => name.endsWith('.js'));
  const readsSecrets = /requiredWith|env\.(DATABASE_URL|SNAPLINE__)|_prisma_migrations/;
  expect(scripts).not.toEqual([]);
  expect(
    scripts.filter((name) => readsSecrets.test(readFileSync(path.join(folder, name), 'utf8'))),
  ).toEqual([]);
});

test('SIGTERM lets a running job finish', async () => {
  const project = new Project();
  writeFiles(project.cwd, {
    'snapline.config.ts': `export default {
      resources: [{ name: 'notes', hooks: { afterCreate: (_, { queue }) => queue.enqueue('work', 'slow', {}) } }],
      workers: { work: { async slow(_, { db }) {
        console.log('Working');
        await new Promise((resolve) => process.once('SIGTERM', () => setTimeout(resolve, 500)));
        await db.raw.create('notes', { title: 'by the job' });
      } } },
    };`,
  });
  const { launcher, admin } = await project.start();
  await writeNote(admin, 'by the request');
  await launcher.waitFor(/Working/);
  expect(await launcher.stop()).toBe(0);
  expect(await readNotes((await project.start()).admin)).toEqual(['by the request', 'by the job']);
});
