import { describe, expect, it } from 'vitest';
import { useServer } from '../support';
import { dataOf, define, idsOf, refusalOf, relation, seed } from '../support/records';

const { admin, sql } = useServer();

const columnsOf = (table) =>
  sql(
    `select column_name as name, udt_name as type, is_nullable = 'YES' as nullable
     from information_schema.columns where table_schema = 'public' and table_name = $1 order by ordinal_position`,
    [table],
  );

describe('a new definition', () => {
  it('makes a table with typed columns under its own names', async () => {
    const types = [
      'string',
      'text',
      'number',
      'decimal',
      'boolean',
      'date',
      'datetime',
      'timestamp',
      'uuid',
      'json',
      'array',
    ];
    await define(admin, 'Things', [
      ...types.map((type) => ({ name: `a_${type}`, type })),
      { name: 'Kind', type: 'enum', enumValues: ['a'], required: true },
    ]);
    expect(
      (await columnsOf('Things')).map(
        ({ name, type, nullable }) => `${name} ${type}${nullable ? '' : '!'}`,
      ),
    ).toEqual([
      'id uuid!',
      'a_string text',
      'a_text text',
      'a_number float8',
      'a_decimal numeric',
      'a_boolean bool',
      'a_date date',
      'a_datetime timestamptz',
      'a_timestamp float8',
      'a_uuid uuid',
      'a_json jsonb',
      'a_array jsonb',
      'Kind text!',
      'created_at timestamptz!',
      'updated_at timestamptz!',
    ]);
  });

  it('gets a version and uids, and is found without regard to case', async () => {
    const created = await define(admin, 'Notes', [{ name: 'body', type: 'text' }], {
      displayName: 'My notes',
    });
    expect(created).toEqual({
      uid: expect.stringMatching(/^[0-9a-f]{12}$/),
      version: 1,
      name: 'Notes',
      displayName: 'My notes',
      idType: 'uuid',
      fields: [{ uid: expect.stringMatching(/^[0-9a-f]{12}$/), name: 'body', type: 'text' }],
    });
    expect(await dataOf(admin.get('/api/_resources/NOTES'))).toEqual(created);
    expect(await dataOf(admin.get('/api/_resources'))).toContainEqual(created);
    expect(await dataOf(admin.get('/api/nOtEs'))).toEqual([]);
  });

  it('indexes unique, sortable, searchable and relation fields', async () => {
    await define(
      admin,
      'indexed',
      [
        { name: 'code', type: 'string', unique: true, required: true },
        { name: 'rank', type: 'number', sortable: true },
        { name: 'body', type: 'text', searchable: true },
        { name: 'plain', type: 'string' },
        relation('user_id', 'users'),
      ],
      { indexes: [{ fields: ['plain', 'rank'], unique: true }] },
    );
    const rows = await sql(`select indexdef from pg_indexes where tablename = 'indexed'`);
    expect(
      rows.map(({ indexdef }) => indexdef.replace(/CREATE |INDEX .* USING /g, '')).sort(),
    ).toEqual([
      'UNIQUE btree (code)',
      'UNIQUE btree (id)',
      'UNIQUE btree (plain, rank)',
      'btree (created_at DESC, id)',
      'btree (created_at, id)',
      'btree (rank DESC NULLS LAST, id)',
      'btree (rank, id)',
      'btree (updated_at, id)',
      'btree (user_id, id)',
      'gin (snapline.search_words(body))',
    ]);
  });

  it('leaves alone a table that Snapline did not make', async () => {
    await sql(`create table legacy (note text); insert into legacy values ('kept')`);
    const refusal = await refusalOf(admin.post('/api/_resources', { name: 'legacy', fields: [] }));
    expect(refusal).toMatchObject({
      status: 409,
      code: 'SCHEMA_CONFLICT',
      message: expect.stringContaining('did not make'),
    });
    expect(await sql('select * from legacy')).toEqual([{ note: 'kept' }]);
    expect((await admin.get('/api/_resources/legacy')).status).toBe(404);
  });

  it('is made once when several admins send it at once', async () => {
    const calls = ['race', 'Race', 'RACE', 'race'].map((name) =>
      admin.post('/api/_resources', { name, fields: [] }),
    );
    expect((await Promise.all(calls)).map(({ status }) => status).sort()).toEqual([
      201, 409, 409, 409,
    ]);
  });
});

describe('a faulty definition', () => {
  const field = (options) => ({ name: 'bad', fields: [{ name: 'a', type: 'string', ...options }] });
  it.each([
    [{ name: 'two words', fields: [] }, 'name', 'must start with a letter'],
    [{ name: 'a__b', fields: [] }, 'name', 'single underscores'],
    [{ name: 'a'.repeat(64), fields: [] }, 'name', '63'],
    [{ name: 'Auth', fields: [] }, 'name', 'reserved'],
    [{ name: 'bad', fields: [], displayField: 'nope' }, 'displayField', 'nope'],
    [{ name: 'bad', fields: [], indexes: [{ fields: ['nope'] }] }, 'indexes.0.fields', 'nope'],
    [{ name: 'bad', fields: [], access: { read: 'owner' } }, 'ownerField', 'needs ownerField'],
    [field({ type: 'varchar' }), 'fields.0.type', '"varchar" is not one of'],
    [field({ requierd: true }), 'fields.0', 'requierd'],
    [field({ name: 'ID' }), 'fields.0.name', 'built in'],
    [field({ type: 'enum' }), 'fields.0.enumValues', 'needs enumValues'],
    [field({ type: 'json', sortable: true }), 'fields.0.sortable', 'no order'],
    [field({ type: 'number', searchable: true }), 'fields.0.searchable', 'not text'],
    [field({ defaultValue: 5 }), 'fields.0.defaultValue', 'must be a string'],
    [field({ validations: [{ rule: 'integer' }] }), 'fields.0.validations.0', 'does not apply'],
    [
      field({ validations: [{ rule: 'regex', pattern: '(' }] }),
      'fields.0.validations.0',
      'pattern',
    ],
    [
      field({ generatedFrom: { sourceField: 'a', transform: 'slug' } }),
      'fields.0.generatedFrom.sourceField',
      'itself',
    ],
    [
      field({ generatedFrom: { sourceField: 'b', transform: 'slug' } }),
      'fields.0.generatedFrom.sourceField',
      '"b"',
    ],
    [field({ type: 'relation' }), 'fields.0.relations', 'needs "relations"'],
    [field(relation('a', 'nowhere')), 'fields.0.relations.resource', 'nowhere'],
    [
      field(relation('a', 'users', 'many-to-one', { field: 'role' })),
      'fields.0.relations.field',
      'not unique',
    ],
    [
      field(relation('a', 'users', 'many-to-one', { inverse: 'email' })),
      'fields.0.relations.inverse',
      'already has',
    ],
    [
      field({ ...relation('a', 'users', 'many-to-one', { onDelete: 'setNull' }), required: true }),
      'fields.0.relations.onDelete',
      'required',
    ],
    [
      {
        name: 'bad',
        fields: [
          { name: 'a', type: 'text' },
          { name: 'A', type: 'text' },
        ],
      },
      'fields.1.name',
      'earlier field',
    ],
  ])('is refused with the place and the cause: %#', async (definition, path, words) => {
    expect(await refusalOf(admin.post('/api/_resources', definition))).toMatchObject({
      status: 400,
      code: 'VALIDATION_FAILED',
      details: [{ field: path, message: expect.stringContaining(words) }],
    });
    expect(await columnsOf(definition.name)).toEqual([]);
  });
});

describe('any accepted name', () => {
  it.each(['Query', 'user', 'select', 'constructor', 'pg_class'])(
    'works for the resource %s',
    async (name) => {
      const names = [
        'length',
        'where',
        'order',
        'constructor',
        'xmin',
        'toString',
        'page',
        'new',
        'n',
        'key',
      ];
      const fields = names.map((each) => ({
        name: each,
        type: 'string',
        sortable: true,
        searchable: true,
      }));
      const values = Object.fromEntries(names.map((each) => [each, `${each} value`]));
      const [full, empty] = await seed(
        admin,
        name,
        [...fields, relation('parent_id', name)],
        [{ ...values, id: 1 }, { parent_id: 1 }],
      );
      expect(full).toMatchObject(values);
      expect(names.map((each) => empty[each])).toEqual(names.map(() => null));

      for (const each of names) {
        expect(
          await idsOf(admin.get(`/api/${name}?${each}__eq=${each} value&_sort=-${each}`)),
        ).toEqual([1]);
      }
      expect(
        await dataOf(admin.get(`/api/${name}/2?fields=parent.xmin,parent.key,parent.n`)),
      ).toEqual({
        parent: { xmin: 'xmin value', key: 'key value', n: 'n value' },
      });
      expect((await dataOf(admin.patch(`/api/${name}/2`, { constructor: 'x' }))).constructor).toBe(
        'x',
      );
      expect((await admin.delete(`/api/${name}/1`)).status).toBe(204);
    },
  );

  it('works for two longest names that differ in the last character', async () => {
    const [a, b] = ['a', 'b'].map((last) => 'n'.repeat(62) + last);
    await seed(admin, a, [], [{}, {}]);
    await seed(
      admin,
      b,
      [relation(a, a, 'many-to-many'), relation(b, a, 'many-to-many')],
      [{ [a]: [1], [b]: [2, 1] }],
    );
    expect(await dataOf(admin.get(`/api/${b}/1`))).toMatchObject({ [a]: [1], [b]: [2, 1] });
  });
});
