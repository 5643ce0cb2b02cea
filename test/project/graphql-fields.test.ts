import { describe, expect, test } from 'vitest';
import { projectRoot } from '../support/folder';
import { useServer } from '../support/server';
import { deployment, model } from './folder';

const songs = `
import { defineModel, evaluateAccess, Refusal, types } from 'snapline';
import { GraphQLEnumType, GraphQLInt, GraphQLList, GraphQLObjectType } from '${projectRoot}/node_modules/graphql/index.js';
const Way = new GraphQLEnumType({ name: 'Way', values: { UP: { value: 'plays' }, DOWN: { value: '-plays' } } });
export default defineModel({
  idType: 'integer',
  access: { read: () => ({ where: { hidden: false } }) },
  fields: {
    title: types.string(), plays: types.number({ default: 0, sortable: true }),
    hidden: types.boolean({ default: false }), fee: types.number({ access: { read: 'admin' } }),
    band: types.relation({ target: 'bands' }),
  },
  graphql: {
    types: { Chart: { total: 'Int!', top: '[Song!]!' } },
    typeFields: {
      shout: { type: 'String', args: { end: { type: 'String', defaultValue: '!' } }, resolve: (song, { end }) => song.title + end + (song.fee ?? '') },
      next: { type: 'Song', resolve: (song) => (song.id % 3) + 1 },
    },
    queryFields: ({ getType }) => ({
      chart: { type: 'Chart!', access: 'public', resolve: async (_, args, { db }) => ({ total: await db.count('songs'), top: await db.findMany('songs', { orderBy: '-plays' }) }) },
      ranked: {
        access: 'public',
        type: new GraphQLObjectType({ name: 'Ranked', fields: {
          songs: { type: new GraphQLList(getType('songs')) },
          size: { type: GraphQLInt, resolve: ({ songs }, args, ctx) => (evaluateAccess('admin', ctx.userPayload).allowed ? songs.length : null) },
        } }),
        args: { way: { type: Way }, limit: { type: GraphQLInt } },
        resolve: async (_, { way, limit }, { db }) => ({ songs: await db.findMany('songs', { orderBy: way, limit }) }),
      },
      anyUser: { type: 'User', access: 'public', resolve: (_, args, { db }) => db.findOne('users', {}) },
      lost: { type: 'Nothing', resolve: () => null },
    }),
    mutationFields: {
      play: { type: 'Song', args: { id: 'ID!', fail: 'Boolean' }, async resolve(_, { id, fail }, { db }) {
        const song = await db.update('songs', id, { plays: { $inc: 1 } });
        if (fail) throw new Refusal('Not now.');
        return song;
      } },
    },
  },
});`;

describe("a model's own GraphQL fields", () => {
  const server = useServer({
    env: { SNAPLINE__MIGRATION__AUTO: 'true' },
    files: {
      'models/songs.ts': songs,
      'models/bands.ts': model('name: types.string()', "idType: 'integer', access: { read: true }"),
      'data/bands.json': '[{"id": 1, "name": "Us"}]',
      'data/songs.json': JSON.stringify(
        ['a', 'b', 'c'].map((title, at) => ({
          id: at + 1,
          title,
          plays: at,
          fee: 7,
          bandId: 1,
          hidden: at === 1,
        })),
      ),
    },
  });
  const asPublic = async (query: string) =>
    (await server.request('POST', '/graphql', { body: { query } })).body;
  const asAdmin = async (query: string) => (await server.admin.post('/graphql', { query })).body;
  const plays = async () => (await asAdmin('{ song(id: 1) { plays } }')).data.song.plays;

  test('a field of a record gets all of the record that the caller may read', async () => {
    const query = '{ song(id: 1) { shout quiet: shout(end: ".") } }';
    expect((await asPublic(query)).data.song).toEqual({ shout: 'a!', quiet: 'a.' });
    expect((await asAdmin(query)).data.song.shout).toBe('a!7');
  });

  test('the records that a resolver returns are read as the caller, with their relations', async () => {
    expect(
      await asPublic('{ chart { total top { title band { name } next { title } } } }'),
    ).toEqual({
      data: {
        chart: {
          total: 3,
          top: [
            { title: 'c', band: { name: 'Us' }, next: { title: 'a' } },
            { title: 'a', band: { name: 'Us' }, next: null },
          ],
        },
      },
    });
  });

  test('types can be made with the graphql package', async () => {
    const query = '{ ranked(way: DOWN, limit: 2) { size songs { title } } }';
    expect((await asPublic(query)).data.ranked).toEqual({ size: null, songs: [{ title: 'c' }] });
    expect((await asAdmin(query)).data.ranked.size).toBe(2);
  });

  test('a caller has no field that their role lacks, or that leads to a closed resource', async () => {
    for (const query of ['{ anyUser { id } }', 'mutation { play(id: 1) { id } }']) {
      expect((await asPublic(query)).errors[0].extensions.code).toBe('UNAUTHENTICATED');
    }
    expect((await asAdmin('{ anyUser { role } }')).data.anyUser.role).toBe('admin');
    expect(server.output()).toContain('lost in the queryFields of songs needs the type Nothing');
  });

  test('a mutation is one transaction, and joins a larger one', async () => {
    expect((await asAdmin('mutation { play(id: 1) { plays } }')).data.play.plays).toBe(1);
    const { errors } = await asAdmin('mutation { play(id: 1, fail: true) { id } }');
    expect([errors[0].message, await plays()]).toEqual(['Not now.', 1]);
    await asAdmin('mutation @transaction { play(id: 1) { id } deleteSong(id: 99) { id } }');
    expect(await plays()).toBe(1);
  });

  test('a mutation that is sent again with its Idempotency-Key runs once', async () => {
    const before = await plays();
    const call = {
      token: await server.adminToken(),
      headers: { 'idempotency-key': 'one play' },
      body: { query: 'mutation { play(id: 1) { plays } }' },
    };
    await server.request('POST', '/graphql', call);
    const { body } = await server.request('POST', '/graphql', call);
    expect([body.data.play.plays, await plays()]).toEqual([before + 1, before + 1]);
  });
});

test('a field with a name that is taken stops the start', async () => {
  const { start } = await deployment();
  const graphql = "graphql: { typeFields: { title: { type: 'Int', resolve: () => 1 } } }";
  await expect(
    start({ 'models/songs.ts': model('title: types.string()', graphql) }),
  ).rejects.toThrow('title in the typeFields of songs has a name that is taken.');
});
