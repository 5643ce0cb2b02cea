import { afterAll, describe, expect, it } from 'vitest';
import { createClient } from '../../lib/client';
import { startServer } from '../support';
import { picture } from '../support/files';
import { dataOf, define, idsOf, refusalOf, relation, seed } from '../support/records';
import { adding, removing, schemaEditor, setting } from '../support/schema';
import { keyOf, permit, signedInUser } from '../support/users';
import { openNewsroom, text, withDrafts } from './newsroom';

const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const { editor, writer, visit } = await openNewsroom(server);
const schema = schemaEditor(admin);

const live = (values, name = 'posts') => dataOf(editor.post(`/api/${name}`, values));
const draft = (values, name = 'posts') => dataOf(writer.post(`/api/${name}?_draft=true`, values));
const edit = (id, values, name = 'posts') =>
  dataOf(writer.patch(`/api/${name}/${id}?_draft=true`, values));
const shown = (id, query = '', name = 'posts') =>
  dataOf(writer.get(`/api/${name}/${id}?_draft=true&${query}`));
const publish = (id, name = 'posts') => editor.post(`/api/${name}/${id}/_publish`);
const unpublish = (id, name = 'posts') => editor.post(`/api/${name}/${id}/_unpublish`);
const statusOf = async (call) => (await call).status;
const later = (ms: number) => new Date(Date.now() + ms).toISOString();
const eventCount = async () => (await server.sql('select count(*)::int from snapline.events'))[0];

async function upload() {
  const body = new FormData();
  body.set('file', new Blob([new Uint8Array(await picture(4, 4).png().toBuffer())]), 'a.png');
  const { key } = (await admin.post('/api/_keys', { name: 'upload' })).body.data;
  const headers = { 'x-api-key': key };
  const answer = await fetch(`${server.url}/api/media`, { method: 'POST', headers, body });
  return (await answer.json()).data;
}

describe('a draft', () => {
  it('stands beside the live record, and shows nowhere else until it is published', async () => {
    const old = await live({ title: 'Alpha old', tag_ids: [1] });
    const events = await eventCount();
    const changed = await edit(old.id, { title: 'Alpha zebra', tag_ids: [2, 1] });
    const fresh = await draft({ title: 'Alpha new', tag_ids: [2] });
    expect([changed._status, fresh._status, fresh.views]).toEqual(['changed', 'draft', 0]);

    expect(await dataOf(visit('/api/posts?_search=alpha'))).toEqual([old]);
    expect(await idsOf(visit('/api/tags?posts.title__starts_with=Alpha'))).toEqual([1]);
    expect(await statusOf(editor.get(`/api/posts/${fresh.id}`))).toBe(404);
    expect(await eventCount()).toEqual(events);
    expect(await server.sql("select title from posts where title like 'Alpha%'")).toEqual([
      { title: 'Alpha old' },
    ]);
    expect(await statusOf(visit('/api/posts?_draft=true'))).toBe(401);

    const query = '_search=alpha&_sort=-title&fields=title,_status&populate[tags][fields]=name';
    const { body } = await writer.get(`/api/posts?_draft=true&${query}&_limit=1`);
    expect(body.data).toEqual([
      { title: 'Alpha zebra', _status: 'changed', tags: [{ name: 'sport' }, { name: 'news' }] },
    ]);
    expect(body.meta.total).toBe(2);
    expect((await dataOf(writer.get(body.links.next)))[0].title).toBe('Alpha new');
    expect(await idsOf(writer.get('/api/posts?_draft=true&_status=draft'))).toEqual([fresh.id]);
    expect(await idsOf(writer.get('/api/tags?_draft=true&posts.title=Alpha new'))).toEqual([2]);
    const groups = await dataOf(writer.get('/api/posts/_aggregate?_draft=true&groupBy=_status'));
    expect(groups.map(({ group, count }) => [group._status, count])).toEqual([
      ['changed', 1],
      ['draft', 1],
    ]);

    expect(await statusOf(writer.post(`/api/posts/${old.id}/_publish`))).toBe(403);
    expect(await statusOf(writer.patch(`/api/posts/${old.id}`, { title: 'x' }))).toBe(403);
    for (const { id } of [old, fresh])
      expect((await dataOf(publish(id)))._status).toBe('published');
    expect(await dataOf(visit('/api/posts?_search=alpha&_sort=id&fields=slug,tag_ids'))).toEqual([
      { slug: 'alpha-zebra', tag_ids: [2, 1] },
      { slug: 'alpha-new', tag_ids: [2] },
    ]);
  });

  it('may lack what is required and repeat what is unique, until it is published', async () => {
    await live({ title: 'Holder', code: 'taken' });
    const { id } = await draft({ code: 'taken' });
    expect((await refusalOf(publish(id))).details).toMatchObject([{ field: 'title' }]);
    await edit(id, { title: 'Holder' });
    expect((await refusalOf(publish(id))).code).toBe('UNIQUE_VIOLATION');
    const wrong = writer.patch(`/api/posts/${id}?_draft=true`, { views: 'many' });
    expect((await refusalOf(wrong)).code).toBe('VALIDATION_FAILED');
    await edit(id, { ...(await shown(id)), code: 'free', views: { $inc: 2 } });
    expect(await dataOf(publish(id))).toMatchObject({ slug: 'holder-2', code: 'free', views: 2 });
  });

  it('settles a slug that is made once when it is first published', async () => {
    const generatedFrom = { sourceField: 'title', transform: 'slug', when: 'create' };
    const fields = [text('title'), text('slug', { unique: true, generatedFrom })];
    await define(admin, 'guides', fields, withDrafts);
    const [typed, chosen] = await draft([{ title: 'Hel' }, { title: 'A', slug: 'mine' }], 'guides');
    expect((await edit(typed.id, { title: 'Hello' }, 'guides')).slug).toBe('hello');
    expect((await edit(chosen.id, { title: 'B' }, 'guides')).slug).toBe('mine');
    await live({ title: 'Hello' }, 'guides');
    expect((await dataOf(publish(typed.id, 'guides'))).slug).toBe('hello-2');
    await edit(typed.id, { title: 'Corrected' }, 'guides');
    expect((await dataOf(publish(typed.id, 'guides'))).slug).toBe('hello-2');
  });

  it('keeps its id from live records, and from their links', async () => {
    const { id } = await draft({ title: 'Reserved' });
    expect((await refusalOf(editor.post('/api/posts', { id, title: 'x' }))).code).toBe(
      'UNIQUE_VIOLATION',
    );
    const again = writer.post('/api/posts?_draft=true', { id });
    expect((await refusalOf(again)).code).toBe('UNIQUE_VIOLATION');
    const comment = await refusalOf(admin.post('/api/comments', { post_id: id }));
    expect(comment.details).toMatchObject([{ field: 'post_id', rule: 'relation' }]);
  });

  it('cannot write or delete anything live', async () => {
    const { id } = await live({ title: 'Nested' });
    const nested = { comments: { $create: [{ words: 'hi' }] } };
    const refused = await refusalOf(admin.patch(`/api/posts/${id}?_draft=true`, nested));
    expect(refused.message).toContain('comments has no drafts');
    expect(await statusOf(admin.delete(`/api/posts?_draft=true&id=${id}`))).toBe(400);
    const mistaken = await refusalOf(admin.patch(`/api/posts/${id}`, { _status: 'draft' }));
    expect(mistaken.message).toContain('add _draft=true');
    expect(await statusOf(visit(`/api/posts/${id}`))).toBe(200);
  });

  it('is discarded, and ends by itself when it changes nothing', async () => {
    const old = await live({ title: 'Kept' });
    await edit(old.id, { body: 'x' });
    expect((await edit(old.id, { body: null }))._status).toBe('published');
    await edit(old.id, { body: 'y' });
    const fresh = await draft({ title: 'Dropped' });
    for (const { id } of [old, fresh])
      expect(await statusOf(writer.delete(`/api/posts/${id}?_draft=true`))).toBe(204);
    expect(await shown(old.id)).toEqual({ ...old, _status: 'published' });
    expect(await statusOf(writer.get(`/api/posts/${fresh.id}?_draft=true`))).toBe(404);
  });

  it('loses none of the changes that are saved at once', async () => {
    const [{ id }, fresh] = [await live({ title: 'Counted' }), await draft({ title: 'Tallied' })];
    const add = (each) => edit(each, { views: { $inc: 1 } });
    await Promise.all([id, fresh.id].flatMap((each) => Array.from({ length: 6 }, () => add(each))));
    expect([(await shown(id)).views, (await shown(fresh.id)).views]).toEqual([6, 6]);
  });

  it('is published only as it was read, with If-Match', async () => {
    const { id } = await draft({ title: 'Reviewed' });
    const { etag } = (await editor.get(`/api/posts/${id}?_draft=true`)).headers;
    await edit(id, { body: 'slipped in' });
    const stale = editor.post(`/api/posts/${id}/_publish`, {}, { 'if-match': String(etag) });
    expect(await statusOf(stale)).toBe(412);
  });
});

describe('a live change', () => {
  it('stays if the draft left its field alone, and is otherwise a conflict', async () => {
    const { id } = await live({ title: 'First', body: 'one', code: 'c1' });
    await edit(id, { title: 'Drafted', body: 'two' });
    await dataOf(editor.patch(`/api/posts/${id}`, { title: 'Hotfix', body: 'three', code: 'c2' }));
    const refusal = await refusalOf(publish(id));
    expect([refusal.status, ...refusal.details.map(({ field }) => field)]).toEqual([
      409,
      'title',
      'body',
    ]);
    const { changes } = await dataOf(writer.get(`/api/posts/${id}/_draft`));
    expect(changes[0]).toEqual({
      field: 'title',
      live: 'Hotfix',
      draft: 'Drafted',
      base: 'First',
      conflict: true,
    });
    await dataOf(writer.post(`/api/posts/${id}/_resolve`, { title: 'draft', body: 'live' }));
    expect(await dataOf(publish(id))).toMatchObject({ slug: 'drafted', body: 'three', code: 'c2' });
  });
});

describe('unpublishing', () => {
  it('hides a record, and keeps every link to and from it', async () => {
    const tag = await live({ name: 'seasonal' }, 'tags');
    const post = await live({ title: 'Linked', tag_ids: [tag.id, 1] });
    const comment = await live({ words: 'hello', post_id: post.id }, 'comments');
    await dataOf(unpublish(tag.id, 'tags'));
    const tagged = await dataOf(visit(`/api/posts/${post.id}?populate=tags`));
    expect(tagged.tags.map(({ id }) => id)).toEqual([1]);

    expect(await dataOf(unpublish(post.id))).toMatchObject({ title: 'Linked', _status: 'draft' });
    expect(await server.sql(`select from posts where id = ${post.id}`)).toEqual([]);
    expect(await statusOf(visit(`/api/posts/${post.id}/_history`))).toBe(404);
    expect(await dataOf(admin.get('/api/posts/_trash'))).toEqual([]);
    expect(await dataOf(visit(`/api/comments/${comment.id}?populate=post`))).toEqual({
      ...comment,
      post: null,
    });
    expect((await shown(post.id, 'populate=comments')).comments).toEqual([comment]);

    await dataOf(publish(post.id));
    await dataOf(publish(tag.id, 'tags'));
    const back = await dataOf(visit(`/api/comments/${comment.id}?populate[post][populate]=tags`));
    expect(back.post).toMatchObject({
      slug: 'linked',
      created_at: post.created_at,
      tags: [{ name: 'seasonal' }, { name: 'news' }],
    });
  });

  it('leaves the foreign keys in force for plain SQL', async () => {
    await expect(server.sql('insert into comments (post_id) values (9999)')).rejects.toThrow(
      /foreign key/,
    );
    await server.sql("insert into posts (id, title) values (9999, 'By hand')");
    await server.sql('insert into comments (post_id) values (9999)');
    await server.sql('delete from posts where id = 9999');
    expect(await server.sql('select from comments where post_id = 9999')).toEqual([]);
  });

  it('makes discarding a delete, with its permission and its cascade', async () => {
    const tag = await live({ name: 'brief' }, 'tags');
    const [post, other] = await live([{ title: 'Gone' }, { title: 'Stays', tag_ids: [tag.id, 1] }]);
    const comment = await live({ post_id: post.id }, 'comments');
    const waiting = await draft({ tag_ids: [2, tag.id] });
    await dataOf(unpublish(post.id));
    await dataOf(unpublish(tag.id, 'tags'));
    expect(await statusOf(writer.delete(`/api/posts/${post.id}?_draft=true`))).toBe(403);
    await dataOf(editor.delete(`/api/posts/${post.id}?_draft=true`));
    await dataOf(editor.delete(`/api/tags/${tag.id}?_draft=true`));
    expect(await statusOf(visit(`/api/comments/${comment.id}`))).toBe(404);
    expect((await shown(other.id)).tag_ids).toEqual([1]);
    expect((await shown(waiting.id)).tag_ids).toEqual([2]);
  });
});

describe('the action draft', () => {
  it('follows its rules, and a draft widens no rule', async () => {
    const secret = text('secret', { access: { read: 'owner' } });
    await define(admin, 'notes', [text('title'), secret, relation('owner_id', 'users')], {
      ...withDrafts,
      access: { read: 'public', draft: ['owner', 'writer'] },
    });
    await permit(admin, 'notes', [{ role: 'editor', action: 'draft' }]);
    await define(admin, 'files', [relation('note_id', 'notes')], { idType: 'integer' });
    const filters = [{ field: 'note.title', operator: 'eq', value: 'open' }];
    await permit(admin, 'files', [{ role: 'editor', action: 'read', filters }]);
    const [ann, bob] = [await signedInUser(server, 'ann'), await signedInUser(server, 'bob')];
    const own = await dataOf(ann.post('/api/notes?_draft=true', { title: 'mine', secret: 's' }));
    expect(own).toMatchObject({ owner_id: ann.id, secret: 's' });
    expect(await idsOf(bob.get('/api/notes?_draft=true'))).toEqual([]);
    expect(await statusOf(bob.patch(`/api/notes/${own.id}?_draft=true`, {}))).toBe(404);

    await dataOf(admin.post(`/api/notes/${own.id}/_publish`));
    await dataOf(admin.post('/api/files', { note_id: own.id }));
    const grab = { owner_id: editor.id, title: 'open' };
    const grabbed = await dataOf(editor.patch(`/api/notes/${own.id}?_draft=true`, grab));
    expect([grabbed.owner_id, grabbed.secret]).toEqual([editor.id, undefined]);
    expect(await idsOf(editor.get('/api/files?_draft=true'))).toEqual([]);
    expect(await dataOf(bob.get('/api/notes?_draft=true&fields=title,_status'))).toEqual([
      { title: 'mine', _status: 'published' },
    ]);
  });

  it("can be a key's scope, which then cannot publish", async () => {
    const key = await keyOf(server, editor, { posts: { read: ['*'], draft: ['title'] } });
    const { id } = await dataOf(key.post('/api/posts?_draft=true', { title: 'By key' }));
    expect(await statusOf(key.patch(`/api/posts/${id}?_draft=true`, { body: 'x' }))).toBe(403);
    expect(await statusOf(key.post(`/api/posts/${id}/_publish`))).toBe(403);
    const reader = await keyOf(server, editor, { posts: { read: ['*'] } });
    expect(await statusOf(reader.get('/api/posts?_draft=true'))).toBe(403);
  });
});

describe('a release', () => {
  const client = createClient({ baseUrl: server.url, token: editor.token });

  it('publishes its drafts together or not at all', async () => {
    const tag = await draft({ name: 'launch' }, 'tags');
    const post = await draft({ tag_ids: [tag.id] });
    const retired = await live({ title: 'Retired' });
    const { id } = await client.releases.create({
      name: 'Launch',
      items: [
        { resource: 'posts', id: post.id },
        { resource: 'tags', id: tag.id },
        { resource: 'posts', id: retired.id, action: 'unpublish' },
      ],
    });
    await expect(client.releases.publish(id)).rejects.toThrow(
      `posts ${post.id}: title is required`,
    );
    expect(await statusOf(visit(`/api/tags/${tag.id}`))).toBe(404);

    await client.drafts('posts').update(post.id, { title: 'Launch' });
    await expect(client.drafts('posts').publish(post.id)).rejects.toThrow('is not published');
    expect(await statusOf(writer.post(`/api/_releases/${id}/_publish`))).toBe(403);
    expect((await client.releases.publish(id)).status).toBe('published');
    expect(await idsOf(visit('/api/posts?tags.name=launch'))).toEqual([post.id]);
    expect(await statusOf(visit(`/api/posts/${retired.id}`))).toBe(404);
    expect((await client.releases.list({ status: 'published' })).data).toMatchObject([{ id }]);
    expect(await statusOf(visit('/api/_releases'))).toBe(401);
  });

  it('goes out at its time, or says why it did not', async () => {
    const posts = client.drafts('posts');
    const [good, clashing] = [await draft({ title: 'Timed' }), await live({ title: 'Clash' })];
    await edit(clashing.id, { body: 'draft' });
    for (const { id } of [good, clashing]) await posts.publish(id, { at: later(3_600_000) });
    await posts.unpublish(good.id, { at: later(7_200_000) });
    expect(await statusOf(writer.patch(`/api/posts/${good.id}?_draft=true`, { body: 'x' }))).toBe(
      403,
    );
    await dataOf(editor.patch(`/api/posts/${clashing.id}`, { body: 'live' }));
    await server.app.jobs.drain();
    expect(await statusOf(visit(`/api/posts/${good.id}`))).toBe(404);

    await server.sql("update snapline.releases set at = at - interval '1 hour'");
    await server.app.jobs.drain();
    const [event] = await dataOf(admin.get(`/api/posts/${good.id}/_history`));
    expect([event.type, event.actor.id]).toEqual(['created', editor.id]);
    expect((await posts.state(good.id)).schedule).toMatchObject([{ action: 'unpublish' }]);
    expect((await posts.state(clashing.id)).schedule).toMatchObject([
      { status: 'failed', error: { code: 'DRAFT_CONFLICT' } },
    ]);
    await posts.unschedule(good.id, 'unpublish');
    expect((await posts.state(good.id)).schedule).toEqual([]);
  });
});

describe('a preview token', () => {
  it('reads one draft and its files, which cannot be deleted meanwhile', async () => {
    const [file, stray] = [await upload(), await upload()];
    const post = await dataOf(
      admin.post('/api/posts?_draft=true', { title: 'Soon', cover: file.id }),
    );
    const { url, token } = await dataOf(writer.post(`/api/posts/${post.id}/_preview`));
    expect(url).toBe(`https://site.example/posts/soon?token=${token}`);
    const site = server.as(token);
    const unpublished = '/api/posts?_draft=true&_status__neq=published&populate=cover';
    expect(await dataOf(site.get(unpublished))).toMatchObject([
      { id: post.id, cover: { id: file.id } },
    ]);
    expect(await statusOf(site.get(`/api/media/${stray.id}?_draft=true`))).toBe(404);
    expect(await statusOf(site.get(`/api/posts/${post.id}`))).toBe(404);
    expect(await statusOf(site.patch(`/api/posts/${post.id}?_draft=true`, {}))).toBe(401);
    expect(await statusOf(server.as(`${token}x`).get(unpublished))).toBe(403);
    expect((await refusalOf(admin.delete(`/api/media/${file.id}`))).code).toBe('RECORD_IN_USE');
  });
});

describe('a schema change', () => {
  it('takes the drafts along', async () => {
    const fields = [text('size'), text('note')];
    await seed(admin, 'items', fields, [{ size: '1' }, { size: '2', note: 'n' }], withDrafts);
    await edit(1, { size: '10', note: 'kept' }, 'items');
    await dataOf(unpublish(2, 'items'));
    await draft({ size: 'n/a' }, 'items');
    const retype = setting('size', { name: 'amount', type: 'number' });
    const { steps } = await schema.preview('items', retype);
    expect(steps.flatMap(({ problems }) => problems?.sample ?? [])).toMatchObject([
      { id: '3', value: 'n/a' },
    ]);
    await edit(3, { size: '30' }, 'items');
    await schema.change('items', retype);
    await schema.change('items', adding(text('color', { defaultValue: 'red' })));
    await schema.confirm('items', removing('note'));
    await schema.change('items', (definition) => (definition.idType = 'string'));
    for (const id of [1, 2, 3]) await dataOf(publish(id, 'items'));
    expect(await schema.records('items', 'fields=id,amount,color')).toEqual([
      { id: '1', amount: 10, color: 'red' },
      { id: '2', amount: 2, color: 'red' },
      { id: '3', amount: 30, color: 'red' },
    ]);
  });

  it('turns drafts on and off without losing one', async () => {
    await seed(admin, 'pages', [text('title')], [{ title: 'a' }, { title: 'b' }]);
    await seed(admin, 'menus', [relation('page_id', 'pages')], [{ page_id: 2 }]);
    const turn = (drafts: boolean) => (definition) => (definition.drafts = drafts);
    await schema.change('pages', turn(true));
    await dataOf(admin.patch('/api/pages/1?_draft=true', { title: 'a2' }));
    await dataOf(admin.post('/api/pages/2/_unpublish'));
    await schema.change('menus', setting('page_id', { required: true }));
    expect(await schema.refusal('pages', turn(false))).toContain('which is unpublished');
    await dataOf(admin.post('/api/pages/2/_publish'));
    await schema.confirm('pages', turn(false));
    expect(await statusOf(admin.patch('/api/pages/1?_draft=true', {}))).toBe(400);
    expect(await statusOf(admin.post('/api/menus', { page_id: 7 }))).toBe(400);
    await schema.change('pages', turn(true));
    expect(await dataOf(admin.get('/api/pages?_draft=true&_sort=id&fields=title'))).toEqual([
      { title: 'a2' },
      { title: 'b' },
    ]);
    for (const name of ['menus', 'pages'])
      await dataOf(admin.delete(`/api/_resources/${name}?confirm=true`));
  });
});

describe('blocks in a draft', () => {
  it('may be incomplete, keep their keys, and protect what they refer to', async () => {
    const inner = [text('title', { required: true }), { name: 'image', type: 'file' }];
    const sections = {
      name: 'sections',
      type: 'blocks',
      blocks: [{ name: 'hero', fields: inner }],
    };
    await define(admin, 'stories', [sections], withDrafts);
    const file = await upload();
    const body = { sections: [{ _type: 'hero', image: file.id }] };
    const story = await dataOf(admin.post('/api/stories?_draft=true', body));
    expect((await refusalOf(publish(story.id, 'stories'))).details).toMatchObject([
      { field: 'sections.0.title' },
    ]);
    expect((await refusalOf(admin.delete(`/api/media/${file.id}`))).code).toBe('RECORD_IN_USE');
    const whole = [{ ...story.sections[0], title: 'Hi' }];
    await edit(story.id, { sections: whole }, 'stories');
    expect((await dataOf(publish(story.id, 'stories'))).sections).toEqual(whole);
  });
});
