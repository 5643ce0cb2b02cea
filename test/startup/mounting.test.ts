import { cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, onTestFailed, onTestFinished, test } from 'vitest';
import { freePort } from '../../lib/server/listen';
import { createTestDatabase, testAdmin } from '../support';
import { Child, neutralEnv } from '../support/child';
import { projectRoot, writeFiles } from '../support/folder';
import { clientOf, send, signIn } from '../support/http';

/** The docs' code blocks that begin with a file's name. */
function recipesIn(page: string): Record<string, string> {
  const text = readFileSync(path.join(projectRoot, 'docs', page), 'utf8');
  const blocks = [...text.matchAll(/```jsx?\n\/\/ (\S+)\n(.*?)```/gs)];
  return Object.fromEntries(blocks.map(([, name, code]) => [name, code]));
}

const { 'next.config.mjs': nextConfig, ...recipes } = recipesIn('mounting.md');
const files = {
  ...recipes,
  'recipe.config.mjs': nextConfig,
  // Else Next.js would ask the npm registry for newer releases.
  'next.config.mjs': `
    import recipe from './recipe.config.mjs';
    export default { ...recipe, agentRules: false, experimental: { agentUpgrade: false } };`,
  ...recipesIn('local-api.md'),
  'package.json': '{"private": true}',
  // Else the checkout's tsconfig.json would lead 'snapline' to the sources.
  'jsconfig.json': '{}',
  'app/layout.js': 'export default ({ children }) => <html><body>{children}</body></html>;',
  'models/posts.ts': `
    import { defineModel, types } from 'snapline';
    export default defineModel({
      fields: { title: types.string() },
      access: { read: 'public' },
      hooks: { beforeCreate: (post) => ({ title: post.title.trim() }) },
    });`,
};
const next = path.join(projectRoot, 'node_modules', 'next', 'dist', 'bin', 'next');
let folder, database;

beforeAll(async () => {
  database = await createTestDatabase();
  // Inside the checkout, whose node_modules stand in for those that would be installed.
  mkdirSync(path.join(projectRoot, 'test-results'), { recursive: true });
  folder = mkdtempSync(path.join(projectRoot, 'test-results', 'host-'));
  writeFiles(folder, files);
  for (const name of ['package.json', 'dist']) {
    const installed = path.join(folder, 'node_modules', 'snapline', name);
    cpSync(path.join(projectRoot, name), installed, { recursive: true });
  }
});
afterAll(async () => {
  await database.drop();
  rmSync(folder, { recursive: true, force: true });
});

function run(args: string[], port = 0): Child {
  const env = {
    ...neutralEnv(),
    PORT: String(port),
    NEXT_TELEMETRY_DISABLED: '1',
    DATABASE_URL: database.url,
    SNAPLINE__AUTH__SECRET: 'a secret for tests, and for nothing else',
    SNAPLINE__ADMIN__EMAIL: testAdmin.email,
    SNAPLINE__ADMIN__PASSWORD: testAdmin.password,
    SNAPLINE__MIGRATION__AUTO: 'true',
    SNAPLINE__API__BASE_PATH: '/backend',
  };
  const child = new Child(process.execPath, args, { cwd: folder, env });
  onTestFinished(async () => void (await child.stop()));
  return child;
}

test('a script uses the local API, and ends', async () => {
  const script = run(['script.mjs']);
  expect(await script.ended, script.output).toBe(0);
  expect(script.output).toContain("[ { title: 'Hello again' } ]");
});

test.each([
  ['Express', ['express.mjs']],
  ['Fastify', ['fastify.mjs']],
  ['Next.js', [next, 'start', '-H', '127.0.0.1']],
])('the recipe for %s serves the API beside its own routes', async (name, command) => {
  if (name === 'Next.js') {
    const build = run([next, 'build']);
    expect(await build.ended, build.output).toBe(0);
  }
  const port = await freePort();
  const host = run(command, port);
  onTestFailed(() => console.error(host.output));
  await host.waitFor(/Ready/);
  const url = `http://127.0.0.1:${port}`;
  const backend = (method, route, options) => send(url, method, `/backend${route}`, options);
  const token = await signIn(backend);

  const created = await clientOf(backend, () => token).post('/api/posts', { title: ` ${name} ` });
  expect((await send(url, 'GET', created.headers.location)).body.data.title).toBe(name);
  const { body } = await backend('GET', '/api/posts?_limit=1');
  expect(body.links.first).toBe('/backend/api/posts?page[offset]=0&page[limit]=1');
  expect((await backend('POST', '/api/posts', { body: {} })).status).toBe(401);

  const { total } = body.meta;
  expect((await send(url, 'GET', '/own')).text).toMatch(
    new RegExp(`"posts":${total}}|>${total} posts<`),
  );
  const outside = await send(url, 'GET', '/api/posts');
  expect([outside.status, outside.headers['x-trace-id']]).toEqual([404, undefined]);
});
