import { afterAll, beforeAll, expect, test } from 'vitest';
import { startServer } from '../support';
import { dataOf, relation, seed } from '../support/records';
import { schemaEditor } from '../support/schema';
import { permit, signedInUser } from '../support/users';

let statements = 0;
const server = await startServer({ onStatement: () => statements++ });
afterAll(() => server.close());
const { admin } = server;
const { values } = schemaEditor(admin);
const ann = await signedInUser(server, 'ann');

async function call(name, input) {
  const body = { jsonrpc: '2.0', id: 1, method: 'tools/call', params: { name, arguments: input } };
  const { text } = await ann.post('/api/_mcp', body, {
    accept: 'application/json, text/event-stream',
  });
  return JSON.parse(JSON.parse(/\{.*\}/s.exec(text)[0]).result.content[0].text);
}

async function remove(ids) {
  const input = { resource: 'boxes', ids };
  const { confirm } = await call('delete_records', input);
  return (await call('delete_records', { ...input, confirm })).undo.arguments;
}

const ids = Array.from({ length: 40 }, (_, at) => at + 1);
const open = [{ field: 'shelf.open', operator: 'eq', value: true }];

beforeAll(async () => {
  await seed(admin, 'shelves', [{ name: 'open', type: 'boolean' }], [{ open: true }]);
  const fields = [
    { name: 'code', type: 'string', unique: true },
    relation('shelf_id', 'shelves', 'many-to-one'),
    relation('twin_id', 'boxes', 'many-to-one'),
  ];
  await seed(
    admin,
    'boxes',
    fields,
    ids.map((id) => ({ code: `b${id}`, shelf_id: 1 })),
  );
  const box = relation('box_id', 'boxes', 'many-to-one', { onDelete: 'cascade' });
  await seed(
    admin,
    'things',
    [box],
    ids.map((box_id) => ({ box_id })),
  );
  await seed(
    admin,
    'lists',
    [relation('box_ids', 'boxes', 'many-to-many')],
    [{ box_ids: ids.toReversed() }],
  );
  await permit(admin, 'boxes', [
    { role: 'user', action: 'read' },
    { role: 'user', action: 'delete', filters: open },
    {
      role: 'user',
      action: 'create',
      checks: [...open, { field: 'code', operator: 'neq', value: 'b40' }],
    },
  ]);
});

test('undoing a delete takes as many statements for many records as for two', async () => {
  const counts = [];
  for (const size of [2, 2, 39]) {
    const undo = await remove(ids.slice(0, size));
    statements = 0;
    expect(await call('undo_write', undo)).toMatchObject({ restored: size });
    counts.push(statements);
    expect(await values('things', 'box_id')).toEqual(ids);
    expect(await values('lists', 'box_ids')).toEqual([ids.toReversed()]);
  }
  // Background work of the server can add a few.
  expect(counts[2]).toBeLessThan(counts[1] + 10);
});

test('records that link to each other come back together', async () => {
  await dataOf(admin.patch('/api/boxes/1', { twin_id: 2 }));
  await dataOf(admin.patch('/api/boxes/2', { twin_id: 1 }));
  expect(await call('undo_write', await remove([1, 2, 3]))).toMatchObject({ restored: 3 });
  expect((await values('boxes', 'twin_id')).slice(0, 3)).toEqual([2, 1, null]);
});

test('one record that may not or cannot come back stops them all', async () => {
  const checked = await remove([39, 40]);
  expect((await call('undo_write', checked)).message).toContain('would fail a check');

  const undo = await remove([37, 38]);
  await dataOf(admin.post('/api/boxes', { code: 'b38' }));
  expect((await call('undo_write', undo)).message).toMatch(/cannot come back.*code/);
  await dataOf(admin.patch('/api/shelves/1', { open: false }));
  expect((await call('undo_write', undo)).message).toContain('You may not delete');
  expect(await values('boxes', 'id')).toEqual([...ids.slice(0, 36), 41]);
});
