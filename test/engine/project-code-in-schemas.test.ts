import { Validator } from '@seriousme/openapi-schema-validator';
import { afterAll, beforeAll, expect, it } from 'vitest';
import { startServer } from '../support';
import { answerTo, errorOf } from '../support/graphql';
import { seedMusic } from '../support/music';
import { signedInUser } from '../support/users';

let server;
let ann;

const albums = {
  name: 'albums',
  queryHooks: {
    beforeFind: (query) => ({ ...query, select: [...(query.select ?? ['*']), 'year'] }),
    afterFind: (records) =>
      records.map((each) => ({ ...each, title: `${each.title} ${each.year}` })),
  },
  permission: { read: async () => true },
  endpoints: {
    'GET /top': { access: 'public', handler: () => ({ top: 1 }) },
    'POST /:album/publish': { access: 'admin', handler: (req) => req.params },
    'DELETE /:album': { access: 'admin', handler: () => ({}) },
  },
};

beforeAll(async () => {
  server = await startServer({
    env: { SNAPLINE__API__PREFIX: '/backend', SNAPLINE__API__EXCLUDE_SCHEMAS: 'secrets' },
    extensions: { resources: [albums] },
  });
  await seedMusic(server.admin);
  await server.admin.post('/api/_resources', { name: 'secrets', fields: [] });
  ann = await signedInUser(server, 'ann');
});
afterAll(() => server.close());

it('runs hooks and permission functions for GraphQL', async () => {
  const query = '{ album(id: 1) { title a: tags(limit: 1) { name } b: tags(offset: 1) { name } } }';
  expect(await answerTo(server.admin, query)).toEqual({
    album: { title: 'Dawn 1999', a: [{ name: 'folk' }], b: [{ name: 'jazz' }] },
  });
  expect(await answerTo(ann, '{ albumsCount }')).toEqual({ albumsCount: 4 });
  expect((await errorOf(server.admin, '{ secretsCount }')).code).toBe('INVALID_QUERY');
});

it('puts the prefix and the endpoints that a caller may call in the OpenAPI document', async () => {
  const document = (await server.admin.get('/openapi.json')).body;
  expect(await new Validator().validate(document)).toEqual({ valid: true });
  const { paths } = document;
  expect(Object.keys(paths).filter((path) => /^\/api|secrets/.test(path))).toEqual([]);
  expect(paths['/backend/albums/{id}'].delete.summary).toBe('A custom endpoint');
  expect(paths['/backend/albums/{album}/publish'].post.parameters[0].name).toBe('album');
  expect((await server.admin.post('/backend/albums/7/publish')).body).toEqual({ album: '7' });

  const open = Object.keys((await ann.get('/openapi.json')).body.paths);
  expect(open).toContain('/backend/albums/top');
  expect(open).not.toContain('/backend/albums/{album}/publish');
});
