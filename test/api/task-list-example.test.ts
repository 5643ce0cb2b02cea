import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf } from '../support/records';
import { permit } from '../support/users';

const { admin, request, as } = useServer();

async function signUp(name) {
  const { body } = await request('POST', '/auth/register', {
    body: { email: `${name}@test.example`, password: 'a long password' },
  });
  return { ...as(body.accessToken), id: body.user.id };
}

it('works as docs/permissions.md says', async () => {
  const page = readFileSync(new URL('../../docs/permissions.md', import.meta.url), 'utf8');
  const blocks = page.slice(page.indexOf('## Example')).matchAll(/```json\n(.*?)```/gs);
  const [lists, tasks, listRules, taskRules] = [...blocks].map(([, text]) => JSON.parse(text));
  for (const definition of [lists, tasks]) await dataOf(admin.post('/api/_resources', definition));
  await permit(admin, 'lists', listRules);
  await permit(admin, 'tasks', taskRules);
  const [ann, bob, eve] = [await signUp('ann'), await signUp('bob'), await signUp('eve')];

  const list = await dataOf(ann.post('/api/lists', { name: 'Trip', members: [bob.id] }));
  expect(list.owner_id).toBe(ann.id);
  const task = `/api/tasks/${(await dataOf(bob.post('/api/tasks', { title: 'Tickets', list_id: list.id }))).id}`;
  expect((await bob.patch(task, { done: true })).status).toBe(200);
  expect((await bob.patch(task, { title: 'Mine' })).status).toBe(403);
  expect((await bob.delete(task)).status).toBe(403);
  expect((await eve.get('/api/tasks')).body.meta.total).toBe(0);
  expect((await eve.get(task)).status).toBe(404);
  expect((await eve.post('/api/tasks', { title: 'Spam', list_id: list.id })).status).toBe(400);
  expect(await dataOf(ann.get(`${task}?fields=title,done`))).toEqual({
    title: 'Tickets',
    done: true,
  });
  expect((await ann.delete(task)).status).toBe(204);
});
