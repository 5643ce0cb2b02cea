import { buildClientSchema, getIntrospectionQuery, printSchema, validateSchema } from 'graphql';
import { auditServer } from 'graphql-http';
import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { answerTo, ask, errorOf } from '../support/graphql';
import { everyType, seedMusic } from '../support/music';
import { dataOf, define, relation, seed } from '../support/records';
import { keyOf, permit, signedInUser } from '../support/users';

const server = useServer();
const { admin, request } = server;
const stranger = { post: (path, body) => request('POST', path, { body }) };
const titles = (albums) => albums.map(({ title }) => title).join(' ');

async function schemaOf(client) {
  const schema = buildClientSchema(await answerTo(client, getIntrospectionQuery()));
  expect(validateSchema(schema)).toEqual([]);
  return schema;
}

const sdlOf = async (client) => printSchema(await schemaOf(client));

beforeAll(() => seedMusic(admin));

describe('the protocol', () => {
  it.each(['a stranger', 'an admin'])('passes the graphql-http audit for %s', async (who) => {
    const token = who === 'an admin' && (await server.adminToken());
    const fetchFn = (url, init = {}) =>
      fetch(url, {
        ...init,
        headers: { ...init.headers, ...(token && { authorization: `Bearer ${token}` }) },
      });
    const results = await auditServer({ url: `${server.url}/graphql`, fetchFn });
    const failed = results.filter(({ status }) => status !== 'ok');
    expect(failed.map(({ name, reason }) => `${name}: ${reason}`)).toEqual([]);
    expect(results.length).toBeGreaterThan(50);
  });

  it('reads by GET and from a plain document, and never writes by GET', async () => {
    const get = (query) => admin.get(`/graphql?${new URLSearchParams(query)}`);
    const query = 'query ($id: ID!) { album(id: $id) { title } }';
    expect((await get({ query, variables: '{"id":1}' })).body.data.album.title).toBe('Dawn');
    const plain = { 'content-type': 'application/graphql' };
    expect((await admin.post('/graphql', '{ tagsCount }', plain)).body.data.tagsCount).toBe(2);

    const { status, body } = await get({ query: 'mutation { deleteTag(id: 2) { id } }' });
    expect([status, body.errors[0].extensions.code]).toEqual([405, 'METHOD_NOT_ALLOWED']);
  });

  it.each([
    ['a form', 'query={__typename}', { 'content-type': 'application/x-www-form-urlencoded' }],
    ['plain text', '{"query": "{__typename}"}', { 'content-type': 'text/plain' }],
    ['a list of operations', [{ query: '{__typename}' }], {}],
    ['broken JSON', '{"query', {}],
  ])('refuses %s', async (_, body, headers) => {
    const answer = await admin.post('/graphql', body, headers);
    expect([answer.status, answer.body.errors[0].extensions.code]).toEqual([400, 'INVALID_BODY']);
  });

  it("refuses a bad token in GraphQL's form", async () => {
    const { status, body, headers } = await server.as('x').post('/graphql', { query: '{a}' });
    expect(status).toBe(403);
    expect(body.errors[0].extensions).toEqual({
      code: 'TOKEN_INVALID',
      traceId: headers['x-trace-id'],
    });
  });

  it('serves the explorer and its files to a browser, under a policy', async () => {
    const page = await request('GET', '/graphql', { headers: { accept: 'text/html,*/*' } });
    const nonce = /nonce="(.+?)"/.exec(page.text)[1];
    expect(page.headers['content-security-policy']).toMatch(/^default-src 'none'; [^,]+$/);
    expect(page.headers['content-security-policy']).toContain(`script-src 'nonce-${nonce}';`);

    const script = await fetch(`${server.url}/graphql/explorer.js`);
    expect(await script.text()).toContain('renderYogaGraphiQL');
    const headers = { 'if-none-match': script.headers.get('etag') };
    expect((await request('GET', '/graphql/explorer.js', { headers })).status).toBe(304);
  });
});

describe('reading', () => {
  it('gets one record with its relations both ways, or null', async () => {
    const query = `{
      album(id: 1) { id title status artist_id artist { name albums { title } } tag_ids tags { name } }
      lost: album(id: 4) { artist { name } tags { name } }
      missing: album(id: 99) { id }
      impossible: album(id: "x") { id }
    }`;
    expect(await answerTo(admin, query)).toEqual({
      album: {
        id: '1',
        title: 'Dawn',
        status: 'live',
        artist_id: '1',
        artist: { name: 'Ada', albums: [{ title: 'Dawn' }, { title: 'Noon' }] },
        tag_ids: ['2', '1'],
        tags: [{ name: 'folk' }, { name: 'jazz' }],
      },
      lost: { artist: null, tags: [] },
      missing: null,
      impossible: null,
    });
  });

  it.each([
    ['filter: {year: {gte: 2000, lt: 2010}}', 'Noon'],
    ['filter: {year: {neq: 1999}}', 'Noon Dusk Lost'],
    ['filter: {year: {eq: null}}', 'Lost'],
    ['filter: {year: {is_null: false}, status: {in: [live]}}', 'Dawn Dusk'],
    ['filter: {id: {in: []}}', ''],
    ['filter: {status: {starts_with: "dr"}}', 'Noon Lost'],
    ['filter: {_or: [{title: {like: "N%"}}, {_not: {year: {gt: 0}}}]}', 'Noon Lost'],
    ['filter: {artist: {name: {neq: "Ada"}}}', 'Dusk Lost'],
    ['filter: {artist: {id: {is_null: true}}}', 'Lost'],
    ['filter: {artist: {albums: {some: {title: {eq: "Noon"}}}}}', 'Dawn Noon'],
    ['filter: {tags: {none: {name: {eq: "folk"}}}}', 'Noon Dusk Lost'],
    ['filter: {tags: {some: {}, every: {name: {eq: "jazz"}}}}', 'Noon'],
    ['filter: {tag_ids: {eq: 2}}', 'Dawn'],
    ['search: "du"', 'Dusk'],
    ['sort: year_DESC', 'Dusk Noon Dawn Lost'],
    ['sort: [year_ASC_NULLS_FIRST, title_ASC], limit: 2, offset: 0', 'Lost Dawn'],
    ['sort: title_ASC, offset: 3, filter: null, limit: null', 'Noon'],
  ])('lists albums(%s)', async (args, expected) => {
    expect(titles((await answerTo(admin, `{ albums(${args}) { title } }`)).albums)).toBe(expected);
  });

  it('counts, and pages by cursor', async () => {
    const query = `query ($after: String) {
      albumsCount(filter: {status: {eq: live}})
      albumsPage(sort: title_ASC, limit: 3, after: $after) { total nextCursor records { title } }
    }`;
    const first = await answerTo(admin, query);
    expect([first.albumsCount, first.albumsPage.total]).toEqual([2, 4]);
    expect(titles(first.albumsPage.records)).toBe('Dawn Dusk Lost');
    const second = await answerTo(admin, query, { after: first.albumsPage.nextCursor });
    expect(second.albumsPage).toEqual({ total: 4, nextCursor: null, records: [{ title: 'Noon' }] });
  });

  it('gives each alias of a relation its own arguments and fields', async () => {
    const query = `{
      artist(id: 1) {
        newest: albums(sort: year_DESC, limit: 1) { title }
        name: albums(filter: {status: {eq: live}}) { year tags(offset: 1) { name } }
        albums: name
      }
      albumsPage(limit: 1) {
        a: records { tags(limit: 1) { name } }
        b: records { tags(offset: 1) { name } }
      }
    }`;
    expect(await answerTo(admin, query)).toEqual({
      artist: {
        newest: [{ title: 'Noon' }],
        name: [{ year: 1999, tags: [{ name: 'jazz' }] }],
        albums: 'Ada',
      },
      albumsPage: { a: [{ tags: [{ name: 'folk' }] }], b: [{ tags: [{ name: 'jazz' }] }] },
    });
  });

  it('merges fragments and follows directives', async () => {
    const query = `
      query ($more: Boolean!) {
        ...Root
        album(id: 2) { artist { id } ... @include(if: $more) { tags { name } } year @skip(if: $more) }
      }
      fragment Root on Query { album(id: 2) { __typename ... on Album { artist { name } } } }`;
    const common = { __typename: 'Album', artist: { id: '1', name: 'Ada' } };
    expect(await answerTo(admin, query, { more: true })).toEqual({
      album: { ...common, tags: [{ name: 'jazz' }] },
    });
    expect(await answerTo(admin, query, { more: false })).toEqual({
      album: { ...common, year: 2005 },
    });
  });

  it.each([
    ['{ albums { titel } }', /Did you mean "title"/],
    ['{ albums {', /Syntax Error/],
    ['query ($id: ID) { albums(filter: {id: {eq: $id}}) { id } }', /"id" has no operator/],
    ['{ albums(filter: {year: {gt: null}}) { id } }', /gt on year needs a value/],
    ['{ albums(filter: {id: {eq: "x"}}) { id } }', /id must be a whole number/],
    ['{ albums(limit: -1) { id } }', /limit must be 0 or more/],
    ['{ albumsPage(after: "x") { total } }', /_after|cursor/i],
    ['subscription { albums { id } }', /no subscriptions/],
  ])('refuses %s', async (query, message) => {
    expect(await errorOf(admin, query)).toMatchObject({
      code: 'INVALID_QUERY',
      message: expect.stringMatching(message),
    });
  });
});

describe('writing', () => {
  it('creates, updates and deletes, as REST does', async () => {
    const create = `mutation ($input: AlbumCreateInput!) {
      createAlbum(input: $input) { id status updated_at artist { name } }
    }`;
    const input = { id: 50, title: 'New', artist_id: '3' };
    const { createAlbum } = await answerTo(admin, create, { input });
    expect(createAlbum).toMatchObject({ id: '50', status: 'draft', artist: { name: 'Cy' } });

    const update = `mutation ($at: DateTime) {
      updateAlbum(id: 50, input: {artist_id: null, tag_ids: [1]}, ifUpdatedAt: $at) {
        title artist_id tags { name }
      }
    }`;
    const at = createAlbum.updated_at;
    expect(await answerTo(admin, update, { at })).toEqual({
      updateAlbum: { title: 'New', artist_id: null, tags: [{ name: 'jazz' }] },
    });
    expect((await errorOf(admin, update, { at })).code).toBe('STALE_RECORD');

    expect(await answerTo(admin, 'mutation { deleteAlbum(id: 50) { tags { name } } }')).toEqual({
      deleteAlbum: { tags: [{ name: 'jazz' }] },
    });
    const history = await dataOf(admin.get('/api/albums/50/_history'));
    expect(history.map(({ type }) => type)).toEqual(['deleted', 'updated', 'created']);
  });

  it.each([
    [
      'createAlbum(input: {title: "x"})',
      'VALIDATION_FAILED',
      { field: 'title', rule: 'minLength' },
    ],
    ['createAlbum(input: {title: "Dawn"})', 'UNIQUE_VIOLATION', { field: 'title' }],
    ['createAlbum(input: {year: 1})', 'VALIDATION_FAILED'],
    ['createAlbum(input: {title: "Ok", status: gone})', 'VALIDATION_FAILED'],
    ['createManyAlbums(input: [{title: "Ok"}, {title: "x"}])', 'VALIDATION_FAILED', { index: 1 }],
    ['updateAlbum(id: 99, input: {})', 'RECORD_NOT_FOUND'],
    ['deleteAlbum(id: 99)', 'RECORD_NOT_FOUND'],
    ['deleteArtist(id: 1)', 'RECORD_IN_USE'],
  ])('answers %s with %s', async (call, code, detail = undefined) => {
    const error = await errorOf(admin, `mutation { ${call} { id } }`);
    expect(error).toMatchObject({ code, ...(detail && { details: [detail] }) });
    expect(await answerTo(admin, '{ albumsCount }')).toEqual({ albumsCount: 4 });
  });

  it('runs mutations in order, and reports each by itself', async () => {
    const { data, errors } = await ask(
      admin,
      `mutation {
        a: createTag(input: {id: 9, name: "pop"}) { name }
        b: createTag(input: {id: 9, name: "again"}) { name }
        c: deleteTag(id: 9) { name }
      }`,
    );
    expect(data).toEqual({ a: { name: 'pop' }, b: null, c: { name: 'pop' } });
    expect(errors.map(({ path }) => path)).toEqual([['b']]);
  });

  it('says nothing of an internal error but where its cause is logged', async () => {
    await seed(admin, 'brittle', [{ name: 'a', type: 'string' }]);
    await server.sql('alter table brittle rename column a to hidden_column');
    const error = await errorOf(admin, '{ brittles { a } }');
    expect(error.code).toBe('INTERNAL_ERROR');
    expect(JSON.stringify(error)).not.toMatch(/does not exist|t0|select/);
    await expect.poll(server.output).toMatch(new RegExp(`${error.traceId}.*does not exist`));
  });
});

describe('values', () => {
  const values = Object.fromEntries(everyType.map(([{ name }, value]) => [name, value]));
  const names = Object.keys(values).join(' ');

  beforeAll(async () => {
    const files = [
      { name: 'cover', type: 'file' },
      { name: 'scan_ids', type: 'file', multiple: true },
    ];
    await seed(admin, 'samples', [...everyType.map(([field]) => field), ...files]);
  });

  it('takes, gives and filters every type exactly', async () => {
    const create = `mutation ($input: SampleCreateInput!) { createSample(input: $input) { id ${names} } }`;
    const input = { ...values, id: 9007199254740000 };
    const { createSample } = await answerTo(admin, create, { input });
    expect(createSample).toEqual({ ...values, id: '9007199254740000' });
    expect(await dataOf(admin.get('/api/samples/9007199254740000'))).toMatchObject(values);

    const count = 'query ($filter: SampleFilter) { samplesCount(filter: $filter) }';
    const equal = Object.entries(values).map(([name, eq]) => ({ [name]: { eq } }));
    const _and = [...equal, { moods: { contains: 'up' } }, { loose: { neq: [] } }];
    expect(await answerTo(admin, count, { filter: { _and } })).toEqual({ samplesCount: 1 });
  });

  it('keeps the digits of a decimal, and refuses a number that would be rounded', async () => {
    const inline = (input) => `mutation { createSample(input: ${input}) { decimal odd json } }`;
    const exact = inline('{decimal: 123456789123456.12345, odd: ok, json: {a: [1.5, "b"]}}');
    expect((await answerTo(admin, exact)).createSample).toEqual({
      decimal: '123456789123456.12345',
      odd: 'ok',
      json: { a: [1.5, 'b'] },
    });
    const query = inline('$input').replace('mutation', 'mutation ($input: SampleCreateInput!)');
    const send = async (input) =>
      (await admin.post('/graphql', `{"query": "${query}", "variables": {"input": ${input}}}`))
        .body;
    expect((await send('{"decimal": 9007199254740993}')).data.createSample.decimal).toBe(
      '9007199254740993',
    );

    for (const input of ['{number: 9007199254740993}', '{json: [9007199254740993]}']) {
      expect(await errorOf(admin, inline(input))).toMatchObject({
        code: 'VALIDATION_FAILED',
        message: expect.stringContaining('rounded'),
      });
    }
    const { errors } = await send('{"number": 9007199254740993}');
    expect(errors[0].extensions.code).toBe('VALIDATION_FAILED');
    expect((await errorOf(admin, inline('{odd: "other"}'))).message).toMatch(/must be one of/);
  });

  it('links files, and gives URLs that work', async () => {
    const { id } = await dataOf(admin.post('/api/media?filename=a.txt', 'words'));
    const query = `mutation ($id: ID!) {
      createSample(input: {cover: $id, scan_ids: [$id]}) { cover { url } scans { filename size } }
    }`;
    const { cover, scans } = (await answerTo(admin, query, { id })).createSample;
    expect(scans).toEqual([{ filename: 'a.txt', size: 5 }]);
    expect((await request('GET', cover.url)).text).toBe('words');
  });
});

describe('names', () => {
  const odd = ['constructor', 'toString', 'length', 'where', 'xmin', 'and', 'null', 'then', 'a_'];

  it.each([
    ['Query', 'QueryRecord', 'createQuery', 'queries'],
    ['user', 'UserRecord', 'createUserRecord', 'userRecords'],
    ['select', 'Select', 'createSelect', 'selects'],
    ['constructor', 'Constructor', 'createConstructor', 'constructors'],
    ['Album', 'AlbumRecord', 'createAlbumRecord', 'albumRecords'],
    ['news', 'News', 'createNews', 'news'],
  ])('serves the resource %s with awkward fields', async (name, type, create, list) => {
    const fields = odd.map((each) => ({ name: each, type: 'string', sortable: true }));
    await seed(admin, name, [...fields, relation('valueOf', name)]);
    const mutation = `mutation ($input: ${type}CreateInput!) { ${create}(input: $input) { id } }`;
    await answerTo(admin, mutation, { input: { length: 'long', then: 'now' } });
    await answerTo(admin, `mutation { ${create}(input: {constructor: "c", valueOf: 1}) { id } }`);

    const query = `query ($filter: ${type}Filter) {
      ${list}(filter: $filter, sort: constructor_ASC) { __typename ${odd} valueOf { length } }
    }`;
    const blank = { ...Object.fromEntries(odd.map((each) => [each, null])), __typename: type };
    expect((await answerTo(admin, query, { filter: { and: { is_null: true } } }))[list]).toEqual([
      { ...blank, constructor: 'c', valueOf: { length: 'long' } },
      { ...blank, length: 'long', then: 'now', valueOf: null },
    ]);
  });

  it('leaves the earlier resources their names, in a valid schema', async () => {
    const fields = (await schemaOf(admin)).getQueryType().getFields();
    expect([fields.user, fields.album].map(({ type }) => `${type}`)).toEqual(['User', 'Album']);
    expect(titles((await answerTo(admin, '{ albums(limit: 1) { title } }')).albums)).toBe('Dawn');
  });
});

describe('access', () => {
  let ann;

  beforeAll(async () => {
    ann = await signedInUser(server, 'ann');
    await seed(admin, 'vaults', [{ name: 'combination', type: 'string' }], [{}]);
    const fields = [
      { name: 'body', type: 'string', required: true },
      { name: 'secret', type: 'string', sortable: true },
      { name: 'pepper', type: 'string', access: { read: false, write: false } },
      { ...relation('owner_id', 'users'), required: true },
      relation('box_id', 'vaults'),
    ];
    const owner_id = ann.id;
    await seed(admin, 'notes', fields, [{ body: 'Mine', secret: 's', owner_id, box_id: 1 }]);
    const mine = [{ field: 'owner_id', operator: 'eq', claim: 'id' }];
    await permit(admin, 'notes', [
      { role: 'user', action: 'read', fields: ['body', 'box_id'], filters: mine },
      { role: 'user', action: 'create', fields: ['body'], checks: mine },
    ]);
  });

  it('shows a caller only what they may use', async () => {
    const sdl = await sdlOf(ann);
    expect(sdl).toContain('input NoteCreateInput {\n  id: ID\n  body: String!\n}');
    expect(sdl).not.toMatch(/secret|pepper|owner|vault|combination|album|updateNote|deleteNote/i);
    expect(await sdlOf(admin)).not.toMatch(/pepper/);
    expect(await sdlOf(stranger)).not.toMatch(/note|user|Mutation/i);
    const key = await keyOf(server, ann, { notes: { read: ['box_id'] } });
    expect(await sdlOf(key)).not.toMatch(/body|Mutation/);

    await answerTo(ann, 'mutation { createNote(input: {body: "Too"}) { id } }');
    expect(await answerTo(ann, '{ notes { body box_id } _caller { id role } }')).toEqual({
      notes: [
        { body: 'Mine', box_id: '1' },
        { body: 'Too', box_id: null },
      ],
      _caller: { id: ann.id, role: 'user' },
    });
  });

  it.each([
    '{ notes { secre } }',
    '{ vaultz { id } }',
    '{ notes(sort: secre_ASC) { id } }',
    '{ notes(filter: {secre: {eq: "s"}}) { id } }',
    '{ notes { ... on Vaulx { id } } }',
  ])('suggests no hidden name for %s', async (query) => {
    expect((await errorOf(admin, query)).message).toMatch(/secret|vault/i);
    expect((await errorOf(ann, query)).message).not.toMatch(/secret|vault(s|")/i);
  });

  it('tells a stranger to sign in, alike for what is closed and what does not exist', async () => {
    for (const query of ['{ notes { id } }', '{ nothing { id } }', 'mutation { a }']) {
      expect((await errorOf(stranger, query)).code).toBe('UNAUTHENTICATED');
    }
  });

  it('lets someone write what they may not read', async () => {
    await define(admin, 'messages', [{ name: 'text', type: 'string', required: true }], {
      access: { create: 'public' },
    });
    const query = 'mutation { createMessage(input: {text: "Hi"}) { id created_at } }';
    const { createMessage } = await answerTo(stranger, query);
    expect((await dataOf(admin.get(`/api/messages/${createMessage.id}`))).text).toBe('Hi');
    expect(Object.keys((await schemaOf(stranger)).getType('Message').getFields())).toEqual([
      'id',
      'created_at',
      'updated_at',
    ]);
  });

  it('lets an admin make a user who can sign in', async () => {
    const body = { email: 'new@test.example', password: 'a long enough password' };
    const query = 'mutation ($body: UserCreateInput!) { createUser(input: $body) { role } }';
    expect(await answerTo(admin, query, { body })).toEqual({ createUser: { role: 'user' } });
    expect((await request('POST', '/auth/login', { body })).status).toBe(200);
  });

  it('follows changes of permissions and definitions at once', async () => {
    await permit(admin, 'vaults', [{ role: 'user', action: 'read' }]);
    const query = '{ note(id: 1) { box { id } } }';
    expect(await answerTo(ann, query)).toEqual({ note: { box: { id: '1' } } });

    const vaults = await dataOf(admin.get('/api/_resources/vaults'));
    await dataOf(admin.put('/api/_resources/vaults', { ...vaults, exposeApi: false }));
    expect((await errorOf(ann, query)).message).toMatch(/Cannot query field "box"/);
    expect(await sdlOf(admin)).not.toMatch(/vault|combination/i);
    expect(await answerTo(admin, '{ note(id: 1) { box_id } }')).toEqual({ note: { box_id: '1' } });
  });
});

describe('limits', () => {
  const times = (count, make) => Array.from({ length: count }, (_, n) => make(n)).join(' ');
  const nested = (pairs) =>
    `{ album(id: 1) { ${'artist { albums(limit: 1) { '.repeat(pairs)} artist { id } ${'} } '.repeat(pairs)} } }`;
  const doubling = `{ ...F0 } ${times(30, (n) => `fragment F${n} on Query { ...F${n + 1} ...F${n + 1} }`)}
    fragment F30 on Query { __typename }`;

  it.each([
    ['populateDepth', nested(3)],
    ['graphqlCost', '{ artists(limit: 1000) { albums(limit: 1000) { id } } }'],
    ['graphqlCost', `{ ${times(300, (n) => `a${n}: albumsCount`)} }`],
    ['graphqlFields', doubling],
    ['graphqlFields', `{ ${times(100, () => 'album(id: 1) { id }')} }`],
    ['graphqlSize', `{ __typename } #${'x'.repeat(200_000)}`],
    ['bodyDepth', '{ a '.repeat(20_000)],
    ['pageSize', '{ albums(limit: 1001) { id } }'],
    ['filterDepth', `{ albums(filter: ${'{_not: '.repeat(11)} {} ${'}'.repeat(11)}) { id } }`],
    ['inValues', `{ albums(filter: {id: {in: [${times(1001, String)}]}}) { id } }`],
    [
      'filterConditions',
      `{ albums(filter: {_or: [${times(1001, () => '{id: {eq: 1}}')}]}) { id } }`,
    ],
  ])('refuses an operation past limits.%s', async (setting, query) => {
    expect(await errorOf(admin, query)).toMatchObject({
      code: 'LIMIT_EXCEEDED',
      message: expect.stringContaining(`limits.${setting}`),
    });
  });

  it('takes five relations, and does not count what a directive leaves out', async () => {
    expect(JSON.stringify(await answerTo(admin, nested(2))).match(/artist/g)).toHaveLength(3);
    const query = `query ($n: Int, $skip: Boolean!) {
      artists(limit: $n) { id albums(limit: $n) @skip(if: $skip) { id } }
    }`;
    expect((await answerTo(admin, query, { n: 1000, skip: true })).artists).toHaveLength(3);
    expect((await errorOf(admin, query, { n: 1000, skip: false })).code).toBe('LIMIT_EXCEEDED');
  });

  it('refuses repeats in introspection, and fragments that spread themselves', async () => {
    const repeated = '{ __schema { a: types { name } b: types { name } } }';
    expect((await errorOf(admin, repeated)).message).toMatch(/each field once/);
    const circle = '{ ...A } fragment A on Query { ...A }';
    expect((await errorOf(admin, circle)).message).toMatch(/within itself/);
  });

  it('undoes a write whose answer aliases would make too large', async () => {
    await seed(admin, 'essays', [{ name: 'text', type: 'text' }]);
    const query = `mutation ($text: String) {
      createEssay(input: {text: $text}) { ${times(200, (n) => `a${n}: text`)} }
    }`;
    const error = await errorOf(admin, query, { text: 'x'.repeat(1_000_000) });
    expect(error.message).toContain('limits.populateSize');
    expect(await answerTo(admin, '{ essaysCount }')).toEqual({ essaysCount: 0 });
  });
});
