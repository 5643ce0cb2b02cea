import { beforeAll, describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, relation, seed } from '../support/records';

const { admin } = useServer();
const name = { name: 'name', type: 'string', sortable: true };

beforeAll(async () => {
  await seed(admin, 'labels', [name], [{ name: 'Indie' }]);
  await seed(
    admin,
    'artists',
    [name, relation('labelId', 'labels')],
    [{ name: 'Ann', labelId: 1 }, { name: 'Bob' }],
  );
  await seed(
    admin,
    'albums',
    [name, relation('artistId', 'artists')],
    [
      ...['B', 'C', 'A'].map((title) => ({ name: title, artistId: 1 })),
      ...Array.from({ length: 120 }, () => ({ name: 'Z', artistId: 2 })),
    ],
  );
});

describe('populate', () => {
  it.each([
    'populate=*',
    'populate=artist',
    'populate[0]=artist',
    'populate[artist]=true',
    'populate=artistId',
    'include=artist',
    '_expand=artist',
  ])('%s adds the record beside its key', async (query) => {
    const [album, artist] = [
      await dataOf(admin.get('/api/albums/1')),
      await dataOf(admin.get('/api/artists/1')),
    ];
    expect(await dataOf(admin.get(`/api/albums/1?${query}`))).toEqual({ ...album, artist });
    expect((await dataOf(admin.get(`/api/albums?${query}`)))[0]).toEqual({ ...album, artist });
  });

  it.each([
    'populate[artist][populate][label]=true',
    'populate[artist][populate]=*',
    'include=artist,artist.label',
    'populate=artist.label',
  ])('%s goes deeper', async (query) => {
    expect(await dataOf(admin.get(`/api/albums/1?${query}`))).toMatchObject({
      artist: { name: 'Ann', label: { name: 'Indie' } },
    });
  });

  it('gives each parent 100 children unless a limit says otherwise', async () => {
    const lengths = async (query) =>
      (await dataOf(admin.get(`/api/artists?${query}`))).map(({ albums }) => albums.length);
    expect(await lengths('_embed=albums')).toEqual([3, 100]);
    expect(await lengths('populate[albums][limit]=500')).toEqual([3, 120]);
    expect(await lengths('populate[albums][limit]=2')).toEqual([2, 2]);
  });

  it('filters, sorts and skips for each parent', async () => {
    const options = ['[where][name][$ne]=Z', '[sort]=-name', '[offset]=1', '[fields]=name'].map(
      (option) => `populate[albums]${option}`,
    );
    expect(await dataOf(admin.get(`/api/artists?fields=id&${options.join('&')}`))).toEqual([
      { id: 1, albums: [{ name: 'B' }, { name: 'A' }] },
      { id: 2, albums: [] },
    ]);
  });

  it('shapes the answer to a write', async () => {
    expect(await dataOf(admin.patch('/api/albums/1?fields=name,artist.name', {}))).toEqual({
      name: 'B',
      artist: { name: 'Ann' },
    });
  });
});

describe('fields', () => {
  it.each([
    ['/api/albums/1?fields=name', { name: 'B' }],
    ['/v1/albums/1?fields=name,artistId', { name: 'B', artistId: 1 }],
    ['/api/albums/1?fields[0]=id&fields[1]=name', { id: 1, name: 'B' }],
    [
      '/api/artists/1?select=name,albums.id',
      { name: 'Ann', albums: [{ id: 1 }, { id: 2 }, { id: 3 }] },
    ],
    ['/api/albums/1?fields=id&populate[artist][fields]=name', { id: 1, artist: { name: 'Ann' } }],
  ])('%s returns exactly what it names', async (path, record) => {
    expect(await dataOf(admin.get(path))).toEqual(record);
  });

  it('takes * for all', async () => {
    expect(await dataOf(admin.get('/api/albums/1?fields=*'))).toEqual(
      await dataOf(admin.get('/api/albums/1')),
    );
  });
});
