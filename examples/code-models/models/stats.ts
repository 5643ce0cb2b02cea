import { defineRoutes } from 'snapline';
import books from './books';

export default defineRoutes({
  endpoints: {
    'GET /': {
      access: 'public',
      handler: async (_request, _response, { db }) => ({
        books: await db.count(books),
        lent: await db.count(books, { status: 'lent' }),
      }),
    },
  },
});
