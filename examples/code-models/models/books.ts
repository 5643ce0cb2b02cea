import { defineModel, type InferRecord, types } from 'snapline';

const books = defineModel({
  displayField: 'title',
  access: { read: 'public', create: 'librarian', update: 'librarian' },
  fields: {
    title: types.string({ required: true, searchable: true, sortable: true }),
    slug: types.string({
      unique: true,
      generatedFrom: { sourceField: 'title', transform: 'slug' },
    }),
    year: types.number({ integer: true, sortable: true }),
    isbn: types.string({ validator: (isbn) => /^\d{13}$/.test(isbn) || 'must have 13 digits' }),
    status: types.enum({ values: ['shelved', 'lent'], default: 'shelved', required: true }),
    author: types.relation({ target: 'authors', type: 'many-to-one', required: true }),
  },
  hooks: {
    beforeCreate(book) {
      if (typeof book.isbn === 'string') book.isbn = book.isbn.replaceAll('-', '');
    },
  },
});

export type Book = InferRecord<typeof books>;
export default books;
