// The type checker runs this file.
import { expectTypeOf } from 'vitest';
import { defineConfig, defineModel, defineSchema, type InferRecord, types } from '../../index';
import type { Json } from '../../core/json/value';

type Times = { created_at: string; updated_at: string };
type Key = string | number;
type Whole<T> = { [Name in keyof (T & Times)]: (T & Times)[Name] };

const posts = defineModel({
  fields: {
    id: types.id({ type: 'integer' }),
    title: types.string({ required: true, validator: (title) => title.length > 0 }),
    price: types.decimal(),
    state: types.enum({ values: ['draft', 'live'], default: 'draft', required: true }),
    extra: types.json(),
    place: types.json<{ lat: number }>(),
    scores: types.array({ items: types.number() }),
    photos: types.file({ multiple: true }),
    author: types.relation({ target: 'users', required: true }),
    editor: types.relation({ target: 'users', foreignKey: 'checked_by' }),
    tags: types.relation({ target: 'tags', type: 'many-to-many' }),
  },
  access: { update: ['editor', ({ record }) => record?.state === 'draft'] },
  hooks: { afterCreate: (post) => expectTypeOf(post.title).toEqualTypeOf<string>() },
});

expectTypeOf<InferRecord<typeof posts>>().toEqualTypeOf<
  Whole<{
    id: number;
    title: string;
    price: string | null;
    state: 'draft' | 'live';
    extra: Json;
    place: { lat: number } | null;
    scores: number[] | null;
    photos: string[];
    authorId: Key;
    checked_by: Key | null;
    tags: Key[];
  }>
>();

const reviews = defineSchema({
  name: 'reviews',
  fields: {
    stars: { type: 'number', required: true },
    mood: { type: 'enum', values: ['good', 'bad'] },
    book: { type: 'relation', kind: 'belongsTo', model: 'books' },
    reply: { type: 'relation', kind: 'hasOne', model: 'replies' },
  },
  hooks: {
    afterCreate: ([first]) => expectTypeOf(first?.stars).toEqualTypeOf<number | undefined>(),
  },
});

expectTypeOf<InferRecord<typeof reviews>>().toEqualTypeOf<
  Whole<{ id: number; stars: number; mood: 'good' | 'bad' | null; bookId: Key | null }>
>();

defineConfig({ schemas: [posts, reviews], auth: { tokenTtl: '15m' }, migration: { auto: true } });

// @ts-expect-error: there is no such option.
types.string({ requierd: true });
// @ts-expect-error: the default is not one of the values.
types.enum({ values: ['a'], default: 'b' });
// @ts-expect-error: there is no such setting.
defineConfig({ auth: { tokenTl: '15m' } });

export const pages = defineModel({
  singleton: true,
  fields: {
    seo: types.object({ fields: { id: types.number({ required: true }) } }),
    links: types.array({
      required: true,
      items: types.object({ fields: { url: types.string() } }),
    }),
    body: types.blocks({
      required: true,
      blocks: { hero: { fields: { by: types.relation({ target: 'users' }) } }, rule: {} },
    }),
  },
});

expectTypeOf<InferRecord<typeof pages>>().toEqualTypeOf<
  Whole<{
    id: string;
    seo: { id: number } | null;
    links: { url: string | null }[];
    body: ({ _type: 'hero'; _key: string; byId: Key | null } | { _type: 'rule'; _key: string })[];
  }>
>();
