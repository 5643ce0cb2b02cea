import { beforeAll, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, define, refusalOf } from '../support/records';
import { keyOf, signedInUser } from '../support/users';

const server = useServer();
const { admin } = server;
const views = '/api/_shared-views';
const dashboards = '/api/_dashboards';
const only = (path, operator, value) => ({ match: 'all', conditions: [{ path, operator, value }] });
const roles = ['user'];
let ann;

const board = {
  resource: 'deals',
  name: 'Pipeline',
  kind: 'board',
  groupBy: 'stage',
  sum: 'margin',
  filter: only('stage', 'in', ['lead', 'won']),
  sort: ['-margin', 'title'],
  fields: ['margin', 'firm_id'],
  roles,
  default: true,
};
const sales = {
  name: 'Sales',
  roles,
  widgets: [
    { title: 'Deals', type: 'line', resource: 'deals', groupBy: 'created_at.month' },
    {
      title: 'Hush',
      type: 'figure',
      resource: 'deals',
      measure: { function: 'sum', path: 'margin' },
    },
    { title: 'Hush', type: 'pie', resource: 'deals', groupBy: 'firm.city' },
    { title: 'Hush', type: 'list', resource: 'firms' },
  ],
};

async function change(name, edit, query = '') {
  const definition = await dataOf(admin.get(`/api/_resources/${name}`));
  return dataOf(admin.put(`/api/_resources/${name}${query}`, edit(definition)));
}
const withField = (name, part) => (definition) => ({
  ...definition,
  fields: definition.fields.map((field) => (field.name === name ? { ...field, ...part } : field)),
});

beforeAll(async () => {
  await define(admin, 'firms', [{ name: 'city', type: 'string' }]);
  await define(admin, 'deals', [
    { name: 'title', type: 'string', sortable: true },
    { name: 'stage', type: 'enum', enumValues: ['lead', 'won'] },
    { name: 'margin', type: 'number', sortable: true },
    { name: 'firm_id', type: 'relation', relations: { resource: 'firms', type: 'many-to-one' } },
  ]);
  const permission = { role: 'user', action: 'read', fields: ['title', 'stage', 'firm_id'] };
  await dataOf(admin.put('/api/_resources/deals/permissions', [permission]));
  ann = await signedInUser(server, 'ann');
  await dataOf(admin.post(views, board));
  const thin = { resource: 'deals', name: 'Hush', roles, filter: only('margin', 'lt', 4711) };
  await dataOf(admin.post(views, thin));
  await dataOf(admin.post(views, { resource: 'deals', name: 'Hush for admins' }));
  await dataOf(admin.post(dashboards, sales));
  await dataOf(admin.post(dashboards, { name: 'Hush', roles, widgets: sales.widgets.slice(1) }));
});

it('show a viewer no name, title or value of what they may not read', async () => {
  const seen = [await dataOf(ann.get(views)), await dataOf(ann.get(dashboards))];
  expect(seen).toMatchObject([
    [{ name: 'Pipeline', groupBy: 'stage', sort: ['title'], fields: ['firm_id'] }],
    [{ name: 'Sales', widgets: [sales.widgets[0]] }],
  ]);
  expect(JSON.stringify(seen)).not.toMatch(/Hush|margin|city|firms|"value":4711/);
  expect((await dataOf(admin.get(views)))[0]).toMatchObject(board);
});

it('are changed by admins alone, and read by users alone', async () => {
  const [{ id }] = await dataOf(ann.get(views));
  expect((await ann.post(views, board)).status).toBe(403);
  expect((await ann.put(`${views}/${id}`, board)).status).toBe(403);
  expect((await ann.delete(`${views}/${id}`)).status).toBe(403);
  expect((await admin.delete(`${dashboards}/${id}`)).status).toBe(404);
  expect((await server.request('GET', dashboards)).status).toBe(401);
  const key = await keyOf(server, ann, { deals: { read: ['id'] } });
  expect((await key.get(views)).status).toBe(403);
});

it.each([
  [{ name: 'PIPELINE' }, 'name'],
  [{ roles: ['nobody'] }, 'roles'],
  [{ resource: 'nothing' }, 'resource'],
  [{ groupBy: 'title' }, 'groupBy'],
  [{ kind: 'calendar', dateField: 'title' }, 'dateField'],
  [{ filter: only('margin', 'gt', 'much') }, 'margin'],
  [{ fields: ['missing'] }, 'missing'],
])('refuse what could not be shown: %j', async (part, field) => {
  expect(await refusalOf(admin.post(views, { ...board, name: 'Other', ...part }))).toMatchObject({
    status: 400,
    details: [{ field }],
  });
});

it('tell the second of two admins, and keep one default', async () => {
  const made = await dataOf(admin.post(views, { ...board, name: 'Other' }));
  const all = await dataOf(admin.get(views));
  expect(all.filter((view) => view.default)).toEqual([made]);
  await dataOf(admin.put(`${views}/${made.id}`, { ...made, sidebar: true }));
  expect((await admin.put(`${views}/${made.id}`, made)).status).toBe(412);
  expect((await admin.delete(`${views}/${made.id}`)).status).toBe(204);
});

it('lose a role that is deleted', async () => {
  await dataOf(admin.post('/api/_roles', { name: 'temp' }));
  const { id } = await dataOf(admin.post(dashboards, { name: 'Temp', roles: ['temp', 'user'] }));
  expect((await admin.delete('/api/_roles/temp')).status).toBe(204);
  expect((await dataOf(admin.get(dashboards))).at(-1)).toMatchObject({ id, roles });
});

it('travel in the schema file', async () => {
  const file = await dataOf(admin.get('/api/_schema'));
  expect((await dataOf(admin.put('/api/_schema?prune=true', file))).steps).toEqual([]);

  const { views: listed, dashboards: _, ...bare } = file;
  expect((await dataOf(admin.put('/api/_schema', bare))).steps).toEqual([]);
  expect((await admin.put('/api/_schema?prune=true', bare)).status).toBe(409);
  await dataOf(admin.put('/api/_schema?prune=true&confirm=true', bare));
  expect(await dataOf(admin.get(views))).toEqual([]);

  const wrong = { ...file, views: [{ ...listed[0], groupBy: 'gone' }] };
  expect((await admin.put('/api/_schema', wrong)).status).toBe(400);
  const { steps } = await dataOf(admin.put('/api/_schema', file));
  expect(steps[0]).toMatchObject({
    kind: 'changeView',
    description: 'Create the view "Pipeline".',
  });
  expect(await dataOf(admin.get('/api/_schema'))).toEqual(file);
});

it('follow renamed resources, fields and values', async () => {
  await change('firms', withField('city', { name: 'town' }));
  await change('deals', withField('firm_id', { name: 'client_id' }));
  await change(
    'deals',
    (definition) => ({
      ...withField('stage', { name: 'phase', enumValues: ['new', 'won'] })(definition),
      name: 'sales',
      resolutions: [{ field: 'phase', action: 'map', from: 'lead', to: 'new' }],
    }),
    '?confirm=true',
  );
  expect((await dataOf(admin.get(views)))[0]).toMatchObject({
    resource: 'sales',
    groupBy: 'phase',
    fields: ['margin', 'client_id'],
    filter: only('phase', 'in', ['new', 'won']),
  });
  expect((await dataOf(admin.get(dashboards)))[0].widgets[2].groupBy).toBe('client.town');
});

it('wait for a removed field, and never take a new one for it', async () => {
  const without = ({ fields, ...rest }) => ({
    ...rest,
    fields: fields.filter(({ name }) => name !== 'margin'),
  });
  await change('sales', without, '?confirm=true');
  const margin = { name: 'margin', type: 'number' };
  await change('sales', (old) => ({ ...old, fields: [...old.fields, margin] }));
  const [pipeline, thin] = await dataOf(admin.get(views));
  expect(pipeline).toMatchObject({ sort: ['title'], fields: ['client_id'] });
  expect(thin.problem).toBe('A field that it needs has been removed.');
  const [dashboard] = await dataOf(admin.get(dashboards));
  await dataOf(admin.put(`${dashboards}/${dashboard.id}`, { ...dashboard, range: '7d' }));

  await change('sales', withField('margin', { name: 'other' }));
  const [removal] = await dataOf(admin.get('/api/_removed'));
  await dataOf(admin.post(`/api/_removed/${removal.id}/restore`, {}));
  expect((await dataOf(admin.get(dashboards)))[0].widgets[1]).toEqual({
    ...sales.widgets[1],
    resource: 'sales',
  });
});
