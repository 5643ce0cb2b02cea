import { describe, expect, it } from 'vitest';
import { buildSchema } from '@/lib/core/schema/build';
import { identify } from '@/lib/core/schema/identify';
import { seedOf } from '../../list/seed';
import { nextSort } from '../../list/sort';
import { tiled } from './range';
import { readCell, spellingOf } from './read-cells';
import { formatTable, parseTable } from './table-text';

const fields = [
  { name: 'name', type: 'string' },
  { name: 'value', type: 'decimal' },
  { name: 'odds', type: 'number', format: { style: 'percent' } },
  { name: 'due', type: 'date' },
  { name: 'at', type: 'datetime' },
  { name: 'won', type: 'boolean' },
  { name: 'stage', type: 'enum', enumValues: ['lead', 'won'] },
];
const deals = buildSchema([identify({ name: 'deals', fields })]).resources[0];
const field = (name: string) => deals.fieldsByName.get(name);

describe('the text on the clipboard', () => {
  it.each([
    [
      'a\tb\r\nc\t\r\n',
      [
        ['a', 'b'],
        ['c', ''],
      ],
    ],
    ['"two\nlines"\t"a ""b"""', [['two\nlines', 'a "b"']]],
    ['"A" grade\t5" nail\t"Quoted"', [['"A" grade', '5" nail', '"Quoted"']]],
    [
      'a\nb\tc',
      [
        ['a', ''],
        ['b', 'c'],
      ],
    ],
  ])('reads %j', (text, rows) => expect(parseTable(text)).toEqual(rows));

  it('comes back as it was copied, and holds no formula', () => {
    const rows = [['=1+1'], ['-5'], ['"x"'], ['a\tb'], ["'=a"], ['']];
    expect(formatTable(rows)).toMatch(/^'=1\+1\n-5\n/);
    expect(parseTable(formatTable(rows))).toEqual(rows);
  });

  it('repeats only over a range that holds it whole', () => {
    expect(tiled([[1, 2]], { top: 0, bottom: 1, left: 0, right: 2 })).toEqual([
      [1, 2],
      [1, 2],
    ]);
  });
});

describe('pasted cells', () => {
  it.each([
    ['value', '$12,500.50', '12500.50'],
    ['value', 'N/A', null],
    ['name', 'N/A', 'N/A'],
    ['due', '3 Apr 2026', '2026-04-03'],
    ['odds', '12.5%', 0.125],
    ['won', 'Yes', true],
    ['stage', ' Won ', 'won'],
    ['at', '2026-04-03 10:00+02:00', '2026-04-03 10:00+02:00'],
    ['at', '2026-04-03 10:00', new Date(2026, 3, 3, 10).toISOString()],
  ])('in %s, %j is %j', (name, text, value) => {
    expect(readCell(field(name), text, { decimal: 'point', dateOrder: 'dmy' })).toEqual(value);
  });

  it('take their spelling from their neighbours, or raise a doubt', () => {
    const columns = [
      { field: field('value'), texts: ['1,234', '2,5'] },
      { field: field('due'), texts: ['03/04/2026'] },
    ];
    expect(spellingOf(columns, 'en-US')).toEqual({
      spelling: { decimal: 'comma', dateOrder: 'mdy' },
      doubts: [
        {
          about: 'dateOrder',
          text: '03/04/2026',
          readings: { mdy: '2026-03-04', dmy: '2026-04-03' },
        },
      ],
    });
  });
});

it('starts a new record with only what every match must have', () => {
  const conditions = [
    { path: 'stage', operator: 'in' as const, value: ['won'] },
    { path: 'name', operator: 'eq' as const, value: 'a' },
    { path: 'value', operator: 'gt' as const, value: 1 },
  ];
  const rights = { mayWrite: ({ name }: { name: string }) => name !== 'name' };
  expect(seedOf(deals, { match: 'all', conditions }, rights)).toEqual({ stage: 'won' });
  expect(seedOf(deals, { match: 'any', conditions }, rights)).toEqual({});
});

it('adds a heading to the sort, turns it round and drops it', () => {
  expect(nextSort('a', 'b', true)).toBe('a,b');
  expect(nextSort('a,b', 'a', true)).toBe('-a,b');
  expect(nextSort('-a,b', 'a', true)).toBe('b');
  expect(nextSort('a,b', 'b', false)).toBe('-b');
});
