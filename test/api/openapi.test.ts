import { copyFileSync, rmSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { Validator } from '@seriousme/openapi-schema-validator';
import Ajv from 'ajv/dist/2020';
import addFormats from 'ajv-formats';
import createClient from 'openapi-fetch';
import openapiTypescript, { astToString } from 'openapi-typescript';
import ts from 'typescript';
import { beforeAll, expect, it, onTestFinished } from 'vitest';
import { testAdmin, useServer } from '../support';
import { signUp } from '../support/accounts';
import { SoftwarePasskey } from '../support/authenticator';
import { codeFor } from '../support/second-factor';
import { projectRoot, temporaryFolder } from '../support/folder';
import { everyType, seedMusic } from '../support/music';
import { dataOf, define, relation, seed } from '../support/records';
import { keyOf, permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, request } = server;
const stranger = { get: (url) => request('GET', url) };
const documentOf = async (client) => (await client.get('/openapi.json')).body;
const values = Object.fromEntries(everyType.map(([{ name }, value]) => [name, value]));
let ann;

function operationsOf({ paths }) {
  return Object.entries<object>(paths).flatMap(([url, methods]) =>
    Object.entries(methods).map(([method, operation]) => ({ url, method, ...operation })),
  );
}

beforeAll(async () => {
  await seedMusic(admin);
  const more = [{ name: 'cover', type: 'file' }, relation('maker', 'artists')];
  await define(admin, 'samples', [...everyType.map(([field]) => field), ...more], {
    softDelete: true,
  });
  const odd = ['constructor', 'where', 'page', 'type'].map((name) => ({ name, type: 'string' }));
  for (const name of ['Query', 'user', 'Error']) await seed(admin, name, odd, [{ page: 'p' }]);

  ann = await signedInUser(server, 'ann');
  await define(admin, 'vaults', [{ name: 'combination', type: 'string' }], { exposeApi: false });
  await seed(admin, 'notes', [
    { name: 'body', type: 'string', required: true },
    { name: 'hunch', type: 'string', sortable: true },
    relation('box_id', 'vaults'),
  ]);
  const filters = [{ field: 'body', operator: 'neq', value: 'hidden' }];
  await permit(admin, 'notes', [
    { role: 'user', action: 'read', fields: ['body', 'box_id'], filters },
    { role: 'user', action: 'create', fields: ['body'] },
  ]);
});

it('gives each caller a document that a validator accepts', async () => {
  const documents = [
    await documentOf(admin),
    await documentOf(ann),
    await documentOf(stranger),
    (await admin.get('/docs/openapi.json')).body,
  ];
  for (const document of documents) {
    const validator = new Validator();
    expect(await validator.validate(document)).toEqual({ valid: true });
    expect(validator.version).toBe('3.1');

    // What the specification demands, but its JSON Schema cannot say.
    const operations = operationsOf(document);
    expect(new Set(operations.map(({ operationId }) => operationId)).size).toBe(operations.length);
    for (const { url, parameters = [] } of operations) {
      const keys = parameters.map((each) => `${each.in} ${each.name}`);
      expect(new Set(keys).size).toBe(keys.length);
      const inPath = [...url.matchAll(/\{(\w+)\}/g)].map(([, name]) => `path ${name}`);
      expect(keys.filter((key) => key.startsWith('path '))).toEqual(inPath);
    }
  }
});

it('shows a caller only what they may use, and follows a change at once', async () => {
  const callsOn = async (client, name) =>
    operationsOf(await documentOf(client))
      .filter(({ tags }) => tags.includes(name))
      .map(({ operationId }) => operationId)
      .sort()
      .join(' ');
  expect(await callsOn(ann, 'notes')).toMatch(
    /^aggregateNote createNote exportNote getNote historyOfNote listNote/,
  );
  expect(await callsOn(ann, 'notes')).not.toMatch(/update|replace|delete/);
  expect(JSON.stringify(await documentOf(ann))).not.toMatch(/hunch|album/i);
  expect(JSON.stringify(await documentOf(admin))).not.toMatch(/vault|combination/i);
  expect(JSON.stringify(await documentOf(stranger))).not.toMatch(/notes|\/api\/users/);
  const key = await keyOf(server, ann, { notes: { create: ['body'] } });
  expect(await callsOn(key, 'notes')).toBe('createNote');

  await define(admin, 'polls', [{ name: 'question', type: 'text' }]);
  expect(await callsOn(stranger, 'polls')).toBe('');
  await permit(admin, 'polls', [{ role: 'public', action: 'delete' }]);
  expect(await callsOn(stranger, 'polls')).toBe('deletePoll');
});

/** Calls the server, and checks the request's body and the answer against the caller's document. */
async function checkerFor(client) {
  const document = await documentOf(client);
  // The document allows members that it does not name. Here they would be members that it forgot.
  const closed = JSON.parse(JSON.stringify(document), (_, value) =>
    value?.type && value.properties?.id?.type && !value.properties.key?.description
      ? { additionalProperties: false, ...value }
      : value,
  );
  const ajv = addFormats(new Ajv({ strict: false, ownProperties: true }));
  ajv.addFormat('decimal', /^-?\d+(\.\d+)?$/).addSchema(closed, 'api');
  const expectFit = (pointer, value) => {
    const validate = ajv.getSchema(`api#/${pointer}/content/application~1json/schema`);
    expect(validate(value) ? [] : validate.errors, JSON.stringify(value)).toEqual([]);
  };

  return async (status, call, { id, query = '', body } = {}) => {
    const [method, template] = call.split(' ');
    const answer = await client[method](`${template.replace('{id}', id)}?${query}`, body);
    expect(answer.status, answer.text).toBe(status);
    const operation = `paths/${encodeURIComponent(template.replaceAll('/', '~1'))}/${method}`;
    const { responses } = document.paths[template][method];
    expect(responses).toHaveProperty(status < 400 ? String(status) : '4XX');
    if (status >= 400) expectFit('components/responses/Refusal', answer.body);
    else if (answer.body !== null) expectFit(`${operation}/responses/${status}`, answer.body);
    if (status < 400 && body?.constructor !== String && body) {
      expectFit(`${operation}/requestBody`, body);
    }
    return answer.body;
  };
}

it('describes the real answers about records', async () => {
  const check = await checkerFor(admin);
  const file = await check(201, 'post /api/media', { query: 'filename=a.txt', body: 'words' });
  const body = { ...values, cover: file.data.id, maker: 1 };
  const { id } = (await check(201, 'post /api/samples', { body })).data;
  await check(201, 'post /api/samples', { body: {}, query: 'populate=cover' });
  for (const query of [
    '',
    'populate=cover,maker.albums.tags',
    'fields=odd',
    '_count=false&_limit=1',
  ]) {
    await check(200, 'get /api/samples', { query });
  }
  await check(200, 'get /api/samples/{id}', { id, query: 'populate=maker' });
  await check(200, 'patch /api/samples/{id}', { id, body: { plain: null } });
  await check(200, 'put /api/samples/{id}', { id, body: { text: 'Only' } });
  await check(204, 'delete /api/samples/{id}', { id });
  await check(404, 'get /api/samples/{id}', { id });
  await check(200, 'get /api/samples/_trash');
  await check(200, 'post /api/samples/{id}/_restore', { id, body: {} });
  await check(200, 'get /api/samples/{id}/_history', { id });
  await check(400, 'post /api/albums', { body: { title: 'x' } });
  await check(200, 'get /api/Query', { query: 'page__eq=p' });
  await check(200, 'get /api/users');
  await check(201, 'post /stream/samples/_ticket');
  const operations = [{ method: 'GET', path: '/api/tags/1' }];
  await check(200, 'post /api/_batch', { body: { operations } });

  const asAnn = await checkerFor(ann);
  await asAnn(201, 'post /api/notes', { body: { body: 'shown' } });
  await asAnn(201, 'post /api/notes', { body: { body: 'hidden' } });
  expect((await asAnn(200, 'get /api/notes')).data).toHaveLength(1);
});

it('describes operators, nested writes, upserts and writes by filter', async () => {
  const check = await checkerFor(admin);
  const sample = (await check(201, 'post /api/samples', { body: {} })).data;
  const operators = { number: { $inc: 2 }, decimal: { $inc: '0.5' }, 'json.a': 1 };
  await check(200, 'patch /api/samples/{id}', { id: sample.id, body: operators });

  const body = { name: 'Nested', albums: { $create: [{ title: 'N1', tags: { $add: [1] } }] } };
  const artist = (await check(201, 'post /api/artists', { body, query: 'populate=albums' })).data;
  const [{ id }] = artist.albums;
  const patch = (status, albums, query = '') =>
    check(status, 'patch /api/artists/{id}', { id: artist.id, body: { albums }, query });
  await patch(200, { $update: [{ id, tag_ids: { $remove: [1] } }] });
  expect((await patch(200, [{ id, year: 1 }])).warnings).toHaveLength(1);
  await patch(200, [{ id, year: 1 }, { title: 'N2' }], '_deep=true');
  await patch(412, { $delete: [id] }, 'where={"name":"Other"}');

  const query = '_upsert=title';
  await check(200, 'post /api/albums', { query, body: { title: 'N1', year: { $inc: 1 } } });
  const many = await check(201, 'post /v1/albums', {
    query,
    body: [{ title: 'N1' }, { title: 'N3' }],
  });
  expect(many.meta).toEqual({ created: 1, updated: 0, unchanged: 1 });

  const where = 'where={"title":{"$in":["N1","N2","N3"]}}';
  await check(200, 'patch /api/albums', { query: where, body: { year: { $inc: 1 } } });
  await check(200, 'delete /api/albums/{id}', { id, query: '_dryRun=true' });
  await check(200, 'delete /api/albums', { query: `${where}&_dryRun=true` });
  expect(await check(200, 'delete /api/albums', { query: where })).toEqual({
    meta: { affected: 3 },
  });

  const operations = [
    { method: 'POST', path: '/api/tags', body: { name: 'brief' }, as: 'tag' },
    { method: 'DELETE', path: '/api/tags/{tag.id}' },
  ];
  await check(200, 'post /api/_batch', { body: { operations } });
});

it('describes the real answers about accounts', async () => {
  const check = await checkerFor(admin);
  const { refreshToken } = await check(200, 'post /auth/login', { body: testAdmin });
  const renewed = await check(200, 'post /auth/refresh', { body: { refreshToken } });
  await check(200, 'post /auth/logout', { body: { refreshToken: renewed.refreshToken } });
  await check(201, 'post /auth/register', { body: { ...testAdmin, email: 'new@test.example' } });
  await check(201, 'post /token', { body: { ...testAdmin, name: 'A key' } });
  await check(200, 'get /auth/me');
  await check(200, 'get /health');
});

it('describes the real answers about two-factor, passkeys and sessions', async () => {
  const { client, email, password } = await signUp(server);
  const [check, passkey] = [await checkerFor(client), new SoftwarePasskey()];
  const created = await passkey.create(await check(200, 'post /auth/passkeys/options'));
  const { data } = await check(201, 'post /auth/passkeys', { body: { credential: created } });
  const { secret } = await check(200, 'post /auth/totp/setup');
  const { recoveryCodes: codes } = await check(200, 'post /auth/totp/enable', {
    body: { code: codeFor(secret) },
  });
  const credential = await passkey.get(await check(200, 'post /auth/passkeys/login/options'));
  await check(200, 'post /auth/passkeys/login', { body: { credential, code: codes[0] } });
  const { error } = await check(401, 'post /auth/login', { body: { email, password } });
  await check(200, 'post /auth/second-factor', {
    body: { challenge: error.challenge, code: codes[1] },
  });
  for (const path of ['totp', 'passkeys', 'sessions']) await check(200, `get /auth/${path}`);
  await check(204, 'delete /auth/passkeys/{id}', { id: data.id });
  await check(204, 'delete /auth/sessions/others');
  await check(200, 'post /auth/totp/disable', { body: { code: codes[2] } });
});

it('offers only filters that the server takes', async () => {
  const { parameters } = (await documentOf(admin)).paths['/api/samples'].get;
  const sample = { ...values, id: values.uuid, cover: values.uuid, maker: 1 };
  const pairs = parameters.flatMap(({ name, schema }) => {
    const [field, operator] = name.split('__');
    if (!Object.hasOwn(sample, field)) return [];
    const value =
      schema.const ?? (/contains/.test(operator) ? [sample[field]].flat()[0] : sample[field]);
    const text = typeof value === 'object' ? JSON.stringify(value) : String(value);
    return [[name, field === 'string' ? 'a' : text]];
  });
  expect(pairs.length).toBeGreaterThan(150);
  await dataOf(admin.get(`/api/samples?${new URLSearchParams(pairs)}`));
});

it('generates a client that compiles and works', async () => {
  const folder = temporaryFolder();
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const program = path.join(folder, 'program.ts');
  const types = astToString(await openapiTypescript(await documentOf(admin)));
  writeFileSync(path.join(folder, 'api.ts'), types);
  copyFileSync(path.join(projectRoot, 'test/support/openapi-client.txt'), program);

  const compiled = ts.createProgram([program], {
    strict: true,
    skipLibCheck: true,
    types: [],
    target: ts.ScriptTarget.ES2022,
    lib: ['lib.es2022.d.ts', 'lib.dom.d.ts'],
    moduleResolution: ts.ModuleResolutionKind.Bundler,
    paths: { 'openapi-fetch': [path.join(projectRoot, 'node_modules/openapi-fetch/dist/index')] },
  });
  const sources = [program, path.join(folder, 'api.ts')].map((file) =>
    compiled.getSourceFile(file),
  );
  const problems = sources.flatMap((source) => [
    ...compiled.getSyntacticDiagnostics(source),
    ...compiled.getSemanticDiagnostics(source),
  ]);
  expect(
    problems.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, '\n')),
  ).toEqual([]);

  const { run } = await import(program);
  const headers = { authorization: `Bearer ${await server.adminToken()}` };
  expect(await run(createClient({ baseUrl: server.url, headers }))).toEqual({
    artist: 'Bo',
    status: 'live',
    listed: [
      ['Typed', 2],
      ['Dusk', 2],
    ],
    total: 2,
    deleted: 204,
    gone: 'RECORD_NOT_FOUND',
  });
}, 240_000);

it('serves the reference page and its files, under a policy', async () => {
  const { text, headers } = await request('GET', '/docs');
  expect(headers['content-security-policy']).toContain(`'nonce-${/nonce="(.+?)"/.exec(text)[1]}'`);
  const addresses = [...text.matchAll(/(?:src|href)="(\..+?)"/g)].map(([, address]) => address);
  expect(addresses).toHaveLength(2);
  for (const address of addresses) {
    const file = await request('GET', new URL(address, `${server.url}/docs`).pathname);
    expect([file.status, file.text.includes('swagger-ui')]).toEqual([200, true]);
  }
});
