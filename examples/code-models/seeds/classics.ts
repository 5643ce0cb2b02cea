import { defineSeeder } from 'snapline';
import authors from '../models/authors';
import books from '../models/books';

export default defineSeeder(async ({ db }) => {
  const name = 'Mary Shelley';
  const author = (await db.findOne(authors, { name })) ?? (await db.create(authors, { name }));
  await db.createMany(books, [
    { title: 'Frankenstein', year: 1818, authorId: author.id },
    { title: 'The Last Man', year: 1826, authorId: author.id, status: 'lent' },
  ]);
});
