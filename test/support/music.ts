import type { Client } from './http';
import { relation, seed } from './records';

const name = { name: 'name', type: 'string', required: true, sortable: true, searchable: true };

/** Artists, their albums and the albums' tags, with counted ids. */
export async function seedMusic(admin: Client): Promise<void> {
  await seed(admin, 'artists', [name], [{ name: 'Ada' }, { name: 'Bo' }, { name: 'Cy' }]);
  await seed(admin, 'tags', [name], [{ name: 'jazz' }, { name: 'folk' }]);
  const fields = [
    { ...name, name: 'title', unique: true, validations: [{ rule: 'minLength', value: 2 }] },
    { name: 'year', type: 'number', sortable: true },
    { name: 'status', type: 'enum', enumValues: ['draft', 'live'], defaultValue: 'draft' },
    relation('artist_id', 'artists', 'many-to-one', { onDelete: 'restrict' }),
    relation('tag_ids', 'tags', 'many-to-many'),
  ];
  await seed(admin, 'albums', fields, [
    { title: 'Dawn', year: 1999, artist_id: 1, tag_ids: [2, 1], status: 'live' },
    { title: 'Noon', year: 2005, artist_id: 1, tag_ids: [1] },
    { title: 'Dusk', year: 2010, artist_id: 2, status: 'live' },
    { title: 'Lost' },
  ]);
}

/** A field of every type but `relation` and `file`, and a value for each. */
export const everyType: [{ name: string; [option: string]: unknown }, unknown][] = [
  [{ name: 'string', type: 'string' }, '$isnull'],
  [{ name: 'text', type: 'text' }, 'Two\nlines'],
  [{ name: 'number', type: 'number' }, 9007199254740991],
  [{ name: 'decimal', type: 'decimal' }, '123456789123456.12345'],
  [{ name: 'boolean', type: 'boolean' }, false],
  [{ name: 'date', type: 'date' }, '2026-03-01'],
  [{ name: 'datetime', type: 'datetime' }, '2026-07-16T22:37:00.000Z'],
  [{ name: 'timestamp', type: 'timestamp' }, 1784241420000],
  [{ name: 'uuid', type: 'uuid' }, '0d0c6a52-7c4e-4f0b-9f3e-2f1a6f8f4f55'],
  [{ name: 'plain', type: 'enum', enumValues: ['constructor', 'b'] }, 'constructor'],
  [{ name: 'odd', type: 'enum', enumValues: ['in progress', 'true', '1', '__x', 'ok'] }, 'true'],
  [{ name: 'json', type: 'json' }, { constructor: [1, null, { a: 'b' }] }],
  [{ name: 'digit', type: 'json' }, '5'],
  [{ name: 'loose', type: 'array' }, [1, 'a', null]],
  [{ name: 'moods', type: 'array', items: { type: 'enum', enumValues: ['up', 'down'] } }, ['up']],
  [{ name: 'prices', type: 'array', items: { type: 'decimal' } }, ['1.50']],
];
