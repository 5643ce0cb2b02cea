import { spawnSync } from 'node:child_process';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { startServer, type TestServer } from '../support';
import { Child, neutralEnv } from '../support/child';
import { picture } from '../support/files';
import { writeFiles } from '../support/folder';
import { seedMusic } from '../support/music';
import { dataOf, define, seed } from '../support/records';
import { defineShop } from '../writes/shop';
import { blocksOf } from './pages';

const ann = { email: 'ann@example.com', password: 'correct horse' };
const texts = ['title', 'body', 'status'].map((name) => ({ name, type: 'string' }));
const posts = ({ admin }: TestServer) =>
  seed(admin, 'posts', texts, [{ id: 7, title: 'Seventh', status: 'draft' }], {
    access: { read: 'user' },
  });

/** A page, what its examples take for granted, and something that they print. */
const cases: [string, (server: TestServer) => Promise<unknown>, string][] = [
  ['README.md', async () => null, '"total":1'],
  ['docs/adapters.md', async () => null, '"adapter":"json"'],
  [
    'docs/api-keys.md',
    (server) => posts(server).then(() => server.admin.post('/api/users', ann)),
    'Seventh',
  ],
  ['docs/api.md', posts, '"title":"Hello again"'],
  ['docs/authentication.md', async () => null, ann.email],
  ['docs/drafts.md', async () => null, '"_status":"draft"'],
  ['docs/export.md', posts, ''],
  ['docs/graphql.md', ({ admin }) => seedMusic(admin), '"artist":{"name":"Ada"}'],
  ['docs/history.md', posts, 'Seventh'],
  ['docs/import.md', async ({ cwd }) => writeFiles(cwd, { 'posts.csv': 'a\n1\n' }), '"imported":1'],
  ['docs/openapi.md', async () => null, ''],
  [
    'docs/permissions.md',
    ({ admin }) => define(admin, 'tasks', [], { access: { read: 'public' } }),
    '"total":0',
  ],
  ['docs/queries.md', posts, '"data":[{"title":"Seventh"}]'],
  ['docs/resources.md', async () => null, '"name":"slug"'],
  ['docs/schema-changes.md', posts, '"name":"headline"'],
  ['docs/tenants.md', async () => null, '"data":[{"title":"Ship it"}]'],
  [
    'docs/uploads.md',
    ({ cwd }) => picture(8, 8).toFile(path.join(cwd, 'sky.jpg')),
    '"alt":"Clouds"',
  ],
  ['docs/writes.md', ({ admin }) => defineShop(admin), '"deleted":{"orders":1,"lines":1}'],
];

/** What stands in angle brackets, in the shell's words. */
const placeholders = {
  '<its id>': `'$(curl $URL/api/media -H "X-API-Key: $KEY" | cut -d'"' -f6)'`,
  '<an id from the history>': `'$(curl $URL/api/posts/7/_history -H "X-API-Key: $KEY" | cut -d'"' -f6)'`,
};

// A refused request ends the script. Other programs are the business of references.test.ts.
const preamble = `set -e
  curl() { command curl --noproxy '*' --silent --show-error --fail "$@"; }
  snapline() { :; }; npx() { :; }`;

test.skipIf(spawnSync('curl', ['--version']).error).each(cases)(
  'the requests of %s succeed',
  async (page, prepare, printed) => {
    const env = {
      SNAPLINE__ADMIN__EMAIL: 'admin@local',
      SNAPLINE__ADMIN__PASSWORD: '<as printed>',
    };
    const server = await startServer({ env });
    onTestFinished(server.close);
    await prepare(server);
    const token = await server.adminToken();
    const { key } = await dataOf(server.admin.post('/api/_keys'));
    const script = blocksOf(page, 'sh')
      .filter((block) => block.includes('curl'))
      .join('\n')
      .replace(/(http:\/\/)?(localhost|127\.0\.0\.1):3000/g, server.url)
      .replace(/<[\w ]+>/g, (text) => placeholders[text] ?? text);
    expect(script).toContain('curl');

    const given = {
      URL: server.url,
      KEY: key,
      TOKEN: token,
      ACCESS_TOKEN: token,
      ADMIN_TOKEN: token,
    };
    const shell = new Child('bash', ['-c', `${preamble}\n${script}`], {
      cwd: server.cwd,
      env: { ...neutralEnv(), ...given },
    });
    expect(await shell.ended, shell.output).toBe(0);
    expect(shell.output).toContain(printed);
  },
);
