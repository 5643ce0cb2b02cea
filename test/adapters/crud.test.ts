import { describe, expect, test } from 'vitest';
import { crudAdapter, runAdapterComplianceTests } from '../../lib';
import { useServer } from '../support/server';

/** The text of a class in next-crud's shape. It makes integer ids itself, and gives two records a page. */
const source = `class {
  tables = {};
  calls = [];
  lastId = 0;
  rows(model) { return (this.tables[model] ??= new Map()); }
  async connect() { this.calls.push('connect'); }
  parseQuery(model, query) { return { from: query.skip ?? 0 }; }
  async getAll(model, { from }) { return structuredClone([...this.rows(model).values()].slice(from, from + 2)); }
  async getPaginationData(model) { return { total: this.rows(model).size }; }
  async getOne(model, id) { return structuredClone(this.rows(model).get(id) ?? null); }
  async create(model, data) {
    if (data.name === 'Taken') throw new Error('E11000');
    if (data.name === 'Twin') throw this.duplicate(model, 'name');
    const record = { ...data, id: data.id ?? ++this.lastId };
    this.rows(model).set(record.id, record);
    return record;
  }
  async update(model, id, data) { return Object.assign(this.rows(model).get(id), data); }
  async delete(model, id) { this.rows(model).delete(id); }
  handleError(error) {
    if (error.message === 'E11000') throw Object.assign(new Error('That name is taken.'), { statusCode: 409 });
  }
}`;
const Source = new Function(`return ${source}`)();

test("an adapter in next-crud's shape passes the compliance suite", async () => {
  expect((await runAdapterComplianceTests(() => new Source())).length).toBeGreaterThan(10);
});

test("so does one in JSONExpress's shape", async () => {
  const inner = new Source();
  const adapter = {
    getAll: (model: string) => structuredClone([...inner.rows(model).values()]),
    ...Object.fromEntries(
      ['create', 'update', 'delete'].map((name) => [name, inner[name].bind(inner)]),
    ),
  };
  expect((await runAdapterComplianceTests(() => adapter as never)).length).toBeGreaterThan(10);
  expect(() => crudAdapter({} as never)).toThrow('needs an object with getAll');
});

describe('in a project', () => {
  const { admin, adminToken, request } = useServer({
    env: { SNAPLINE__MIGRATION__AUTO: 'true' },
    files: {
      'store.ts': `import { UniqueConstraintError } from 'snapline'; const Source = ${source};
        export const plain = new Source();
        export const described = Object.assign(new Source(), {
          duplicate: (...names) => new UniqueConstraintError(...names),
          getModels: () => ['Pet', 'Odd'],
          mapModelsToRouteNames: () => ({ Pet: 'pets' }),
          getModelsJsonSchema: () => ({ definitions: { Pet: { required: ['name'], properties: {
            id: { type: 'integer' }, name: { type: 'string' }, age: { type: ['integer', 'null'] },
            updatedAt: { type: 'string', format: 'date-time' }, keeper: { $ref: '#/definitions/User' },
          } } } }),
        });`,
      'snapline.config.ts': `import { described } from './store'; export default { adapters: { zoo: described } };`,
      'models/toys.ts': `import { crudAdapter, defineModel, types } from 'snapline'; import { described, plain } from '../store';
        export default defineModel({
          adapter: crudAdapter(plain, { timestamps: false }),
          fields: { name: types.string(), pet: types.relation({ target: 'pets' }) },
          endpoints: { 'GET /stored': () => ({ pets: [...described.rows('Pet').values()], calls: described.calls }) },
        });`,
    },
  });
  const stored = async () => (await admin.get('/api/toys/stored')).body;

  test('its models become resources, which are filtered and sorted over all of its pages', async () => {
    const pets = ['Rex', 'Bo', 'Al', 'Cy', 'Di'].map((name, age) => ({ name, age }));
    expect((await admin.post('/api/pets', pets)).status).toBe(201);
    const { body } = await admin.get('/api/pets?age__gte=1&_sort=-name&fields=id,name&_limit=3');
    expect([body.meta.total, body.data.map(({ name }) => name)]).toEqual([4, ['Di', 'Cy', 'Bo']]);
    await admin.patch('/api/pets/1', { age: 9 });
    expect((await admin.delete('/api/pets/5')).status).toBe(204);
    const { pets: rows, calls } = await stored();
    expect([rows.length, rows[0], calls]).toEqual([
      4,
      { id: 1, name: 'Rex', age: 9, updatedAt: expect.any(String) },
      ['connect'],
    ]);
    const { data } = (await admin.get('/api/_adapters')).body;
    expect(data.find(({ name }) => name === 'zoo').problems).toEqual([
      'Odd is left out, because it has no JSON Schema with an id.',
      'Pet.keeper is left out, because it holds related records.',
    ]);
  });

  test('a model can be kept in one that has no schema, and relate to another', async () => {
    const { body } = await admin.post('/api/toys?populate=pet', { name: 'Ball', petId: 2 });
    expect(body.data.pet.name).toBe('Bo');
  });

  test('a stale If-Match is refused although the adapter keeps no times', async () => {
    const { body, headers } = await admin.post('/api/toys', { name: 'Rope' });
    const rename = async (name: string) => {
      const call = {
        token: await adminToken(),
        headers: { 'if-match': headers.etag },
        body: { name },
      };
      return (await request('PATCH', `/api/toys/${body.data.id}`, call)).status;
    };
    expect([await rename('Cord'), await rename('String')]).toEqual([200, 412]);
  });

  test('a duplicate that the adapter reports by name is a 400 on that field', async () => {
    const { error } = (await admin.post('/api/pets', { name: 'Twin' })).body;
    expect([error.code, error.details[0].field]).toEqual(['UNIQUE_VIOLATION', 'name']);
  });

  test("a batch that the adapter refuses is undone, and has the adapter's own error", async () => {
    const before = await stored();
    const { status, body } = await admin.post('/api/_batch', {
      operations: [
        { method: 'PATCH', path: '/api/pets/1', body: { name: 'Max' } },
        { method: 'DELETE', path: '/api/pets/3' },
        { method: 'POST', path: '/api/pets', body: [{ name: 'New' }, { name: 'Taken' }] },
      ],
    });
    expect([status, body.error.message]).toEqual([409, expect.stringContaining('name is taken')]);
    expect(await stored()).toEqual(before);
  });
});
