import { afterAll, expect, it } from 'vitest';
import type { Extensions } from 'snapline';
import { startServer } from '../support';
import { dataOf, define, idsOf, refusalOf, relation } from '../support/records';
import { defineTeams } from '../support/teams';
import { openNewsroom, text } from './newsroom';

const heard: string[] = [];
const ticks: Date[] = [];
const extensions: Extensions = {
  resources: [
    {
      name: 'posts',
      hooks: {
        beforeCreate: (payload, { restoring }) =>
          restoring ? payload : { ...payload, body: `${payload.body ?? ''}!` },
        afterCreate: ({ title }) => void heard.push(`created ${title}`),
        afterUpdate: ({ title }) => void heard.push(`updated ${title}`),
        afterDelete: ({ title }) => void heard.push(`deleted ${title}`),
      },
    },
  ],
  schedules: {
    nightly: { cron: '0 3 * * *', timeZone: 'Asia/Tokyo', run: ({ dueAt }) => ticks.push(dueAt) },
  },
};
const server = await startServer({ extensions });
afterAll(() => server.close());
const { admin, app } = server;
const { editor, writer, visit } = await openNewsroom(server);

it('runs hooks once, on publishing, and works through the local API', async () => {
  const { id } = await app.db.as(writer.id).drafts.create('posts', { title: 'Local', body: 'hi' });
  expect([heard, await app.db.count('posts')]).toEqual([[], 0]);
  await expect(app.db.as(writer.id).drafts.publish('posts', Number(id))).rejects.toThrow('may not');
  await app.db.drafts.publish('posts', Number(id));
  await app.db.drafts.update('posts', Number(id), { title: 'Local again' });
  await app.db.drafts.publish('posts', Number(id));
  expect(await dataOf(visit(`/api/posts/${id}?fields=body`))).toEqual({ body: 'hi!' });
  await app.db.drafts.unpublish('posts', Number(id));
  await app.db.drafts.publish('posts', Number(id));
  expect(heard.slice(0, 2)).toEqual(['created Local', 'updated Local again']);
  expect(heard).not.toContain('deleted Local again');
  expect(await dataOf(visit(`/api/posts/${id}?fields=body`))).toEqual({ body: 'hi!' });
});

it('reads, saves and publishes drafts in GraphQL', async () => {
  const ask = async (client, query, path = '/graphql?_draft=true') =>
    (await client.post(path, { query })).body;
  const created = await ask(
    writer,
    'mutation { createPost(input: {code: "g"}) { id title _status } }',
  );
  expect(created).toMatchObject({ data: { createPost: { title: null, _status: 'draft' } } });
  const { id } = created.data.createPost;
  expect(await ask(editor, `{ post(id: ${id}) { id } }`, '/graphql')).toEqual({
    data: { post: null },
  });
  expect(await ask(writer, '{ posts(filter: {_status: {eq: draft}}) { id } }')).toEqual({
    data: { posts: [{ id }] },
  });
  const publish = `publishPost(id: ${id}) { _status }`;
  expect((await ask(writer, `mutation { ${publish} }`)).errors[0].message).toContain('publishPost');
  const both = `mutation { updatePost(id: ${id}, input: {title: "G"}) { id } ${publish} }`;
  expect((await ask(editor, both)).data.publishPost).toEqual({ _status: 'published' });
});

it('describes drafts to those who may use them, and exports them on request', async () => {
  const { paths } = (await writer.get('/openapi.json')).body;
  expect(Object.keys(paths['/api/posts/{id}'])).toEqual(['get', 'patch', 'delete']);
  expect([!!paths['/api/posts/{id}/_draft'], !!paths['/api/posts/{id}/_publish']]).toEqual([
    true,
    false,
  ]);
  expect((await visit('/openapi.json')).text).not.toContain('_draft');

  await dataOf(writer.post('/api/tags?_draft=true', { name: 'secret' }));
  const path = '/api/tags/_export?fields=name&_sort=id&format=ndjson';
  expect((await writer.get(path)).text).not.toContain('secret');
  const file = (await writer.get(`${path}&fields=_status&_draft=true`)).text;
  expect(file).toContain('{"name":"secret","_status":"draft"}');
  expect((await visit(`${path}&_draft=true`)).status).toBe(401);
  const imported = await admin.post('/api/_import?filename=tags.ndjson&mode=append', file);
  expect(imported.body.data.resources).toEqual([{ name: 'tags', imported: 3 }]);
  expect(await idsOf(visit('/api/tags?name=secret'))).toEqual([]);
});

it("keeps a tenant's drafts to its members, and drops them with the tenant", async () => {
  await defineTeams(admin);
  const org = {
    ...relation('org_id', 'orgs', 'many-to-one', { onDelete: 'cascade' }),
    required: true,
  };
  const [member, owner] = [{ member: true }, { member: ['owner'] }];
  await define(admin, 'memos', [text('title'), org, relation('label_id', 'labels')], {
    drafts: true,
    tenant: { via: 'org_id' },
    access: { read: member, draft: member, create: owner, update: owner },
  });
  const [ours, theirs] = await dataOf(admin.post('/api/orgs', [{}, {}]));
  await dataOf(
    admin.post('/api/memberships', [
      { org_id: ours.id, user_id: editor.id, role: 'owner' },
      { org_id: ours.id, user_id: writer.id, role: 'viewer' },
    ]),
  );
  const label = await dataOf(admin.post('/api/labels', { org_id: theirs.id }));
  const save = (client, values) => client.post('/api/memos?_draft=true', values);
  await dataOf(save(admin, { org_id: theirs.id }));
  const { id } = await dataOf(save(writer, { org_id: ours.id }));
  expect((await save(writer, { org_id: theirs.id })).status).toBe(400);
  const crossing = await refusalOf(save(admin, { org_id: ours.id, label_id: label.id }));
  expect(crossing.message).toContain('another tenant');
  expect(await idsOf(editor.get('/api/memos?_draft=true'))).toEqual([id]);
  expect((await writer.post(`/api/memos/${id}/_publish`)).status).toBe(403);
  await dataOf(editor.post(`/api/memos/${id}/_publish`));
  await dataOf(admin.delete(`/api/orgs/${theirs.id}`));
  expect(await idsOf(admin.get('/api/memos?_draft=true'))).toEqual([id]);
});

it('runs a scheduled job once when it is due, and then waits for its next turn', async () => {
  const nextAt = async () =>
    (await server.sql('select next_at from snapline.schedules'))[0].next_at;
  const planned = await nextAt();
  expect(planned.toISOString()).toMatch(/T18:00:00/);
  await app.jobs.drain();
  expect(ticks).toEqual([]);
  await server.sql("update snapline.schedules set next_at = next_at - interval '3 days'");
  await Promise.all([app.jobs.drain(), app.jobs.drain()]);
  await expect.poll(() => ticks).toEqual([new Date(planned.getTime() - 3 * 86_400_000)]);
  expect(await nextAt()).toEqual(planned);
});
