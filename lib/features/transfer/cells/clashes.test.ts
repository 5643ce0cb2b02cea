import { expect, it } from 'vitest';
import { read } from '../../../../test/support/read-import';
import { converterTo } from '../../../core/cells/convert';
import { Spellings } from './spellings';

const many = (spell) => Array.from({ length: 2_100 }, (_, at) => spell(at));
const day = (at) => new Date(Date.UTC(2020, 0, 1 + at)).toISOString().slice(0, 10);
const warningsOf = async (cells) =>
  (await read(['"row","n"', ...cells.map((cell) => `"r","${cell}"`)].join('\n'))).warnings;

it.each([
  [String, '2099.0', '2099'],
  [String, '-0', '0'],
  [String, '2.05E+3', '2050'],
  [day, 'September 30, 2025', '2025-09-30'],
  [(at) => `${day(at)}T10:00Z`, '2025-09-30T11:00+01:00', '2025-09-30T10:00Z'],
])('finds a clash after thousands of different cells: %#', async (spell, late, early) => {
  const cells = many(spell);
  const pair = `"${late}" and "${early}" of row ${cells.indexOf(early) + 2} were read as the same`;
  expect(await warningsOf([...cells, late])).toEqual([expect.stringContaining(pair)]);
});

it('finds one among the strings of JSON', async () => {
  const rows = [...many(day), '30 Sep 2025'].map((due) => ({ due }));
  expect((await read(JSON.stringify(rows), {}, 'items.json')).warnings).toEqual([
    expect.stringContaining('"30 Sep 2025" and "2025-09-30"'),
  ]);
});

it('says nothing of cells that repeat, or of spellings that stay apart', async () => {
  expect(await warningsOf([...many(String), '2099', '5000.0', '5000.0'])).toEqual([]);
});

it.each([
  ['number', (at) => String(at / 8)],
  ['number', (at) => (at / 4).toFixed(2)],
  ['datetime', (at) => `${day(at)} 10:00:00`],
])('reads a column of one spelling no further time: %s', (format, spell) => {
  const spellings = new Spellings();
  many(spell).forEach((text, row) => spellings.note(text, row));
  expect(spellings.mayHideClash(converterTo(format, { decimal: 'point' }))).toBe(false);
});
