import { readFileSync } from 'node:fs';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { createTestDatabase, sharedData, startServer } from '../support';

/** Imports a data set, and then restarts, so that every check is also one of durability. */
function useImported(file) {
  const state = { tables: null, report: null, server: null };
  let database;
  beforeAll(async () => {
    const bytes = readFileSync(sharedData(file));
    state.tables = JSON.parse(new TextDecoder().decode(bytes));
    database = await createTestDatabase();
    const first = await startServer({ databaseUrl: database.url });
    state.report = (await first.admin.post('/api/_import?filename=db.json', bytes)).body.data;
    await first.close();
    state.server = await startServer({ databaseUrl: database.url });
  });
  afterAll(async () => {
    await state.server?.close();
    await database?.drop();
  });
  return state;
}

async function allRecords({ admin }, resource) {
  const records = [];
  for (let next = `/api/${resource}?_limit=1000`; next;) {
    const { body } = await admin.get(next);
    records.push(...body.data.map(({ created_at, updated_at, ...values }) => values));
    next = body.links.next;
  }
  return records;
}

async function relationsOf({ admin }) {
  const { body } = await admin.get('/api/_resources');
  const imported = body.data.filter(({ uid }) => uid !== 'media');
  return imported.flatMap(({ name, fields }) =>
    fields.flatMap((field) =>
      field.relations ? `${name}.${field.name} > ${field.relations.resource}` : [],
    ),
  );
}

describe('Chinook', () => {
  const state = useImported('chinook/ChinookData.json');

  it('arrives as 11 resources and 15,607 records', () => {
    const { resources } = state.report;
    expect(resources).toHaveLength(11);
    expect(resources.reduce((sum, { imported }) => sum + imported, 0)).toBe(15_607);
  });

  it.each([
    ['/api/Track?GenreId=1&Milliseconds__gt=300000', 407],
    ['/api/Track?Album.Artist.Name=Iron Maiden', 213],
    ['/api/Employee?ReportsTo__neq=2', 5],
  ])('answers %s', async (path, total) => {
    expect((await state.server.admin.get(path)).body.meta.total).toBe(total);
  });

  it('has the totals of the original', async () => {
    const first = async (path) => (await state.server.admin.get(`/api/${path}&_limit=1`)).body.data;
    expect(
      await first('Invoice/_aggregate?groupBy=BillingCountry&sum=Total&_sort=-sum.Total'),
    ).toEqual([{ group: { BillingCountry: 'USA' }, count: 91, sum: { Total: 523.06 } }]);
    expect(await first('InvoiceLine/_aggregate?groupBy=Track.Genre.Name&_sort=-count')).toEqual([
      { group: { 'Track.Genre.Name': 'Rock' }, count: 835 },
    ]);
    expect(await first('Album/_aggregate?groupBy=Artist.Name&_sort=-count')).toEqual([
      { group: { 'Artist.Name': 'Iron Maiden' }, count: 21 },
    ]);
  });

  it('counts an invoice once for a genre, however many of its lines have it', async () => {
    const { admin } = state.server;
    const genre = 'InvoiceLine.Track.Genre.Name';
    const grouped = await admin.get(
      `/api/Invoice/_aggregate?groupBy=${genre}&sum=Total&having.${genre}=Rock`,
    );
    const { Invoice, InvoiceLine, Track } = state.tables;
    const rock = new Set(Track.filter((each) => each.GenreId === 1).map((each) => each.TrackId));
    const ids = new Set(
      InvoiceLine.filter((each) => rock.has(each.TrackId)).map((each) => each.InvoiceId),
    );
    const cents = Invoice.filter((each) => ids.has(each.InvoiceId)).reduce(
      (sum, each) => sum + Math.round(each.Total * 100),
      0,
    );
    expect(grouped.body.data).toMatchObject([{ count: ids.size, sum: { Total: cents / 100 } }]);
  });

  it('has the foreign keys of the original, and no others', async () => {
    expect(await relationsOf(state.server)).toEqual([
      'Album.ArtistId > Artist',
      'Customer.SupportRepId > Employee',
      'Employee.ReportsTo > Employee',
      'Invoice.CustomerId > Customer',
      'InvoiceLine.InvoiceId > Invoice',
      'InvoiceLine.TrackId > Track',
      'PlaylistTrack.PlaylistId > Playlist',
      'PlaylistTrack.TrackId > Track',
      'Track.AlbumId > Album',
      'Track.MediaTypeId > MediaType',
      'Track.GenreId > Genre',
    ]);
  });

  it('has every value of the file', async () => {
    for (const [table, rows] of Object.entries(state.tables)) {
      const expected = rows.map(({ [`${table}Id`]: id = expect.any(String), ...values }) => {
        const times = Object.keys(values).filter((name) => name.endsWith('Date'));
        const inUtc = times.map((name) => [name, `${values[name]}.000Z`]);
        return { id, ...values, ...Object.fromEntries(inUtc) };
      });
      expect(await allRecords(state.server, table)).toEqual(expected);
    }
  });
});

describe('JSONPlaceholder', () => {
  const state = useImported('jsonplaceholder/data.json');

  it('has its relations, with users moved aside', async () => {
    expect(await relationsOf(state.server)).toEqual([
      'albums.userId > users_imported',
      'comments.postId > posts',
      'photos.albumId > albums',
      'posts.userId > users_imported',
      'todos.userId > users_imported',
    ]);
    const { body } = await state.server.admin.get('/api/comments?post.user.username=Bret');
    expect(body.meta.total).toBe(50);
  });

  it('has every value of the file', async () => {
    for (const [table, rows] of Object.entries(state.tables)) {
      const resource = table === 'users' ? 'users_imported' : table;
      expect(await allRecords(state.server, resource)).toEqual(rows);
    }
  });
});
