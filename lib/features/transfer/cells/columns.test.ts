import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { questionOf, read } from '../../../../test/support/read-import';
import { fieldTypes } from '../../../core/schema/fields';
import { kindOf, typeFor } from '../infer/kinds';
import { readList } from '../../../core/cells/lists';

const inQuotes = (cell, delimiter = ',') =>
  cell.includes(delimiter) || cell.includes('"') ? `"${cell.replaceAll('"', '""')}"` : cell;

async function column(name, cells, choices = {}) {
  const lines = cells.map((cell, at) => `r${at},${inQuotes(cell)}`);
  const options = { headerRow: 1, tables: { items: { columns: { [name]: choices } } } };
  const { rows, ...notes } = await read([`row,${name}`, ...lines].join('\n'), options);
  return { values: rows.map((row) => row[name]), ...notes };
}

describe('lists and codes', () => {
  it.each([
    ['genre_ids', ['7,20', '5', ''], [[7, 20], [5], null]],
    ['UserIDs', ['{1,2}', '{}', '[3]'], [[1, 2], [], [3]]],
    ['sku ids', ['a-1; b-2', '007'], [['a-1', 'b-2'], ['007']]],
  ])('reads %s as lists of keys', async (name, cells, values) => {
    expect((await column(name, cells)).values).toEqual(values);
  });

  it.each([
    ['seats', ['211,212', '213', '301,302,303'], 'array'],
    ['sizes', ['1,2', '4,10'], 'array'],
    ['floors', ['1,2,3', '7'], 'array'],
    ['labels', ['{red,"dark blue"}', '{}'], 'array'],
    ['meta', ['{"k": 1}', '[1, 2]'], 'json'],
    ['sent', ['2026-03-01 10:00 EST'], 'datetime'],
    ['release', ['2.10', '2.9'], undefined],
    ['sent', ['2026-03-01 10:00 IST'], undefined],
  ])('keeps %s %j as text, and says why', async (name, cells, type) => {
    const { values, warnings, proposals } = await column(name, cells);
    expect(values).toEqual(cells);
    expect(warnings).toEqual([expect.stringContaining(`column "${name}"`)]);
    expect(proposals.map(({ choices }) => choices)).toEqual(type ? [{ type }] : []);
  });

  it.each([
    ['people', ['1,234,567', '104,905', '12'], [1_234_567, 104_905, 12]],
    ['price', ['1.10', '2.50'], [1.1, 2.5]],
    ['ratio', ['2.0', '2.25', '500.125'], [2, 2.25, 500.125]],
    ['user_id', ['7.0', '8.0'], [7, 8]],
  ])('still reads %s as numbers, without a word', async (name, cells, values) => {
    expect(await column(name, cells)).toMatchObject({ values, warnings: [] });
  });

  it('names two cells that became one value', async () => {
    expect((await column('size', ['3.1', '2', '3.10'])).warnings).toEqual([
      expect.stringContaining(
        'row 4, column "size": "3.10" and "3.1" of row 2 were read as the same',
      ),
    ]);
  });

  it('warns of a last zero that other cells do not have', async () => {
    expect((await column('python', ['3.9', '3.10'])).warnings).toEqual([
      expect.stringContaining('"3.10" is the same number'),
    ]);
  });

  it('warns of zeros that are lost far down a column', async () => {
    const cells = Array.from({ length: 2_500 }, (_, at) => `${at}.1`);
    expect((await column('size', [...cells, '2400.10'])).warnings).toEqual([
      expect.stringContaining('"2400.10" is the same number'),
    ]);
  });

  it.each([
    ['a, b', ['a', 'b']],
    ['Lee, A; Poe, E', ['Lee, A', 'Poe, E']],
    ['"Lee, A",Poe', ['Lee, A', 'Poe']],
    ['{"a \\"b\\"",NULL,"NULL",""}', ['a "b"', null, 'NULL', '']],
    ["['it', \"it's\"]", ['it', "it's"]],
    ['"a;b",c', ['a;b', 'c']],
    ['one\ntwo', ['one', 'two']],
    ['01,2', ['01', '2']],
    ['{{1,2},{3,4}}', null],
    ['{"k": 1}', null],
  ])('splits %j', (text, items) => expect(readList(text)).toEqual(items));
});

describe('times', () => {
  it.each([
    ['2026-07-01 10:00:00 America/New_York', '2026-07-01T10:00:00-04:00'],
    ['2026-01-15T10:00:00+01:00[Europe/Paris]', '2026-01-15T10:00:00+01:00'],
    ['2026/03/25 2:30:00 PM GMT+1', '2026-03-25T14:30:00+01:00'],
    ['Wed Mar 25 2026 14:30:00 GMT+0530 (India Standard Time)', '2026-03-25T14:30:00+05:30'],
    ['Wed Mar 25 14:30:00 +0000 2026', '2026-03-25T14:30:00+00:00'],
    ['Thu Mar  5 14:30:00 PST 2026', '2026-03-05T14:30:00-08:00'],
  ])('reads the zone of %s', async (cell, time) => {
    expect((await column('at', [cell], { type: 'datetime' })).values).toEqual([time]);
  });

  it('puts births in the past and expiries in the future, and otherwise asks', async () => {
    const cells = ['8/21/66', '1/30/01'];
    expect((await column('Date of birth', cells)).values).toEqual(['1966-08-21', '2001-01-30']);
    expect((await column('expires', cells)).values).toEqual(['2066-08-21', '2001-01-30']);
    expect(await questionOf(column('day', cells))).toMatchObject({ option: 'shortYears', row: 2 });
    expect((await column('day', cells, { shortYears: 'past' })).values[0]).toBe('1966-08-21');
  });
});

describe('words for no value', () => {
  const file = 'n,city,qty\n1,NULL,-99\n2,"NULL",4\n3,\\N,5\nNULL,NULL,NULL';

  it('stay in text until they are listed', async () => {
    const { rows, proposals } = await read(file);
    expect(rows.map(({ city }) => city)).toEqual(['NULL', 'NULL', '\\N', 'NULL']);
    expect(proposals).toMatchObject([{ column: 'city', choices: { nulls: ['NULL', '\\N'] } }]);
  });

  it('are null once they are, unless quotes mark them as text', async () => {
    const { rows, warnings } = await read(file, { nulls: 'NULL, \\N,-99' });
    expect(rows.map(Object.values)).toEqual([
      [1, null, null],
      [2, 'NULL', 4],
      [3, null, 5],
      [null, null, null],
    ]);
    expect(warnings).toEqual([]);
    expect((await read('[{"a":"-"}]', { nulls: '-' }, 'items.json')).rows).toEqual([{ a: null }]);
  });
});

it('proposes numbers for amounts in quotes', async () => {
  const file = 'day,sum\n2026-03-01,"-7.50"\n2026-03-02,"12.00"';
  expect((await read(file)).proposals).toMatchObject([
    { column: 'sum', choices: { type: 'number' } },
  ]);
});

it('stores no two different cells as one value without a warning', async () => {
  const small = fc.integer({ min: 0, max: 2 });
  const spelled = (...spellings) =>
    fc
      .tuple(small, fc.constantFrom(...spellings))
      .map(([n, text]) => text.replaceAll('#', String(n + 1)));
  const families = [
    spelled('#', '#.0', '#.1', '#.10', '#,1', '#,10', '-#', '(#.0)', '#e0', '#E+0', '0#', '+#'),
    spelled('#000', '#,000', '#.000', "#'000", '# 000', '#,000.0', '#.000,0', '10#,105', '10#105'),
    spelled('0', '-0', '0.0', '.#', '0.#', '900719925474099#.5', '0.1000000000000000#'),
    spelled(
      '2026-03-0#',
      '2026/3/#',
      '# Mar 2026',
      '0#.03.2026',
      '2026-03-0#T00:00:00Z',
      '3/2#/26',
      '3/2#/2026',
    ),
    spelled(
      '2026-03-01T0#:00:00Z',
      '2026-03-01 0#:00',
      '2026-03-01T0#:00:00+01:00',
      '2026-03-01T01:00:00.000#Z',
    ),
    spelled('yes', 'Yes', 'no', 'true', 'TRUE', 'false', 'y', 'n'),
    spelled(
      '[#]',
      '[ # ]',
      '{"a":#}',
      '{"a":#,"b":0}',
      '{"b":0,"a":#}',
      '{#}',
      '#',
      '#;2',
      '#,2',
      '"#"',
      'null',
    ),
    spelled('=#', "'=#", "'-#", '-#', 'a', 'A'),
  ];
  const missing = fc.constantFrom('', 'NULL', 'null', '\\N', 'n/a', '-', 'NaN');
  const cells = fc.oneof(
    ...families.map((family) =>
      fc.array(fc.oneof({ arbitrary: family, weight: 5 }, missing), { minLength: 2, maxLength: 4 }),
    ),
  );
  const name = fc.constantFrom('v', 'version', 'tag_ids', 'born');
  const sorted = (_, value) =>
    value?.constructor === Object ? Object.entries(value).sort() : value;
  let merged = 0;
  const property = fc.asyncProperty(
    fc.dictionary(name, cells, { minKeys: 1 }),
    fc.constantFrom(',', ';', '\t'),
    async (table, delimiter) => {
      const names = Object.keys(table);
      const lines = [0, 1, 2, 3].map((at) => [
        `row ${at}`,
        ...names.map((each) => inQuotes(table[each].at(at % table[each].length), delimiter)),
      ]);
      const file = [['row', ...names], ...lines].map((line) => line.join(delimiter)).join('\n');
      const reading = read(file, { headerRow: 1, delimiter });
      if ((await questionOf(reading))?.rule === 'ambiguous') return;
      const { tables, warnings } = await reading;
      expect(tables.items).toHaveLength(4);
      for (const each of names) {
        const values = tables.items.map((row) => row[each]);
        const type = typeFor(new Set(values.filter((value) => value !== null).map(kindOf)));
        const stored = values.map((value) =>
          JSON.stringify(
            type === 'datetime' && value ? fieldTypes[type].parse(value) : value,
            sorted,
          ),
        );
        if (new Set(stored).size === new Set(table[each]).size) continue;
        merged++;
        expect(warnings).toContainEqual(
          expect.stringMatching(`column "${each}".*(same value|no value)`),
        );
      }
    },
  );
  await fc.assert(property, { seed: 16, numRuns: 1_000 });
  expect(merged).toBeGreaterThan(50);
});
