import { afterAll, beforeAll, expect, test } from 'vitest';
import { startServer } from '../support';
import { dataOf } from '../support/records';
import { removing, schemaEditor, setting } from '../support/schema';
import { permit, signedInUser } from '../support/users';

const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const { change, confirm, refusal, definitionOf } = schemaEditor(admin);
const text = (name) => ({ name, type: 'string' });
const idsIn = async (client, path) => (await dataOf(client.get(path))).map(({ id }) => id);
const newest = async (client = admin) => (await dataOf(client.get('/api/_activity')))[0].id;
const undo = (entry, client = admin) => client.post(`/api/_activity/${entry}/_undo`);
const deals = () => dataOf(admin.get('/api/deals?fields=id,title,firm_id'));
let ann;

beforeAll(async () => {
  ann = await signedInUser(server, 'ann');
  const define = (definition) =>
    dataOf(admin.post('/api/_resources', { idType: 'integer', ...definition }));
  await define({ name: 'firms', fields: [text('name'), text('city')] });
  await define({
    name: 'deals',
    displayTemplate: '{title} ({firm.name})',
    displaySubtitle: '{firm.city} · {amount}',
    sidebar: { group: 'Sales', icon: 'handshake', order: 1 },
    fields: [
      text('title'),
      { name: 'amount', type: 'decimal', format: { style: 'currency', currency: 'EUR' } },
      {
        name: 'stage',
        type: 'enum',
        enumValues: ['new', 'won'],
        enumOptions: [{ value: 'won', label: 'Won', color: 'green' }],
      },
      { name: 'firm_id', type: 'relation', relations: { resource: 'firms', type: 'many-to-one' } },
    ],
  });
  await dataOf(admin.post('/api/firms', [{ name: 'Acme' }, { name: 'Bolt' }]));
  await dataOf(
    admin.post(
      '/api/deals',
      [1, 2].map((id) => ({ title: `D${id}`, firm_id: id })),
    ),
  );
  await permit(
    admin,
    'deals',
    ['read', 'create', 'update', 'delete'].map((action) => ({ role: 'user', action })),
  );
});

test('a whole delete is undone, with the links that it released', async () => {
  const before = await deals();
  const operations = [1, 2].map((id) => ({ method: 'DELETE', path: `/api/firms/${id}` }));
  await dataOf(admin.post('/api/_batch', { operations }));
  expect(await idsIn(admin, '/api/firms/_deleted')).toEqual([2, 1]);
  expect((await ann.get('/api/firms/_deleted')).status).toBe(403);
  const entry = await newest();
  expect((await undo(entry, ann)).status).toBe(404);
  expect((await undo(entry)).status).toBe(204);
  expect(await deals()).toEqual(before);
  expect(await idsIn(admin, '/api/firms/_deleted')).toEqual([]);
  expect((await undo(entry)).status).toBe(412);
  expect((await undo('nonsense')).status).toBe(404);
});

test('an undo is all or nothing, and never overwrites a later change', async () => {
  const before = await deals();
  const operations = [
    { method: 'PATCH', path: '/api/deals/1', body: { title: 'Mine' } },
    { method: 'POST', path: '/api/deals', body: { title: 'New' } },
    { method: 'DELETE', path: '/api/deals/2' },
  ];
  await dataOf(ann.post('/api/_batch', { operations }));
  const entry = await newest(ann);
  await admin.patch('/api/deals/1', { title: 'Later' });
  const [later, changed] = [await newest(), await deals()];
  expect((await undo(entry, ann)).status).toBe(412);
  expect(await deals()).toEqual(changed);
  expect((await undo(later)).status).toBe(204);
  expect((await undo(entry, ann)).status).toBe(204);
  expect(await deals()).toEqual(before);
});

test('a reader is shown no placeholder that leads to what they may not read', async () => {
  const shown = async () =>
    (await dataOf(ann.get('/api/_abilities'))).find((each) => each.definition.name === 'deals')
      .definition;
  const { displayTemplate, displaySubtitle, fields } = await shown();
  expect([displayTemplate, displaySubtitle]).toEqual(['{title}', '{amount}']);
  expect(fields.at(-1)).toMatchObject({ type: 'number', unreadableTarget: true });
  await permit(admin, 'firms', [{ role: 'user', action: 'read', fields: ['name'] }]);
  expect(await shown()).toMatchObject({
    displayTemplate: '{title} ({firm.name})',
    displaySubtitle: '{amount}',
    sidebar: { group: 'Sales' },
  });
});

test('options that cannot be shown are refused', async () => {
  expect(await refusal('deals', (deal) => void (deal.displayTemplate = '{firm.nme}'))).toMatch(
    /\{firm\.nme\} in displayTemplate must name a field/,
  );
  expect(await refusal('deals', setting('title', { format: { style: 'percent' } }))).toMatch(
    /only a number or a decimal/,
  );
  expect(await refusal('deals', setting('stage', { enumOptions: [{ value: 'x' }] }))).toMatch(
    /not one of its enumValues/,
  );
  expect(await refusal('deals', setting('title', { inline: true }))).toMatch(/only a many-to-one/);
});

test('templates follow renames, and what describes a field or a value goes with it', async () => {
  await change('firms', setting('name', { name: 'brand' }));
  await change('deals', setting('firm_id', { name: 'client_id' }));
  await confirm('firms', removing('city'));
  await change('deals', setting('stage', { enumValues: ['new'] }));
  await change('deals', setting('amount', { type: 'string' }));
  const { displayTemplate, displaySubtitle, fields } = await definitionOf('deals');
  expect([displayTemplate, displaySubtitle]).toEqual(['{title} ({client.brand})', '{amount}']);
  expect([fields[1].format, fields[2].enumOptions]).toEqual([undefined, undefined]);
});
