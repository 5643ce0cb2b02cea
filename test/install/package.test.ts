import { mkdirSync, readdirSync, readFileSync, renameSync, rmSync } from 'node:fs';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, test } from 'vitest';
import { knownAdmin } from '../startup/project';
import { Child } from '../support/child';
import { compileErrors } from '../support/compiler';
import { projectRoot, temporaryFolder, writeFiles } from '../support/folder';
import { clientOf, send, signIn, testAdmin } from '../support/http';
import { copySources, run, shellEnv } from './checkout';

const scratch = temporaryFolder();
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

async function tarball(): Promise<string> {
  await run(projectRoot, ['npm', 'pack', '--silent', '--pack-destination', scratch]);
  return path.join(
    scratch,
    readdirSync(scratch).find((name) => name.endsWith('.tgz')),
  );
}

async function gitUrl(): Promise<string> {
  const repository = path.join(scratch, 'repository');
  copySources(repository);
  const author = ['-c', 'user.name=Test', '-c', 'user.email=test@test.example'];
  for (const command of [['init'], ['add', '.'], ['commit', '--no-gpg-sign', '-m', 'Test']]) {
    await run(repository, ['git', ...author, ...command]);
  }
  return `git+${pathToFileURL(repository)}`;
}

const typedCode = `import { defineModel, type InferRecord, types } from 'snapline';
import { queryToParams } from 'snapline/client';
const model = defineModel({ fields: { size: types.number({ required: true }) } });
export const size: InferRecord<typeof model>['size'] = 1;
export const wrong: InferRecord<typeof model>['size'] = 'one';
queryToParams({ page: 'two' });`;

test.concurrent.for([
  ['a tarball', tarball],
  ['a git URL', gitUrl],
] as const)('installed from %s, it serves the folder', async ([name, source], context) => {
  const { expect, onTestFinished } = context;
  const cwd = path.join(scratch, `from ${name}`);
  mkdirSync(cwd);
  await run(cwd, ['npm', 'install', '--prefix', '.', await source()]);
  await run(cwd, ['npx', '--no', 'snapline', 'init']);
  renameSync(path.join(cwd, 'models/_notes.ts'), path.join(cwd, 'models/notes.ts'));
  writeFiles(cwd, {
    'snapline.config.ts': 'export default { api: { defaultPageSize: 1 } };',
    'data/notes.json': '[{"title": "First"}, {"title": "Second"}]',
    'use.mts': typedCode,
  });

  const env = { ...shellEnv(), ...knownAdmin, PORT: '0' };
  const server = new Child('npx', ['--no', 'snapline'], { cwd, env });
  onTestFinished(async () => void (await server.stop()));
  const [, url] = await server.waitFor(/Console: +(\S+)\/admin/);
  const request = (...call) => send(url, ...call);
  expect((await request('GET', '/api/notes?sort=title')).body).toMatchObject({
    data: [{ title: 'First' }],
    meta: { total: 2 },
  });
  const admin = clientOf(request, () => signIn(request));
  const query = '{ notesCount }';
  expect((await admin.post('/graphql', { query })).body).toEqual({ data: { notesCount: 2 } });

  const page = await request('GET', '/admin');
  const assets = page.text.match(/\/_next\/static\/[^"\\]+/g);
  for (const asset of new Set([...assets, '/theme.js', '/docs'])) {
    expect([asset, (await request('GET', asset)).status]).toEqual([asset, 200]);
  }
  // Signing in to the console runs in Next.js's own bundle, with the packages that it left out.
  const csrf = await request('GET', '/api/auth/csrf');
  const session = await request('POST', '/api/auth/callback/credentials', {
    body: { ...testAdmin, ...csrf.body, json: 'true' },
    headers: { cookie: csrf.headers['set-cookie'].map((line) => line.split(';')[0]).join('; ') },
  });
  expect(String(session.headers['set-cookie'])).toContain('session-token');
  expect(server.output).not.toMatch(/Building|Installing|rror/);

  const [errors] = compileErrors([path.join(cwd, 'use.mts')], { module: 'nodenext' });
  expect(errors.map(({ line }) => line)).toEqual(typedCode.split('\n').slice(-2));
  const { dependencies } = JSON.parse(readFileSync(path.join(cwd, 'package.json'), 'utf8'));
  expect(dependencies.snapline).toMatch(/\.tgz$|repository/);
});
