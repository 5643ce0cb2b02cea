import fc from 'fast-check';
import { beforeAll, test } from 'vitest';
import { useServer } from '../support';
import { relation, seed } from '../support/records';
import { mostly, oddText, oddValue, Outcomes, runs, timeout } from './inputs';

const { admin } = useServer();
const scalars = 'string text number decimal boolean date datetime timestamp uuid'.split(' ');

beforeAll(() =>
  seed(
    admin,
    'things',
    [
      ...scalars.map((type) => ({ name: type, type, sortable: type !== 'text' })),
      { name: 'words', type: 'text', searchable: true },
      { name: 'enum', type: 'enum', enumValues: ['a', '1'] },
      { name: 'json', type: 'json' },
      { name: 'array', type: 'array' },
      relation('up_id', 'things', 'many-to-one', { inverse: 'down' }),
      relation('peer_ids', 'things', 'many-to-many'),
    ],
    [{ id: 1, string: 'a', number: 1, array: [1] }, { up_id: 1, peer_ids: [1] }, {}],
  ),
);

const word = (words: string) => mostly(fc.constantFrom(...words.split(' ')), oddText);
const link = word('up down peers');
const field = word(`${scalars.join(' ')} id words enum json array up_id peer_ids created_at`);
const inside = fc.oneof(
  fc.tuple(word('json array'), word('a 0 -1'), word('a 0')),
  fc.tuple(word('date datetime'), word('day week month quarter year')),
  fc.tuple(link, word('_count')),
);
const path = fc
  .tuple(fc.array(link, { maxLength: 2 }), fc.oneof(field, field, inside))
  .map((parts) => parts.flat());
const dotted = path.map((parts) => parts.join('.'));
const operator = word(
  'eq neq gt lte in nin like ilike is_null exists contains icontains not_contains starts_with regex iregex similar',
);
const { where } = fc.letrec((tie) => ({
  where: fc.oneof(
    { maxDepth: 3 },
    fc
      .tuple(dotted, operator, oddValue)
      .map(([at, how, value]) => ({ [at]: { [`$${how}`]: value } })),
    fc.record({ $not: mostly(tie('where')) }),
    fc.record({ $or: mostly(fc.array(tie('where'), { maxLength: 2 })) }),
  ),
}));
const named = (names: string, value: fc.Arbitrary<unknown>) => fc.tuple(word(names), value);
const parameter = fc.oneof(
  fc.tuple(dotted, operator, oddText).map(([at, how, value]) => [`${at}__${how}`, value]),
  fc
    .tuple(path, operator, oddText)
    .map(([at, how, value]) => [`where[${at.join('][')}][$${how}]`, value]),
  named(
    'where',
    where.map((value) => JSON.stringify(value)),
  ),
  named('sort _sort fields select distinct sort[0] fields[0]', dotted),
  named('_tz', word('UTC +05:45 Europe/Berlin')),
  named('_counts populate include _expand _embed populate[up][populate] populate[0]', link),
  named('_limit _offset page pageSize skip _count _search _after populate[down][limit]', oddText),
  named(
    'cursor orderBy',
    fc.tuple(field, oddValue).map(([at, value]) => JSON.stringify({ [at]: value })),
  ),
  named(
    '_after',
    fc
      .array(oddValue)
      .map((keys) => Buffer.from(JSON.stringify(['id', keys])).toString('base64url')),
  ),
);

test('no query string gets a 500 or hangs', { timeout }, async () => {
  const outcomes = new Outcomes();
  const route = fc.constantFrom('/api/things', '/v1/things', '/api/things/_export');
  const parameters = fc.array(parameter, { minLength: 1, maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(route, parameters, async (at, pairs) => {
      outcomes.note(await admin.get(`${at}?${new URLSearchParams(pairs)}`));
    }),
    runs(600),
  );
  outcomes.expectBoth();
});

test('no aggregate gets a 500 or hangs', { timeout }, async () => {
  const outcomes = new Outcomes();
  const inside = word('day month year _count a 0 a.b');
  const paths = fc.oneof(
    dotted,
    dotted,
    link,
    fc.tuple(dotted, inside).map((parts) => parts.join('.')),
  );
  const functions = 'sum avg min max countDistinct';
  const figure = fc.tuple(word(functions), paths).map((parts) => parts.join('.'));
  const column = fc.oneof(word('count -count'), figure, paths);
  const own = fc.oneof(
    named(`groupBy groupBy[] ${functions} sum[0]`, paths),
    named(
      'groupBy max',
      fc.array(mostly(paths), { maxLength: 3 }).map((list) => JSON.stringify(list)),
    ),
    named('_sort', column),
    fc
      .tuple(column, operator, oddText)
      .map(([at, how, value]) => [`having[${at}][$${how}]`, value]),
    fc.tuple(column, operator, oddText).map(([at, how, value]) => [`having.${at}__${how}`, value]),
    named(
      'having',
      fc
        .tuple(column, operator, oddValue)
        .map(([at, how, value]) => JSON.stringify({ [at]: { [`$${how}`]: value } })),
    ),
    named('having _filters _tz', oddText),
  );
  const parameters = fc.array(fc.oneof({ weight: 5, arbitrary: own }, parameter), { maxLength: 2 });
  await fc.assert(
    fc.asyncProperty(paths, parameters, async (groupBy, pairs) => {
      const query = new URLSearchParams([['groupBy', groupBy], ...pairs]);
      outcomes.note(await admin.get(`/api/things/_aggregate?${query}`));
    }),
    runs(400),
  );
  outcomes.expectBoth();
});

test('no record gets a 500 or hangs', { timeout }, async () => {
  const outcomes = new Outcomes();
  await fc.assert(
    fc.asyncProperty(field, oddValue, fc.boolean(), async (name, value, isNew) => {
      const body = { [name]: value };
      outcomes.note(
        await (isNew ? admin.post('/api/things', body) : admin.patch('/api/things/3', body)),
      );
    }),
    runs(200),
  );
  outcomes.expectBoth();
});
