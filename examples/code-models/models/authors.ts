import { defineModel, types } from 'snapline';

export default defineModel({
  displayField: 'name',
  access: { read: 'public' },
  fields: {
    name: types.string({ required: true, unique: true, searchable: true }),
    books: types.relation({ target: 'books', type: 'one-to-many' }),
  },
});
