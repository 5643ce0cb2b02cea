import { defineSchema } from 'snapline';

export default defineSchema({
  name: 'reviews',
  fields: {
    stars: { type: 'number', required: true, integer: true, min: 1, max: 5 },
    text: { type: 'string', maxLength: 2_000 },
    book: {
      type: 'relation',
      kind: 'belongsTo',
      model: 'books',
      required: true,
      onDelete: 'cascade',
    },
    owner: { type: 'relation', kind: 'belongsTo', model: 'users' },
  },
  indexes: [{ fields: ['book', 'owner'], unique: true }],
  permission: { read: true, create: ['user'], update: ['owner'], delete: ['owner'] },
});
