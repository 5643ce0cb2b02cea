import { expect, test } from 'vitest';
import { useServer } from '../support';
import {
  adding,
  dataOf,
  refusalOf,
  relation,
  schemaEditor,
  setting,
  swapping,
} from '../support/schema';

const { admin, sql } = useServer();
const { define, definitionOf, change, confirm, refusal, preview, values, records } =
  schemaEditor(admin);

const code = { name: 'code', type: 'string', unique: true };
const codes = [{ code: '10' }, { code: '20' }, { code: '30' }];
const relating = (name: string, options: object) => (_, field) =>
  Object.assign(field(name).relations, options);
const tablesLike = async (pattern: string) =>
  (await sql('select tablename from pg_tables where tablename like $1 order by 1', [pattern])).map(
    (row) => row.tablename,
  );

test('relations and join tables follow a renamed resource and a renamed key', async () => {
  await define('tags', [code], codes);
  const fields = [
    relation('tag_ids', 'tags', 'many-to-many'),
    relation('main', 'tags', 'many-to-one', { field: 'code' }),
  ];
  await define('posts', fields, [{ tag_ids: [3, 1], main: '20' }]);
  await change('tags', (definition, field) => {
    definition.name = 'labels';
    field('code').name = 'number';
  });
  expect(await definitionOf('posts')).toMatchObject({
    version: 2,
    fields: [
      { relations: { resource: 'labels' } },
      { relations: { resource: 'labels', field: 'number' } },
    ],
  });
  await change('posts', (definition, field) => {
    definition.name = 'articles';
    field('tag_ids').name = 'label_ids';
  });
  expect(await tablesLike('articles%')).toEqual(['articles', 'articles__label_ids']);
  expect(await records('articles', 'populate=*')).toMatchObject([
    { labels: [{ number: '30' }, { number: '10' }], main: { id: 2 } },
  ]);
  expect((await admin.get('/api/posts')).status).toBe(404);
  expect(dataOf(await admin.post('/api/articles', {})).id).toBe(2);
});

test('two lists swap their names, and a self-relation follows its resource', async () => {
  const fields = [relation('a', 'nodes', 'many-to-many'), relation('b', 'nodes', 'many-to-many')];
  await define('nodes', fields, [{}, {}]);
  dataOf(await admin.patch('/api/nodes/1', { a: [2], b: [1, 2] }));
  await change('nodes', swapping('a', 'b'));
  await change('nodes', (definition) => (definition.name = 'Nodes'));
  await change('nodes', (definition) => (definition.name = 'points'));
  expect((await records('points'))[0]).toMatchObject({ a: [1, 2], b: [2] });
});

test('two 63-character names that differ in the last character work, also when swapped', async () => {
  const [a, b] = ['a', 'b'].map((last) => 'n'.repeat(62) + last) as [string, string];
  const fields = [
    { name: a, type: 'string', unique: true, sortable: true },
    { name: b, type: 'string', unique: true, searchable: true },
  ];
  await define(a, fields, [{ [a]: 'x', [b]: 'y' }]);
  await define(
    b,
    [relation(a, a, 'many-to-many', { field: a }), relation(b, a, 'many-to-many', { field: b })],
    [{ [a]: ['x'], [b]: ['y'] }],
  );
  await change(a, swapping(a, b));
  await change(b, swapping(a, b));
  expect(await records(b)).toMatchObject([{ [a]: ['y'], [b]: ['x'] }]);
  expect(await records(b, `${a}.${b}=x`)).toHaveLength(1);
});

test('one key becomes a list, and a list one key', async () => {
  await define('owners', [], [{}, {}]);
  await define('pets', [relation('owner', 'owners')], [{ owner: 1 }, { owner: 1 }, {}]);
  expect(await refusal('pets', relating('owner', { type: 'one-to-one' }))).toContain(
    'The record 2 of pets has 1',
  );
  await change('pets', relating('owner', { type: 'many-to-many' }));
  expect(await values('pets', 'owner')).toEqual([[1], [1], []]);

  dataOf(await admin.patch('/api/pets/2', { owner: [2, 1] }));
  const single = relating('owner', { type: 'one-to-one' });
  expect(await refusal('pets', single)).toContain('holds 2 values, not one');
  await confirm('pets', single, [{ field: 'owner', action: 'first' }]);
  expect(await values('pets', 'owner')).toEqual([1, 2, null]);
  expect(await tablesLike('pets%')).toEqual(['pets']);
  await expect(sql('update pets set owner = 9 where id = 3')).rejects.toThrow('foreign key');
});

test('a list of children becomes a list of its own', async () => {
  await define('teams', [], [{}, {}]);
  await define('players', [relation('team_id', 'teams')], [{ team_id: 2 }, { team_id: 2 }]);
  await change('teams', adding(relation('squad', 'players', 'one-to-many', { field: 'team_id' })));
  await change('players', setting('team_id', { name: 'club_id' }));
  expect((await definitionOf('teams')).fields[0].relations.field).toBe('club_id');
  await change('teams', relating('squad', { type: 'many-to-many', field: 'id' }));
  expect(await values('teams', 'squad')).toEqual([[], [1, 2]]);
});

test('links stay with their records when the key changes, is converted or is mapped', async () => {
  await define('rooms', [code], [...codes, {}]);
  const fields = [relation('room', 'rooms'), relation('spares', 'rooms', 'many-to-many')];
  await define('stays', fields, [{ room: 2, spares: [3, 1] }, { room: 4 }]);
  const byCode = (_, field) =>
    ['room', 'spares'].map((name) => (field(name).relations.field = 'code'));
  expect(await refusal('stays', byCode)).toContain(
    'The record 2 of stays has 4: room refers to a record that has no value',
  );
  await confirm('stays', byCode, [{ field: 'room', action: 'replace', value: null }]);
  expect(await records('stays')).toMatchObject([
    { room: '20', spares: ['30', '10'] },
    { room: null, spares: [] },
  ]);

  await change('rooms', setting('code', { type: 'number' }), [
    { field: 'code', action: 'map', from: '20', to: 21 },
  ]);
  expect((await records('stays'))[0]).toMatchObject({ room: 21, spares: [30, 10] });
  expect(await refusal('rooms', setting('code', { unique: false }))).toMatch(
    /^400 .*In stays: .*which is not unique/,
  );
});

test('a new target, or a plain field that becomes a relation, must have each key', async () => {
  await define('olds', [], [{}, {}, {}]);
  await define('news', [], [{}, {}]);
  const fields = [relation('list', 'olds', 'many-to-many'), { name: 'ref', type: 'string' }];
  await define('links', fields, [{ list: [3, 2], ref: '2' }, { ref: '7' }]);
  const retarget = relating('list', { resource: 'news' });
  expect((await preview('links', retarget)).steps[0].problems.sample).toEqual([
    {
      id: '1',
      value: [3, 2],
      rule: 'relation',
      message: 'list refers to a record that news does not have.',
    },
  ]);
  await confirm('links', retarget, [{ field: 'list', action: 'replace', value: null }]);
  await confirm('links', setting('ref', relation('ref', 'news')), [
    { field: 'ref', action: 'replace', value: 1 },
  ]);
  expect(await records('links')).toMatchObject([
    { list: [2], ref: 2 },
    { list: [], ref: 1 },
  ]);
  await change('links', setting('ref', { type: 'string', relations: undefined }));
  expect(await values('links', 'ref')).toEqual(['2', '1']);
});

test('a new relation fills in its default, and a new onDelete holds at once', async () => {
  await define('kinds', [], [{}]);
  await define('things', [], [{}]);
  expect(
    await refusal('things', adding({ ...relation('kind', 'kinds'), defaultValue: 5 })),
  ).toContain('kinds does not have');
  await change('things', adding({ ...relation('kind', 'kinds'), defaultValue: 1 }));
  await change(
    'things',
    adding({ ...relation('more', 'kinds', 'many-to-many'), defaultValue: [1] }),
  );
  expect(await records('things')).toMatchObject([{ kind: 1, more: [1] }]);
  await change('things', relating('kind', { onDelete: 'cascade' }));
  await sql('delete from kinds');
  expect(await records('things')).toEqual([]);
});

test('ids change type only where each keeps its spelling, and links follow', async () => {
  await define('parents', [relation('peers', 'parents', 'many-to-many')], [{}, {}]);
  dataOf(await admin.patch('/api/parents/1', { peers: [2] }));
  await define('kids', [relation('parent_id', 'parents')], [{ parent_id: 2 }]);
  const idType = (type) => (definition) => (definition.idType = type);
  expect(await refusal('parents', idType('uuid'))).toContain('id must be a UUID');

  await change('parents', idType('string'));
  expect(await records('parents')).toMatchObject([{ id: '1', peers: ['2'] }, { id: '2' }]);
  expect(await values('kids', 'parent_id')).toEqual(['2']);
  dataOf(await admin.post('/api/parents', { id: '007' }));
  expect(await refusal('parents', idType('integer'))).toContain('an id never changes');
  await admin.delete('/api/parents/007');
  await change('parents', idType('integer'));
  expect(await values('kids', 'parent_id')).toEqual([2]);
  expect(dataOf(await admin.post('/api/parents', { peers: [1] })).id).toBe(3);

  await define('empty', []);
  await change('empty', idType('uuid'));
  expect(dataOf(await admin.post('/api/empty', {})).id).toHaveLength(36);
});

test('a resource is deleted only when nothing refers to it, and with its records only when confirmed', async () => {
  await define('makers', []);
  await define('cars', [relation('maker_ids', 'makers', 'many-to-many')], [{}]);
  expect(refusalOf(await admin.delete('/api/_resources/makers?confirm=true'))).toMatch(
    /^409 .*while cars.maker_ids refers to it/,
  );
  expect(refusalOf(await admin.delete('/api/_resources/cars'))).toMatch(
    /^409 CONFIRMATION_REQUIRED: Deleting cars drops 1 record\./,
  );
  expect(
    dataOf(await admin.delete('/api/_resources/cars?dryRun=true&confirm=true')).steps,
  ).toMatchObject([{ kind: 'deleteResource', rows: 1 }]);
  expect((await admin.delete('/api/_resources/cars?confirm=true')).status).toBe(204);
  expect((await admin.delete('/api/_resources/makers')).status).toBe(204);
  expect(await tablesLike('cars%')).toEqual([]);
  expect(refusalOf(await admin.delete('/api/_resources/users?confirm=true'))).toContain('built in');
});
