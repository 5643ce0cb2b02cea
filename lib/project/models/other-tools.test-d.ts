import { GraphQLInt, GraphQLNonNull } from 'graphql';
import { expectTypeOf } from 'vitest';
import { z } from 'zod';
import { defineConfig } from '../config/define';
import type { LocalApi } from '../extensions/types';
import { ApiPlugin } from '../plugins/api-plugin';
import { definePlugin } from '../plugins/define';
import { stripDeniedReadFields } from './access';
import { defineModel } from './define';
import { types } from './types';

const songs = defineModel({
  access: { read: 'public', fields: { plays: { read: 'admin' } } },
  fields: { title: types.string({ required: true }), plays: types.number() },
  validation: {
    create: z.object({ title: z.string() }),
    update: { body: (baseline) => baseline.extend({ plays: z.number().max(5) }) },
  },
  graphql: {
    typeFields: { shout: { type: 'String', resolve: (song) => song.title.toUpperCase() } },
    queryFields: ({ getType }) => ({ hit: { type: getType('songs'), resolve: () => 1 } }),
    mutationFields: {
      play: {
        type: new GraphQLNonNull(GraphQLInt),
        args: { id: 'ID!' },
        resolve: (_, { id }, { db }) => db.update('songs', id, { plays: { $inc: 1 } }),
      },
    },
  },
});

declare const db: LocalApi;
const song = await db.getById(songs, 1, { expand: ['band'] });
expectTypeOf(song?.title).toEqualTypeOf<string | undefined>();
if (song)
  expectTypeOf(stripDeniedReadFields(song, songs, undefined).title).toEqualTypeOf<
    string | undefined
  >();

const audit = definePlugin({
  name: 'audit',
  settings: { audit: { keepDays: 90 }, log: { level: 'debug' } },
  init: ({ config }) =>
    expectTypeOf(config.get<number>('audit.keepDays', 1)).toEqualTypeOf<number>(),
});

defineConfig({
  plugins: [audit, new ApiPlugin({ auth: { roles: ['member'], jwt: { expiresIn: 60 } } })],
  defaultPermission: { read: true },
  migration: { auto: true },
});
