import { Client, StreamableHTTPClientTransport } from '@modelcontextprotocol/client';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { useServer } from '../support';
import { outcome } from '../support/accounts';
import { dataOf, relation, seed } from '../support/records';
import { schemaEditor } from '../support/schema';

const server = useServer();
const { admin } = server;
const editor = schemaEditor(admin);
const clients = [];

async function connect(name, permissions, options = {}) {
  const { body } = await admin.post('/api/_keys', { name, permissions });
  const secret = body.key ?? body.data.key;
  const client = new Client({ name: 'test', version: '1' }, options);
  const requestInit = { headers: { authorization: `Bearer ${secret}` } };
  await client.connect(
    new StreamableHTTPClientTransport(new URL(`${server.url}/api/_mcp`), { requestInit }),
  );
  clients.push(client);
  const textOf = async (tool, input, isError) => {
    const { content, ...result } = await client.callTool({ name: tool, arguments: input });
    expect(result.isError ?? false, content[0].text).toBe(isError);
    return content[0].text;
  };
  const call = async (tool, input = {}) => JSON.parse(await textOf(tool, input, false));
  return {
    ...{ client, secret, call },
    refusal: (tool, input) => textOf(tool, input, true),
    tools: async () => (await client.listTools()).tools.map((tool) => tool.name),
    undo: ({ undo }) => call(undo.tool, undo.arguments),
    confirmed: async (tool, input) =>
      call(tool, { ...input, confirm: (await call(tool, input)).confirm }),
  };
}

let agent;
beforeAll(async () => {
  const fields = [
    { name: 'title', type: 'string', required: true, sortable: true, searchable: true },
    { name: 'total', type: 'decimal', sortable: true },
    { name: 'notes', type: 'text' },
  ];
  await seed(admin, 'orders', fields, [
    { title: 'tea', total: '1.10' },
    { title: 'jam & 100%', total: '2.20' },
  ]);
  const order = relation('order_id', 'orders', 'many-to-one', { onDelete: 'cascade' });
  await seed(admin, 'lines', [order, { name: 'qty', type: 'number' }], [{ order_id: 1, qty: 2 }]);
  agent = await connect('Assistant', undefined, { versionNegotiation: { mode: 'auto' } });
});
afterAll(() => Promise.all(clients.map((client) => client.close())));

const titles = () => editor.values('orders', 'title');

test('takes only a bearer, and one message at a time', async () => {
  const body = { jsonrpc: '2.0', id: 1, method: 'tools/list' };
  expect(outcome(await server.request('POST', '/api/_mcp', { body }))).toBe('401 UNAUTHENTICATED');
  const holder = server.as(agent.secret);
  expect(outcome(await holder.post('/api/_mcp', [body]))).toBe('400 INVALID_BODY');
  expect(outcome(await holder.get('/api/_mcp'))).toBe('405 METHOD_NOT_ALLOWED');
});

test('shows a key only what it may use, in the older protocol too', async () => {
  expect(agent.client.getProtocolEra()).toBe('modern');
  expect(await agent.tools()).toHaveLength(11);

  const reader = await connect('Reader', { orders: { read: ['title'] } });
  expect(reader.client.getProtocolEra()).toBe('legacy');
  expect(await reader.tools()).toEqual([
    ...['describe_schema', 'list_records', 'get_record', 'aggregate_records', 'record_history'],
  ]);
  const { resources } = await reader.client.listResources();
  expect(resources.map(({ uri }) => uri)).toEqual(['snapline://schema/orders']);
  const shown = JSON.stringify([
    await reader.client.readResource({ uri: resources[0].uri }),
    await reader.call('describe_schema'),
    await reader.call('describe_schema', { resource: 'orders' }),
    await reader.call('get_record', { resource: 'orders', id: 1 }),
    await reader.call('record_history', { resource: 'orders', id: 1 }),
  ]);
  expect(shown).toContain('tea');
  expect(shown).not.toMatch(/total|lines/);
  expect(
    await reader.refusal('aggregate_records', { resource: 'orders', sum: ['total'] }),
  ).toContain('FORBIDDEN');
  for (const resource of ['lines', 'nothing']) {
    expect(await reader.refusal('list_records', { resource })).toContain('You may use: orders.');
  }
  await expect(reader.call('delete_records', { resource: 'orders', ids: [1] })).rejects.toThrow(
    'not found',
  );
});

test('lists, pages and aggregates, and says what to correct', async () => {
  const query = { resource: 'orders', sort: ['-total'], fields: ['title'], limit: 1 };
  const first = await agent.call('list_records', query);
  expect(first).toMatchObject({ total: 2, records: [{ title: 'jam & 100%' }] });
  const second = await agent.call('list_records', { ...query, after: first.nextCursor });
  expect(second).toMatchObject({ records: [{ title: 'tea' }], nextCursor: null });

  const where = { 'lines.qty': { $gte: 2 }, title: { $icontains: 'E', $null: false } };
  const found = await agent.call('list_records', {
    resource: 'orders',
    where,
    populate: ['lines'],
  });
  expect(found.records).toMatchObject([{ id: 1, lines: [{ qty: 2 }] }]);
  const counted = await agent.call('list_records', {
    resource: 'orders',
    counts: ['lines'],
    timeZone: 'Asia/Tokyo',
    where: { 'created_at.day': '$now' },
  });
  expect(counted.records.map(({ _counts }) => _counts.lines)).toEqual([1, 0]);
  const sums = await agent.call('aggregate_records', {
    ...{ resource: 'orders', groupBy: ['created_at.year'], sum: ['total'], sort: ['-sum.total'] },
    ...{ having: { count: { $gt: 1 }, 'sum.total': { $gte: 3 } }, timeZone: 'Europe/Berlin' },
  });
  expect(sums.groups).toMatchObject([{ count: 2, sum: { total: '3.30' } }]);

  expect(
    await agent.refusal('list_records', { resource: 'orders', where: { titel: 'a' } }),
  ).toContain('Did you mean');
  expect(await agent.refusal('list_records', { resource: 'orders', filter: {} })).toContain(
    'filter',
  );
  const everyRecord = { resource: 'orders', values: { title: 'x' } };
  expect(JSON.parse(await agent.refusal('update_records', everyRecord)).message).toContain(
    '"all": true',
  );
});

test('keeps every digit of a number', async () => {
  const input =
    '{"resource": "orders", "records": [{"title": "x", "total": 123456789123456.12345}]}';
  const response = await fetch(`${server.url}/api/_mcp`, {
    method: 'POST',
    headers: {
      ...{ authorization: `Bearer ${agent.secret}`, 'content-type': 'application/json' },
      accept: 'application/json, text/event-stream',
    },
    body: `{"jsonrpc": "2.0", "id": 1, "method": "tools/call", "params": {"name": "create_records", "arguments": ${input}}}`,
  });
  expect(await response.text()).toContain('123456789123456.12345');
  await dataOf(admin.delete('/api/orders?title=x'));
});

describe('a write', () => {
  test("shows in history under the key's name, and is undone with its nested records", async () => {
    const records = [{ title: 'new', lines: [{ qty: 7 }] }];
    const created = await agent.call('create_records', { resource: 'orders', records });
    const [{ id }] = created.records;
    const values = { total: { $inc: 1 } };
    const updated = await agent.call('update_records', { resource: 'orders', all: true, values });
    expect(await editor.values('orders', 'total')).toEqual(['2.10', '3.20', '1']);
    const history = await dataOf(admin.get(`/api/orders/${id}/_history`));
    expect(history.map(({ actor }) => actor.keyName)).toEqual(['Assistant', 'Assistant']);

    expect(await agent.refusal('undo_write', created.undo.arguments)).toContain('STALE_RECORD');
    const other = await connect('Other');
    expect(await other.refusal('undo_write', updated.undo.arguments)).toContain('no write');
    await agent.undo(updated);
    expect(await editor.values('orders', 'total')).toEqual(['1.10', '2.20', null]);

    const later = await dataOf(admin.post('/api/lines', { order_id: id }));
    expect(await agent.refusal('undo_write', created.undo.arguments)).toContain('RECORD_IN_USE');
    await dataOf(admin.delete(`/api/lines/${later.id}`));
    const undone = await agent.undo(created);
    expect(await editor.values('lines', 'qty')).toEqual([2]);
    const redone = await agent.undo(undone);
    expect(await editor.values('lines', 'qty')).toEqual([2, 7]);
    await agent.undo(redone);
    expect(await titles()).toEqual(['tea', 'jam & 100%']);
  });

  test('cannot delete nested records, which would need no confirmation', async () => {
    const input = { resource: 'orders', id: 1, values: { title: 'x', lines: { $delete: [1] } } };
    expect(await agent.refusal('update_records', input)).toContain('CONFIRMATION_REQUIRED');
    expect([await titles(), await editor.values('lines', 'qty')]).toEqual([
      ['tea', 'jam & 100%'],
      [2],
    ]);
  });

  test('says so when the key cannot undo it', async () => {
    const writer = await connect('Writer', { lines: { create: ['qty'] } });
    const { undo, records } = await writer.call('create_records', {
      resource: 'lines',
      records: [{ qty: 1 }],
    });
    expect(undo).toContain('lack the permissions');
    await dataOf(admin.delete(`/api/lines/${records[0].id}`));
  });
});

test('a delete happens only as its dry run showed it', async () => {
  const input = { resource: 'orders', where: { title: 'tea' } };
  const shown = await agent.call('delete_records', input);
  expect(shown).toMatchObject({
    dryRun: true,
    sample: [{ id: 1, title: 'tea' }],
    wouldBe: { deleted: { orders: 1, lines: 1 } },
  });
  const { confirm } = shown;
  const other = await connect('Other');
  const attempts = [
    await agent.call('delete_records', { ...input, confirm: 'true' }),
    await agent.call('delete_records', { resource: 'orders', ids: [2], confirm }),
    await other.call('delete_records', { ...input, confirm }),
  ];
  await dataOf(admin.post('/api/lines', { order_id: 1, qty: 3 }));
  attempts.push(await agent.call('delete_records', { ...input, confirm }));
  expect(attempts.map(({ dryRun }) => dryRun)).toEqual([true, true, true, true]);
  expect(await titles()).toEqual(['tea', 'jam & 100%']);

  const deleted = await agent.call('delete_records', { ...input, confirm: attempts[3].confirm });
  expect(await titles()).toEqual(['jam & 100%']);
  await agent.undo(deleted);
  expect(await editor.values('lines', 'qty')).toEqual([2, 3]);
});

test('a schema change happens only as planned, and can be undone', async () => {
  const edit = {
    ...{ action: 'update', resource: 'orders', removeFields: ['total'] },
    changeFields: { title: { name: 'heading', required: null } },
    addFields: [{ name: 'size', type: 'number', generatedFrom: { formula: 'length(heading)' } }],
  };
  const { fields } = await editor.definitionOf('orders');
  const { confirm, steps } = await agent.call('plan_schema_change', edit);
  expect(steps[0]).toEqual({ step: 'Remove the field "total".', records: 2, dropsValues: true });
  const larger = { ...edit, removeFields: ['total', 'notes'], confirm };
  expect((await agent.call('apply_schema_change', larger)).dryRun).toBe(true);
  await dataOf(admin.post('/api/orders', { title: 'late', total: 5 }));
  const { undo } = await agent.call('apply_schema_change', { ...edit, confirm });
  expect(await editor.values('orders', 'size')).toEqual([3, 10, 4]);
  for (const call of undo) await agent.confirmed(call.tool, call.arguments);
  expect((await editor.definitionOf('orders')).fields).toEqual(fields);
  expect(await editor.values('orders', 'total')).toEqual(['1.10', '2.20', '5']);

  const emptied = { action: 'update', resource: 'orders', removeFields: ['notes'] };
  const harmless = await agent.call('plan_schema_change', emptied);
  await dataOf(admin.patch('/api/orders/1', { notes: 'new' }));
  expect(
    await agent.call('apply_schema_change', { ...emptied, confirm: harmless.confirm }),
  ).toMatchObject({ dryRun: true, next: expect.stringContaining('did not fit') });

  const blocked = await agent.call('plan_schema_change', {
    ...{
      action: 'update',
      resource: 'orders',
      changeFields: { title: { type: 'number', searchable: null } },
    },
  });
  expect(blocked).toMatchObject({ blocked: true, steps: [{ blockedBy: 3 }, {}] });
  expect(blocked).not.toHaveProperty('confirm');
});

test('a key that may only draft leaves the live records alone', async () => {
  await seed(admin, 'pages', [{ name: 'title', type: 'string' }], [{ title: 'old' }], {
    drafts: true,
  });
  const author = await connect('Author', { pages: { read: ['title'], draft: ['title'] } });
  const input = { resource: 'pages', id: 1, values: { title: 'new' } };
  expect(await author.refusal('update_records', input)).toContain('FORBIDDEN');
  await author.call('update_records', { ...input, draft: true });
  const { record } = await author.call('get_record', { resource: 'pages', id: 1, draft: true });
  expect([record.title, await editor.values('pages', 'title')]).toEqual(['new', ['old']]);
});

test('answers are bounded, and what they leave out can still be read', async () => {
  const addFields = [
    { name: 'body', type: 'text' },
    { name: 'lead', type: 'text' },
  ];
  await agent.confirmed('apply_schema_change', { action: 'create', resource: 'books', addFields });
  const long = 'ab'.repeat(30_000);
  const books = Array.from({ length: 60 }, (_, at) => ({
    lead: 'x'.repeat(1_500),
    body: at ? '' : long,
  }));
  await dataOf(admin.post('/api/books', books));

  const records = [];
  for (let after, pages = 0; after !== null && pages < 5; pages++) {
    const page = await agent.call('list_records', { resource: 'books', limit: 100, after });
    expect(JSON.stringify(page).length).toBeLessThan(51_000);
    records.push(...page.records);
    after = page.nextCursor;
  }
  expect(new Set(records.map(({ id }) => id)).size).toBe(60);
  const { id, _omitted } = records.find((record) => !('body' in record));
  expect(_omitted).toEqual({ body: 60_002 });
  let text = '';
  for (let offset = 0; offset !== null;) {
    const part = await agent.call('get_record', {
      resource: 'books',
      id,
      part: { field: 'body', offset },
    });
    [text, offset] = [text + part.text, part.nextOffset];
  }
  expect(text).toBe(long);
});
