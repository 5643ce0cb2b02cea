import { readFileSync } from 'node:fs';
import { afterAll, expect, it } from 'vitest';
import { sharedData, startServer } from '../support';
import { dataOf } from '../support/records';
import { adding, schemaEditor, setting } from '../support/schema';

const bytes = readFileSync(sharedData('chinook/ChinookData.json'));
const tables = JSON.parse(new TextDecoder().decode(bytes));
const server = await startServer();
afterAll(() => server.close());
const { admin } = server;
const { change } = schemaEditor(admin);
await dataOf(admin.post('/api/_import?filename=db.json', bytes));

it('has Iron Maiden lead with 21 albums', async () => {
  const query = '_sort=-Album._count&_counts=Album&fields=Name&_limit=3';
  expect(await dataOf(admin.get(`/api/Artist?${query}`))).toEqual([
    { Name: 'Iron Maiden', _counts: { Album: 21 } },
    { Name: 'Led Zeppelin', _counts: { Album: 14 } },
    { Name: 'Deep Purple', _counts: { Album: 11 } },
  ]);
});

it("pages through every track once, by its album's artist", async () => {
  const ids = [];
  for (let after = ''; after !== null;) {
    const query = `_sort=-Album.Artist.Name&fields=id&_limit=500&_after=${after}`;
    const { body } = await admin.get(`/api/Track?${query}`);
    ids.push(...body.data.map(({ id }) => id));
    after = body.meta.nextCursor;
  }
  const artistOf = ({ AlbumId }) => {
    const { ArtistId } = tables.Album.find((album) => album.AlbumId === AlbumId);
    return tables.Artist.find((artist) => artist.ArtistId === ArtistId).Name;
  };
  const expected = tables.Track.map((track) => [track.TrackId, artistOf(track)]).sort(
    ([a, left], [b, right]) => right.localeCompare(left, 'en') || a - b,
  );
  expect(ids).toEqual(expected.map(([id]) => id));
});

it('rolls up what each customer has spent, and finds invoices by their customer', async () => {
  const rollup = { relation: 'Invoice', function: 'sum', field: 'Total' };
  const { fields } = await dataOf(admin.get('/api/_resources/Invoice'));
  const { type } = fields.find(({ name }) => name === 'Total');
  await change('Customer', adding({ name: 'spent', type, rollup }));
  const [first] = await dataOf(admin.get('/api/Customer?_sort=-spent'));
  expect([first.LastName, String(first.spent)]).toEqual(['Holý', '49.62']);

  await change('Invoice', setting('CustomerId', { searchable: true }));
  const invoices = await dataOf(admin.get('/api/Invoice?_search=helena holy'));
  expect(invoices.map(({ CustomerId }) => CustomerId)).toEqual(Array(7).fill(first.id));
});
