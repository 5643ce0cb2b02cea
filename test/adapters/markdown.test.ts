import { existsSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import path from 'node:path';
import { markdownAdapter, mdFile, runAdapterComplianceTests } from 'snapline';
import { afterAll, describe, expect, onTestFinished, test } from 'vitest';
import { outcome } from '../support/accounts';
import { temporaryFolder, writeFiles } from '../support/folder';
import { dataOf, refusalOf } from '../support/schema';
import { startServer } from '../support/server';

const scratch = temporaryFolder();
const server = await startServer({
  project: 'examples/markdown-blog',
  files: {
    'models/posts.ts': `import { defineModel, Refusal } from 'snapline';
      export default defineModel({ hooks: { async beforeCreate(post, { db }) {
        if (!post.title.startsWith('!')) return post;
        await db.create('tags', { id: post.title.slice(1) });
        if (post.title === '!refused') throw new Refusal('Not this one.');
        return { ...post, tags: [post.title.slice(1)] };
      } } });`,
    'secret.md': '---\ntitle: outside the root\n---\n',
    'content/posts/lost.md': '---\ntitle: Lost\nauthor: ../../secret\ntags: [news, nowhere]\n---\n',
    'content/posts/broken.md': '---\ntitle: [unclosed\n---\n',
  },
});
afterAll(async () => {
  await server.close();
  rmSync(scratch, { recursive: true });
});

const { admin, request } = server;
const root = path.join(server.cwd, 'content');
const read = (file: string) => readFileSync(path.join(root, file), 'utf8');

function folderOf(name: string, files: Record<string, string>): string {
  writeFiles(path.join(scratch, name), files);
  return path.join(scratch, name);
}

test('the Markdown adapter complies', async () => {
  const passed = await runAdapterComplianceTests((definitions) => {
    const indexes = definitions.map(({ name }) => [`${name}/index.md`, '---\nschema: {}\n---\n']);
    return markdownAdapter({ root: folderOf('compliance', Object.fromEntries(indexes)) });
  });
  expect(passed).toHaveLength(44);
});

describe('the example blog', () => {
  test('serves its posts with their relations to anyone, and lets no stranger write', async () => {
    const query = 'tags.name=News&featured__is_not_null=1&populate=author,tags&_sort=-date';
    expect(dataOf(await request('GET', `/api/posts?${query}`))).toMatchObject([
      {
        id: 'linking-files',
        author: { name: 'The editors' },
        tags: [{ id: 'guides' }, { id: 'news' }],
      },
      {
        id: 'hello-world',
        date: '2026-03-01',
        created_at: '2026-03-01T00:00:00.000Z',
        body: expect.stringMatching(/^This post/),
      },
    ]);
    expect(outcome(await request('POST', '/api/posts', { body: { title: 'x' } }))).toBe(
      '401 UNAUTHENTICATED',
    );
  });

  test('groups, counts and sorts through its links', async () => {
    const read = async (query: string) =>
      dataOf(await admin.get(`/api/posts${query}&id__neq=lost`));
    expect(await read('/_aggregate?groupBy=tags.id,date.month&max=title')).toEqual([
      {
        group: { 'tags.id': 'guides', 'date.month': '2026-03' },
        count: 1,
        max: { title: 'Linking files' },
      },
      {
        group: { 'tags.id': 'news', 'date.month': '2026-03' },
        count: 2,
        max: { title: 'Linking files' },
      },
    ]);
    expect(await read('?_sort=-tags._count&_counts=tags&fields=id&date.year=2026')).toEqual([
      { id: 'linking-files', _counts: { tags: 2 } },
      { id: 'hello-world', _counts: { tags: 1 } },
    ]);
  });

  test('saves one value and leaves every other byte, even when the whole record is sent', async () => {
    const before = read('posts/hello-world.md');
    const { body, headers } = await admin.get('/api/posts/hello-world');
    const saved = await admin.put(
      '/api/posts/hello-world',
      { ...body.data, title: 'Hello again' },
      { 'if-match': headers.etag ?? '' },
    );
    expect(read('posts/hello-world.md')).toBe(before.replace("'Hello, world'", "'Hello again'"));
    expect((await admin.get('/api/posts/hello-world')).headers.etag).toBe(saved.headers.etag);

    writeFiles(root, { 'posts/hello-world.md': before });
    const stale = await admin.patch(
      '/api/posts/hello-world',
      { title: 'x' },
      { 'if-match': saved.headers.etag ?? '' },
    );
    expect(outcome(stale)).toBe('412 STALE_RECORD');
    expect(dataOf(await admin.get('/api/posts/hello-world')).title).toBe('Hello, world');
  });

  test('names a new file for its title, and a delete releases links and can be undone', async () => {
    dataOf(await admin.post('/api/tags', { name: 'Short lived' }));
    const post = { title: 'Café Pläne', tags: ['short-lived', 'news'], body: 'Text\n' };
    const made = dataOf(await admin.post('/api/posts', [post, post]));
    expect(made).toMatchObject([{ id: 'cafe-plane' }, { id: 'cafe-plane-2' }]);
    const text = `---\ntitle: Café Pläne\ntags:\n  - short-lived\n  - news\ncreated_at: ${made[0].created_at}\n---\n\nText\n`;
    expect(read('posts/cafe-plane.md')).toBe(text);

    await admin.delete('/api/tags/short-lived');
    expect(existsSync(path.join(root, 'tags/short-lived.md'))).toBe(false);
    expect(read('posts/cafe-plane.md')).toBe(text.replace('  - short-lived\n', ''));
    dataOf(await admin.post('/api/tags/short-lived/_restore', {}));
    expect(read('posts/cafe-plane.md')).toBe(text);
  });

  test('reports broken links and unreadable files, and overwrites none', async () => {
    const blog = dataOf(await admin.get('/api/_adapters')).find(
      ({ name }: { name: string }) => name === 'blog',
    );
    expect(blog.problems).toEqual([
      expect.stringMatching(
        /^posts\/broken.md is left out: its front matter is not valid YAML at line \d/,
      ),
      'posts/lost.md has a broken link: author refers to "../../secret", which authors does not have.',
      'posts/lost.md has a broken link: tags refers to "nowhere", which tags does not have.',
    ]);
    expect(server.output()).toContain('posts/lost.md has a broken link');
    expect(outcome(await request('GET', '/api/_adapters'))).toBe('401 UNAUTHENTICATED');

    const lost = await admin.patch('/api/posts/lost?populate=author,tags', { title: 'Still lost' });
    expect(dataOf(lost)).toMatchObject({ author: '../../secret', tags: [{ id: 'news' }] });
    expect(outcome(await admin.post('/api/posts', { id: 'broken', title: 'x' }))).toBe(
      '400 UNIQUE_VIOLATION',
    );
    expect(read('posts/broken.md')).toBe('---\ntitle: [unclosed\n---\n');
  });

  test('takes no id that leads out of its folder', async () => {
    symlinkSync(path.join(server.cwd, 'secret.md'), path.join(root, 'tags/linked.md'));
    const before = readdirSync(server.cwd, { recursive: true });
    for (const id of [
      '../../secret',
      '../new',
      '..\\new',
      '/new',
      'a/b',
      'index',
      'Index',
      '.hidden',
    ]) {
      expect(refusalOf(await admin.post('/api/tags', { id })), id).toMatch(
        /^400 VALIDATION_FAILED: id must be a file's name/,
      );
      expect(outcome(await admin.get(`/api/tags/${encodeURIComponent(id)}`)), id).toMatch(/^404/);
    }
    expect(outcome(await admin.get('/api/tags/linked'))).toBe('404 RECORD_NOT_FOUND');
    expect(outcome(await admin.post('/api/tags', { id: 'linked' }))).toBe('400 UNIQUE_VIOLATION');
    expect(readdirSync(server.cwd, { recursive: true })).toEqual(before);
    await expect(mdFile('tags/linked.md', { root }).read()).rejects.toThrow('symbolic link');
  });

  test('runs hooks, whose own writes share the fate of the request', async () => {
    expect(refusalOf(await admin.post('/api/posts', { title: '!refused' }))).toContain(
      'Not this one.',
    );
    expect(dataOf(await admin.post('/api/posts', { title: '!kept' })).tags).toEqual(['kept']);
    const exists = (id: string) => existsSync(path.join(root, `tags/${id}.md`));
    expect(['refused', 'kept'].map(exists)).toEqual([false, true]);
  });

  test('takes no resource that is not a folder of it', async () => {
    const answer = await admin.post('/api/_resources', {
      name: 'pages',
      adapter: 'blog',
      fields: [],
    });
    expect(refusalOf(answer)).toMatch(/^400 .*holds only the resources that it finds itself/);
  });

  test('is read by mdFile, which follows relations and stays within the root', async () => {
    const post = mdFile('content/posts/linking-files.md', { root: server.cwd });
    expect((await post.read()).content.title()).toBe('Linking files');
    expect(await (await post.relation('author'))?.read()).toMatchObject({
      id: 'editors',
      frontMatter: { name: 'The editors' },
    });
    expect((await post.relations('tags')).map((each) => each.path)).toEqual([
      'content/tags/guides.md',
      'content/tags/news.md',
    ]);

    const blog = markdownAdapter({ root });
    expect((await blog.mdFile('tags/index.md').read()).content.title()).toBe('Tags');
    await expect(blog.mdFile('posts/lost').relations('tags')).rejects.toThrow(
      'tags refers to "nowhere"',
    );
    await expect(blog.mdFile('posts/lost').relation('author')).rejects.toThrow('broken link');
    await expect(post.relation('title')).rejects.toThrow('has no relation "title"');
    expect(() => blog.mdFile('../secret.md')).toThrow('outside the root');
  });
});

describe('a schema', () => {
  test('follows the files at the next start, with no question and no file touched', async () => {
    const text = '---\nheading: Moved on\ndate: soon\n---\n';
    const next = await startServer({
      databaseUrl: server.databaseUrl,
      files: {
        'snapline.config.json': '{"adapters": {"blog": {"type": "markdown", "root": "content"}}}',
        'content/posts/only.md': text,
      },
    });
    onTestFinished(next.close);
    expect(dataOf(await next.admin.get('/api/posts?fields=id,heading,date'))).toEqual([
      { id: 'only', heading: 'Moved on', date: 'soon' },
    ]);
    expect(outcome(await next.admin.get('/api/tags'))).toBe('404 RESOURCE_NOT_FOUND');
    expect(readFileSync(path.join(next.cwd, 'content/posts/only.md'), 'utf8')).toBe(text);
  });

  test('is inferred from the documents where there is no index.md', async () => {
    const files = {
      'blog/my-posts/a.md':
        '---\nhero-image: a.png\nday: 2026-03-01\nat: 2026-03-01\nn: 1\nmixed: 007\ntags: x\nbody: b\n---\n',
      'blog/my-posts/b.md':
        '---\nat: 2026-03-01T10:00:00Z\nn: 1.5\nmixed: many\ntags: [y]\nseo: {a: 1}\nok: true\n---\n',
      'users/a.md': 'No front matter.',
      'images/readme.txt': '',
    };
    const definitions = await markdownAdapter({ root: folderOf('inferred', files) }).describe();
    const outline = definitions.map(({ name, fields }) => [
      name,
      fields.map((field) => `${field.name} ${field.type}`).join(', '),
    ]);
    expect(Object.fromEntries(outline)).toEqual({
      blog_my_posts:
        'hero_image string, day date, at datetime, n number, mixed string, tags array, body_2 string, seo json, ok boolean, body text',
      users_2: 'body text',
    });
  });

  test.each([
    ['a: {type: relation, path: ../..}', 'is not a folder within'],
    ['a: {type: relation, path: ../missing}', 'is not a folder within'],
    ['a: relation', 'needs either a "path" or a "resource"'],
    ['a: [unclosed', 'is not valid YAML'],
    ['a: txet', '"txet" is not one of'],
  ])('with %s is refused', async (entry, message) => {
    const folder = folderOf('refused', { 'posts/index.md': `---\nschema:\n  ${entry}\n---\n` });
    await expect(markdownAdapter({ root: folder }).describe()).rejects.toThrow(message);
  });
});
