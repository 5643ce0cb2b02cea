import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { buildSchema } from '../build';
import { fieldTypes } from '../fields';
import { Problem } from '../problem';
import { compileFormula, placed } from './compile';
import { formulaFunctions } from './functions';
import { deepestFormula, FormulaError, longestFormula, renameFields } from './syntax';

const types = {
  ...{ price: 'decimal', qty: 'number', none: 'number', name: 'string', blank: 'string' },
  ...{ paid: 'boolean', due: 'date', at: 'datetime', state: 'enum', attrs: 'json' },
  ...{ true: 'number', this: 'number', and: 'number', constructor: 'number', round: 'number' },
};
const fields = Object.entries(types).map(([name, type], at) => ({
  ...{ uid: `f${at}`, name, type },
  ...(type === 'enum' && { enumValues: ['open', 'paid'] }),
}));
const [{ fieldsByName }] = buildSchema([
  { uid: 'r', name: 'r', version: 1, idType: 'uuid', fields },
]).resources;
const row = {
  ...{ price: '19.90', qty: 3, none: null, name: 'Zoë 😀!', blank: null, paid: true },
  ...{ due: '2024-01-31', at: '2024-03-01T09:30:00.000Z', state: 'open' },
  ...{ true: 1, this: 2, and: 3, constructor: 4, round: 5 },
};
const run = (formula, type = 'decimal', on = row) =>
  compileFormula(formula, fieldTypes[type], fieldsByName)(on);

function mistakeIn(formula, type) {
  try {
    run(formula, type);
  } catch (error) {
    if (!(error instanceof FormulaError)) throw error;
    return placed(error, formula);
  }
}

describe('a formula', () => {
  test.each([
    ['price * qty', '59.70'],
    ['0.1 + 0.2', '0.3'],
    ['123456789123456.12345 * 1000 + 1', '123456789123456124.45000'],
    ['2 + 3 * 4 - -1', '15'],
    ['(2 + 3) * 4', '20'],
    ['10.00 / 4', '2.50'],
    ['2 / -3', '-0.66666666666666666667'],
    ['1e-5 / 3', '0.0000033333333333333333333'],
    ['floor(10 / 3 * 3)', '10'],
    ['-7.5 % 2', '-1.5'],
    ['1 / 0', null],
    ['1 % (qty - 3)', null],
    ['price + none', null],
    ['coalesce(none, 1 / 0, 7, 8)', '7'],
    ['ROUND(1.005, 2)', '1.01'],
    ['round(-2.5)', '-3'],
    ['round(-0.001, 2)', '0.00'],
    ['round(1250, -2)', '1300'],
    ['floor(-1.5) & ceil(-1.5) & trunc(-1.59, 1) & abs(-2)', '-2-1-1.52'],
    ['min(qty, none, 2) + max(qty, none, 2)', '5'],
    ['if(paid and qty >= 3 or false, 1, 2)', '1'],
    ['if(none > 1, 1)', null],
    ['number(" 1.50 ") + coalesce(number("n/a"), 0)', '1.50'],
    ['{true} + this + and + constructor + round(round)', '15'],
    ['name & blank & " " & qty + 1 & paid', 'Zoë 😀! 4true'],
    ["upper(name) + '-' + blank", 'ZOË 😀!-'],
    ['concat(left(name, 5), right(name, 2), length(name), left(name, -1))', 'Zoë 😀😀!6'],
    ['replace(trim(lower(" A.B.C ")), ".", "$&")', 'a$&b$&c'],
    ['upper(blank)', null],
    ['addMonths(due, 1) & " " & addDays(at, -1)', '2024-02-29 2024-02-29T09:30:00.000Z'],
    ['year(at) & "/" & month(at) & "/" & day(at) & " " & date(at)', '2024/3/1 2024-03-01'],
    ['daysBetween(due, at) & " " & hoursBetween(at, due)', '30 -729'],
    ['monthsBetween(due, date("2024-02-28")) & monthsBetween(due, date("2024-02-29"))', '01'],
    ['yearsBetween(date("2000-03-02"), at)', '23'],
  ])('%s gives %j', (formula, expected) => {
    const isText = /&|upper|concat/.test(formula);
    expect(run(formula, isText ? 'string' : 'decimal')).toBe(expected);
  });

  test.each([
    ['price = 19.9', true],
    ['none == null and blank <> "a"', true],
    ['none < 1 or none >= 1', false],
    ['not(paid) || !paid', false],
    ['"a" < "Á" && "Á" < "b"', true],
    ['due < at and state != "paid"', true],
    ['contains(name, "oë") and startsWith(name, "Z") and endsWith(name, "!")', true],
  ])('%s is %j', (formula, expected) => {
    expect(run(formula, 'boolean')).toBe(expected);
  });

  test('gives a number field the nearest double, and a time field a date as its midnight', () => {
    expect(run('0.1 + 0.2', 'number')).toBe(0.3);
    expect(run('1 / 3', 'number')).toBe(1 / 3);
    expect(run('due', 'datetime')).toBe('2024-01-31T00:00:00.000Z');
  });

  test.each([
    ['1e308 * 10', 'number'],
    ['1e600 * 1e600', 'decimal'],
    ['round(1, 1e9)', 'decimal'],
    ['addDays(due, 1e7)', 'date'],
    ['addMonths(due, 1e400)', 'date'],
    [`${'replace('.repeat(7)}"a"${', "a", "aaaaaaaaaa")'.repeat(7)}`, 'text'],
  ])('%s overflows', (formula, type) => {
    expect(run(formula, type)).toMatchObject({ rule: 'overflow' });
  });

  test.each([
    ['price * Qty', 'at character 9 ("Qty"): "Qty" is not one of the fields. Did you mean "qty"?'],
    [
      'price * name',
      'at character 9 ("name"): The operator * needs a number here, but this is text',
    ],
    ['price *', 'at character 8: Expected a value, but the formula ends'],
    ['', 'at character 1: Expected a value, but the formula ends'],
    ['round(price 2)', 'at character 13 ("2)"): Expected an operator, but found "2"'],
    ['price, qty', 'at character 6 (", qty"): Expected an operator, but found ","'],
    ['(price', 'at character 7: Unclosed ('],
    ['2 ^ 3', 'at character 3 ("^ 3"): Expected an operator, but found "^"'],
    ['1 + round()', 'at character 5 ("round()"): Write this function as round(number, places)'],
    ['if(qty, 1, 2)', 'if() needs true or false here, but this is a number'],
    ['if(paid, 1, "a")', 'at character 13 ("\\"a\\")"): if() cannot mix a number with text'],
    ['due < "2024-01-01"', 'Write a date as date("2026-03-01")'],
    ['date("2024-02-30")', '"2024-02-30" is not a date'],
    ['at - due', 'Use daysBetween(from, to)'],
    ['state = "payed"', '"payed" is not one of the field\'s values: open, paid'],
    ['name', 'It gives text, but the field holds a number'],
    ['now()', "a formula's value is stored"],
    ['toString(1)', '"toString" is not a function'],
    ['name.length', "reads only the record's own fields"],
    ['attrs', '"attrs" is not a stored number'],
    ['id', 'cannot use id'],
    ['1e9999', 'is not a usable number'],
  ])('%j is refused: %s', (formula, message) => {
    expect(mistakeIn(formula)).toContain(message);
  });

  test('is held to its limits of size and depth', () => {
    const nested = (depth) => `${'('.repeat(depth)}1${')'.repeat(depth)}`;
    expect(run(nested(deepestFormula))).toBe('1');
    expect(mistakeIn(nested(deepestFormula + 1))).toContain('nested at most 32 deep');
    expect(mistakeIn('-'.repeat(longestFormula))).toContain('nested at most 32 deep');
    const longest = `${'1+'.repeat(longestFormula / 2 - 1)}10`;
    expect(run(longest)).toBe('1009');
    expect(mistakeIn(`${longest} `)).toContain('at most 2000 characters');
  });

  test('keeps its spelling when its fields are renamed', () => {
    const names = { qty: 'null', round: 'qty', true: 'yes' };
    expect(renameFields('round( (round) ,qty) & "qty" & {true}', (name) => names[name])).toBe(
      'round( (qty) ,{null}) & "qty" & yes',
    );
  });
});

describe('fuzzing', () => {
  const atom = fc.constantFrom(
    ...Object.keys(types),
    ...['0', '-1', '2.5', '1e300', '1e-900', '""', '"a"', '"2024-02-29"', 'null', 'false'],
  );
  const sign = fc.constantFrom(...'+ - * / % & = != < >= and or'.split(' '));
  const name = fc.constantFrom(...formulaFunctions.map((each) => each.name));
  const { formula } = fc.letrec((tie) => ({
    formula: fc.oneof(
      { maxDepth: 3 },
      atom,
      fc.tuple(tie('formula'), sign, tie('formula')).map((parts) => `(${parts.join(' ')})`),
      fc
        .tuple(name, fc.array(tie('formula'), { minLength: 1, maxLength: 3 }))
        .map(([called, operands]) => `${called}(${operands})`),
    ),
  }));
  const noise = fc
    .array(fc.oneof(atom, sign, name, fc.constantFrom(...'()[]{},.;?:!~"\'\\ \n😀')))
    .map((parts) => parts.join(''));

  test('any text is refused with its place, or gives a value that its field can hold', () => {
    let accepted = 0;
    const property = fc.property(fc.oneof(formula, noise), (text) => {
      for (const type of ['decimal', 'number', 'text', 'boolean', 'date', 'datetime']) {
        let value;
        try {
          value = run(text, type);
        } catch (error) {
          if (error instanceof FormulaError && error.at >= 0 && error.at <= text.length) continue;
          throw error;
        }
        accepted++;
        if (value === null || value instanceof Problem) continue;
        expect(fieldTypes[type].parse(value, { type })).toEqual(value);
      }
    });
    fc.assert(property, { seed: 17, numRuns: 2_500 });
    expect(accepted).toBeGreaterThan(500);
  });

  test('arithmetic loses nothing', () => {
    const decimal = fc
      .tuple(fc.bigInt(1n, 10n ** 30n), fc.integer({ min: 0, max: 12 }), fc.boolean())
      .map(([digits, places, isNegative]) => `${isNegative ? '-' : ''}${digits}e-${places}`);
    const property = fc.property(decimal, decimal, decimal, (a, b, c) => {
      const laws = [
        `(${a} + ${b}) * ${c} = ${a} * ${c} + ${b} * ${c}`,
        `${a} / ${b} * ${b} = ${a}`,
        `trunc(${a} / ${b}) * ${b} + ${a} % ${b} = ${a}`,
        `number(text(${a} * ${b})) = ${a} * ${b}`,
      ];
      return run(laws.join(' and '), 'boolean') === true;
    });
    fc.assert(property, { seed: 17, numRuns: 300 });
  });
});
