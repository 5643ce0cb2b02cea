import { describe, expect, test } from 'vitest';
import { signIn } from '../support/http';
import { useServer } from '../support/server';
import { projectRoot } from '../support/folder';
import { deployment, type Files, load } from './folder';

const header = `
import * as snapline from 'snapline';
import { z } from '${projectRoot}/node_modules/zod/index.cjs';
const { ApiPlugin, defineConfig, defineModel, defineRoutes, defineSchema, types } = snapline;`;
const file = (expression: string): string => `${header} export default ${expression};`;
const config = (text: string): Files => ({ 'snapline.config.ts': file(`defineConfig(${text})`) });

const shopPlugin = {
  'package.json': '{"dependencies": {"snapline-plugin-gift-wrap": "1"}}',
  'node_modules/snapline-plugin-gift-wrap/package.json': '{"type": "module", "main": "index.js"}',
  'node_modules/snapline-plugin-gift-wrap/index.js': `export default class {
    name = 'wrapping';
    constructor({ configProvider, logger }) {
      this.early = configProvider.get('giftWrap');
      logger.child({ component: 'Wrap' }).info('Wrapping is ready.');
    }
    init({ config }) { this.late = config.get('gift_wrap.paper.colour'); }
    provideSchemas() { return [{ name: 'ribbons', fields: { metres: { type: 'number' } } }]; }
  }`,
};

describe('a project written for another backend', () => {
  const server = useServer({
    env: { SNAPLINE__MIGRATION__AUTO: 'true', JEX__LEDGER__KEEP_DAYS: '7' },
    files: {
      ...shopPlugin,
      '.env': [
        'jex.transport=@json-express/transport-fastify',
        'jex.adapter=@json-express/adapter-postgres',
        'jex.gift_wrap.paper.colour=red',
        'JEX__GIFT_WRAP__SHEETS=3',
        'jex.gift_wrap.zip=007',
        'jex.ledger.apiKey=never-in-the-log',
      ].join('\n'),
      ...config(`{
        ledger: { tags: ['a', 'b'] },
        dev: { logging: true },
        plugins: [
          { name: 'books', settings: { ledger: { keepDays: 90, on: true, tags: [], apiKey: undefined } } },
          new ApiPlugin({
            defaultPageSize: 2,
            auth: {
              roles: ['member', 'auditor'], defaultRole: 'member', jwt: { expiresIn: 600 },
              defaultPermission: { read: true, create: ['member'] },
            },
          }),
        ],
      }`),
      'models/users.ts': file(`defineModel({
        fields: { email: types.string(), passwordHash: types.string() },
        hooks: {
          beforeCreate: ({ password, ...rest }) => (password ? { ...rest, passwordHash: 'h' + password.length } : rest),
          beforeUpdate(patch) { if (patch.password) patch.password = '$2b$10$hashed in place'; },
        },
      })`),
      'models/teas.ts': file(`defineModel({
        idType: 'integer',
        access: { create: 'admin', fields: { cost: { read: 'admin' } } },
        fields: {
          name: types.string({ required: true, searchable: true }),
          grams: types.number(), cost: types.number(),
          farm: types.relation({ target: 'farms' }),
        },
        validation: {
          create: { body: (base) => base.extend({ name: z.string().trim().min(3), grams: z.number().default(50) }) },
          update: z.object({ grams: z.number().max(500).default(1) }),
        },
        endpoints: {
          'POST /brew': {
            validation: { query: z.object({ cups: z.coerce.number() }), body: z.object({ hot: z.boolean() }) },
            handler: ({ query, body }) => ({ ...query, ...body }),
          },
        },
      })`),
      'models/run.ts': file(`defineRoutes({ endpoints: { 'POST /': { access: 'public',
        handler: async (req, res, ctx) => ({ result: await new Function('req', 'ctx', 'db', 'snapline', 'return ' + req.body.code)(req, ctx, ctx.db, snapline) }),
      } } })`),
      'data/farms.json': '[{"id": 1, "name": "Hill", "regionId": 4}]',
      'data/regions.json': '[{"id": 4, "name": "Uji"}]',
      'data/teas.json': '[{"id": 1, "name": "Green sencha", "farmId": 1, "cost": 2}]',
    },
  });
  const { admin, request } = server;
  const run = async (code: string) => {
    const { body } = await admin.post('/api/run', { code });
    return body.error ?? body.result;
  };

  test('a model relates to a data file on a fresh database, and that file to another', async () => {
    const { body } = await admin.get('/api/teas/1?populate[farm][populate][region]=true');
    expect(body.data.farm).toMatchObject({ name: 'Hill', region: { name: 'Uji' } });
    expect((await admin.get('/api/_resources/farms')).body.data.source).toBeUndefined();
  });

  test('getById and search find records, on the context and on the imported db', async () => {
    for (const db of ['db', 'snapline.db']) {
      const one = await run(`${db}.getById('teas', '1', { expand: ['farm'] })`);
      expect([one.name, one.farm.name]).toEqual(['Green sencha', 'Hill']);
      expect(await run(`${db}.getById('teas', 99)`)).toBeNull();
      expect(await run(`${db}.search('teas', { farmId: 1 }, { select: 'id' })`)).toEqual([
        { id: 1 },
      ]);
      expect(await run(`${db}.search('teas', 'sench', { select: 'id' })`)).toEqual([{ id: 1 }]);
      expect(await run(`${db}.search('teas', 'oolong')`)).toEqual([]);
      expect((await run(`${db}.search('teas')`)).code).toBe('INVALID_QUERY');
      expect((await run(`${db}.upsert('regions', { id: 4, name: 'Uji' }, { on: 'id' })`)).id).toBe(
        4,
      );
    }
  });

  test('code can ask for the schemas, the plugins and the settings', async () => {
    expect(
      await run(`[
        db.getSchema('TEAS').idType, db.hasSchema('none'), db.getSchemas().has('ribbons'),
        db.getAllSchemas().length === db.getSchemas().size, db.getPlugins().map((each) => each.name),
        db.getPlugin('none'), db.hasPlugin('books'), snapline.db.isInitialized(),
        snapline.db.getConfig().auth.tokenTtl, db.getAdapter('memory').type,
        (db.getSchema('teas').fields.length = 0, db.getSchema('teas').fields.length),
      ]`),
    ).toEqual([
      ...['integer', false, true, true, ['books', 'api', 'wrapping']],
      ...[null, true, true, 600_000, 'memory', 4],
    ]);
  });

  test("a plugin's own settings come from every source, typed, and its secrets stay out of the log", async () => {
    const get = (key: string) => run(`db.getConfig().get('${key}', 'unset')`);
    expect(await get('ledger')).toEqual({
      keepDays: 7,
      on: true,
      tags: ['a', 'b'],
      apiKey: 'never-in-the-log',
    });
    expect([await get('AUTH__EMAIL__APP_NAME'), await get('ledger.x')]).toEqual([
      'Snapline',
      'unset',
    ]);
    expect(await run("[db.getPlugin('wrapping').early, db.getPlugin('wrapping').late]")).toEqual([
      { paper: { colour: 'red' }, sheets: 3, zip: '007' },
      'red',
    ]);
    await run("ctx.logger.info('The key is ' + db.getConfig().get('ledger.api_key'))");
    await expect.poll(server.output).toContain('The key is [redacted]');
    expect(server.output()).toContain('Wrapping is ready.');
    expect(server.output()).toContain('jex.transport has no effect. Snapline has its own HTTP');
  });

  test('the default permission fills in what a model leaves out, and opens nothing else', async () => {
    const { body } = await request('GET', '/api/teas?fields=*');
    expect([body.meta.pageSize, body.data[0].name, body.data[0].cost]).toEqual([
      2,
      'Green sencha',
      undefined,
    ]);
    const { access } = (await admin.get('/api/_resources/teas')).body.data;
    expect(access).toEqual({ read: true, create: 'admin' });
    for (const name of ['users', 'ribbons', 'farms']) {
      expect((await request('GET', `/api/${name}`)).status).toBe(401);
    }
    const roles = (await admin.get('/api/_roles')).body.data.map(({ name }) => name);
    expect(roles).toEqual(expect.arrayContaining(['member', 'auditor']));
  });

  test('validation refuses and converts, but drops no value and resets none', async () => {
    const refused = await admin.post('/api/teas', { name: ' a ', cost: 'x' });
    expect([refused.status, refused.body.error.details.map(({ field }) => field)]).toEqual([
      400,
      ['name', 'cost'],
    ]);
    const { data } = (await admin.post('/api/teas', { name: ' Assam ' })).body;
    expect([data.name, data.grams]).toEqual(['Assam', 50]);
    const path = `/api/teas/${data.id}`;
    expect((await admin.patch(path, { cost: 3 })).body.data).toMatchObject({ cost: 3, grams: 50 });
    expect((await admin.patch(path, { grams: 501 })).body.error.details[0].field).toBe('grams');

    const brew = async (query: string, body: object) =>
      (await admin.post(`/api/teas/brew?${query}`, body)).body;
    expect(await brew('cups=2', { hot: true })).toEqual({ cups: 2, hot: true });
    expect((await brew('cups=x', { hot: true })).error.code).toBe('INVALID_QUERY');
    expect((await brew('cups=2', {})).error.code).toBe('VALIDATION_FAILED');
  });

  test('a user whose password a hook hashes can sign in, and the hash is not shown', async () => {
    const login = { email: 'ann@example.com', password: 'the first password' };
    const { data } = (await admin.post('/api/users', login)).body;
    expect(data).not.toHaveProperty('passwordHash');
    expect(await run(`db.getById('users', '${data.id}')`)).toMatchObject({ passwordHash: 'h18' });
    expect((await request('POST', '/auth/login', { body: login })).status).toBe(200);
    await admin.patch(`/api/users/${data.id}`, { password: 'the second password' });
    expect(await signIn(request, { ...login, password: 'the second password' })).toMatch(/^ey/);
  });

  test('x-user-payload is the verified caller, and never what the client sent', async () => {
    const body = {
      code: "snapline.evaluateAccess('admin', req.headers['x-user-payload']).allowed",
    };
    const headers = { 'x-user-payload': '{"role": "admin"}' };
    expect((await request('POST', '/api/run', { body, headers })).body.result).toBe(false);
    expect(await run(body.code)).toBe(true);
  });
});

test('jex.adapter chooses where models are kept, over the config file', async () => {
  const files = {
    ...config("{ adapter: 'json' }"),
    'models/a.ts': file('defineModel({ fields: { b: types.string() } })'),
  };
  const { declarations } = await load(files, { 'jex.adapter': '@json-express/adapter-memory' });
  expect(declarations[0].input.adapter).toBe('memory');
});

const withLedger = config("{ plugins: [{ name: 'a', settings: { ledger: { keepDays: 1 } } }] }");
const modelFile = (text: string): Files => ({ 'models/a.ts': text });

test.each([
  [{ ...withLedger, '.env': 'jex.ledger.keepDay=2' }, 'Did you mean snapline.ledger.keepDays?'],
  [{ ...withLedger, '.env': 'jex.ledger.keepDays=x' }, 'must be a number, not "x"'],
  [{ '.env': 'jex.ledger.keepDays=2' }, 'is not a setting'],
  [{ '.env': 'jex.adapter=@json-express/adapter-mongodb' }, 'is not one of postgres, memory, json'],
  [{ '.env': 'jex.id=cuid' }, 'give the config file an idGenerator'],
  [config("{ auth: { jwt: { secret: 'x' } } }"), 'new ApiPlugin({ auth })'],
  [config('{ auth: { defaultPermission: { list: true } } }'), 'defaultPermission has list'],
  [config('{ plugins: [new ApiPlugin({ auth: { password: { iterations: 9 } } })] }'), 'argon2id'],
  [config("{ plugins: [{ name: 'a', onBoot() {} }] }"), 'Start in init'],
  [config('{ plugins: [new snapline.Upload({})] }'), 'use the settings under uploads'],
  [modelFile("import { types } from '@json-express/core'; types.id();"), "Import from 'snapline'"],
  [modelFile(file('defineModel({ validation: { list: {} } })')), 'in a beforeFind hook'],
  [modelFile(file('defineModel({ validation: { create: 1 } })')), 'Standard Schema'],
])("what is wrong or left out names Snapline's way: %#", async (files, message) => {
  await expect(load(files)).rejects.toThrow(message);
});

test('a data file that does not fit its model stops the start, and loses nothing', async () => {
  const { start } = await deployment();
  const files = {
    'models/teas.ts': file('defineModel({ fields: { grams: types.number() } })'),
    'data/cups.json': '[{"size": 1}]',
  };
  await expect(
    start({ ...files, 'data/teas.json': '[{"grams": 1}, {"grams": "lots"}]' }),
  ).rejects.toThrow(/^data\/teas.json: nothing was imported.* 2.*grams[^]*first admin was made/);
  const { rows, logged } = await start({
    ...files,
    'data/teas.json': '[{"grams": 1}]',
    'data/pots.json': '[{',
  });
  expect([await rows('teas', 'grams'), await rows('cups', 'size')]).toEqual([
    [{ grams: 1 }],
    [{ size: 1 }],
  ]);
  expect(logged()).toContain('data/pots.json cannot be imported');
});
