import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { questionOf, read } from '../../../../test/support/read-import';
import { sheetRows, workbook } from '../../../../test/support/workbook';
import { cellText } from '../../../core/cells/cell';
import { CsvParser } from './csv-parser';

async function column(cells, options = {}) {
  const lines = cells.map((cell) => `x\t${cell}`);
  return (await read(['name\tv', ...lines].join('\n'), options)).rows.map(({ v }) => v);
}

describe('a CSV file as people save it', () => {
  const clean = 'name,price,day\nZoë €,1234.5,2026-03-25\n"Lee, A",,2026-01-02\n';
  const expected = [
    { name: 'Zoë €', price: 1234.5, day: '2026-03-25' },
    { name: 'Lee, A', price: null, day: '2026-01-02' },
  ];
  it.each(
    Object.entries({
      clean,
      'a byte-order mark': `\ufeff${clean}`,
      'UTF-16': Buffer.from(`\ufeff${clean}`, 'utf16le'),
      'Windows-1252': Buffer.from(clean.replace('€', '\x80'), 'latin1'),
      'old Mac line ends': clean.replaceAll('\n', '\r'),
      'a title and blank rows': `Prices\n\n${clean.replace('\n"', '\n,,\n  \n"')}\n\n`,
      'notes above': `By,Ann\nOn,Monday\nFor,Bob\nAt,Rome\n\n${clean}`,
      padding: ' name , price , day \n Zoë € , 1234.5 , 2026-03-25\n "Lee, A" , NULL , 2026-01-02',
      'a delimiter at the end': clean.replaceAll('\n', ',\n'),
      'a repeated header': clean.replace('\n"', '\nname,price,day\n"'),
      'all in quotes':
        '"name","price","day"\n"Zoë €","1,234.5","3/25/2026"\n"Lee, A","","1/2/2026"',
      semicolons: 'name;price;day\r\nZoë €;1.234,5;25.03.2026\r\nLee, A;;02.01.2026',
      'a sep line':
        'sep=|\nname|price|day\nZoë €|1\u00a0234,5|25 Mar 2026\nLee, A||January 2, 2026',
    }),
  )('reads the same with %s', async (_, file) => {
    expect((await read(file)).rows).toEqual(expected);
  });

  it('names repeated and missing headers', async () => {
    expect((await read(',a,a\nx,y,z')).rows).toEqual([{ column_1: 'x', a: 'y', a_2: 'z' }]);
  });

  it('leaves out a last row of totals only if it adds up', async () => {
    const { rows, warnings } = await read('name,n\na,1\nb,2\nTotal,3');
    expect([rows.length, warnings]).toEqual([
      2,
      [expect.stringContaining('Row 4 of "items" holds totals')],
    ]);
    expect((await read('name,n\na,1\nb,2\nTotal,4')).rows).toHaveLength(3);
  });

  it('splits the same wherever its pieces end', () => {
    const cell = fc.string({
      unit: fc.constantFrom('a', '"', ',', ' ', 'b\r', 'b\n'),
      minLength: 1,
    });
    const table = fc.array(fc.array(cell, { minLength: 1 }), { minLength: 1 });
    const splitsBack = (rows, size, end) => {
      const text = rows
        .map((row) => row.map((each) => `"${each.replaceAll('"', '""')}"`))
        .join(end);
      const parser = new CsvParser(',');
      const lines = [];
      for (let at = 0; at < text.length; at += size)
        lines.push(...parser.push(text.slice(at, at + size), false));
      lines.push(...parser.push('', true));
      expect(lines.map(({ cells }) => cells.map(cellText))).toEqual(rows);
    };
    const ends = fc.constantFrom('\n', '\r\n', '\r');
    fc.assert(fc.property(table, fc.integer({ min: 1, max: 9 }), ends, splitsBack), { seed: 1 });
  });

  it.each([
    ['a,b\n1,"x\n2,y', 'row 2: a quote opens a cell, and none closes it'],
    ['a,b\n1,"x\n2,"y"', 'row 2: text follows the quote'],
    ['', 'the file is empty'],
    [Buffer.from('d0cf11e0a1b1', 'hex'), 'an old xls workbook'],
  ])('refuses %j', (file, message) => expect(read(file)).rejects.toThrow(message));
});

describe('a column', () => {
  it.each([
    [['007', '12']],
    [['+4915112345678', '+4915112345679']],
    [['12345678901234567890', '1']],
    [['1e5', '2310009E13']],
    [['192.168.100.200']],
    [['1.2.10', '2.1.11']],
    [['1', 'two', 'NULL']],
    [['F', 'F']],
    [['NO']],
    [['2026-02-30', '2026-03-01']],
    [['1,5', '2.5']],
    [['{"a": 1}']],
    [['"Blue" by Joni']],
  ])('stays text: %j', async (cells) => expect(await column(cells)).toEqual(cells));

  it.each([
    [
      ['1.5E+3', '−2', '(3.50)', 'n/a', "1'000"],
      [1500, -2, -3.5, null, 1000],
    ],
    [['123456789123456.12345'], ['123456789123456.12345']],
    [['１２．５'], [12.5]],
    [
      ['Yes', 'NO', ''],
      [true, false, null],
    ],
    [
      ['13/04/2026', '03/04/2026'],
      ['2026-04-13', '2026-04-03'],
    ],
    [
      ['4/13/26 2:05 PM', '4/14/26'],
      ['2026-04-13T14:05:00Z', '2026-04-14T00:00:00Z'],
    ],
    [
      ['{"a":[1]}', '[]', 'true'],
      [{ a: [1] }, [], true],
    ],
  ])('is read whole: %j', async (cells, values) => expect(await column(cells)).toEqual(values));

  it('warns of amounts with a unit, and of numbers that may be dates', async () => {
    expect((await read('a,price,due\nx,$5,46106')).warnings).toEqual([
      expect.stringContaining('"$5" has a unit'),
      expect.stringContaining('"46106" was read as a number'),
    ]);
  });

  it('says which cell kept it from being numbers', async () => {
    expect((await read('a,v\nx,1\ny,2\nz,about 3')).warnings).toEqual([
      'Table "items", row 4, column "v": "about 3" is not a number, so the column is text.',
    ]);
  });
});

describe('an ambiguous file', () => {
  const cyrillic = Buffer.from('a\n\xcf\xf0\xe8\xe2\xe5\xf2', 'latin1');
  it.each([
    [
      'a,due\nx,01/01/2026\ny,03/04/2026',
      3,
      'due',
      'dateOrder',
      'mdy',
      { a: 'y', due: '2026-03-04' },
    ],
    ['a;n\nx;1.234', 2, 'n', 'decimal', 'comma', { a: 'x', n: 1234 }],
    ['a,b\nx,y\nx,y,z', 3, 'column_3', 'extraCells', 'keep', { a: 'x', b: 'y', column_3: 'z' }],
    ['a,b\nx,y\nx,z,', 3, 'column_3', 'extraCells', 'skip', { a: 'x', b: 'y' }],
    ['1,Ann\n2,Bob', 1, undefined, 'headerRow', 0, { column_1: 2, column_2: 'Bob' }],
    [cyrillic, 2, undefined, 'encoding', 'windows-1251', { a: 'Привет' }],
  ])('asks, and takes the answer: %j', async (file, row, name, option, value, last) => {
    const question = await questionOf(read(file));
    expect(question).toMatchObject({ rule: 'ambiguous', table: 'items', row, option });
    expect(question.column).toBe(name);
    expect(question.choices.map((choice) => choice.value)).toContain(value);
    expect((await read(file, { [option]: value })).rows.at(-1)).toEqual(last);
  });
});

describe('strings in JSON', () => {
  async function strings(values, options = {}) {
    const file = JSON.stringify(values.map((v) => ({ v })));
    const { rows, warnings } = await read(file, options, 'items.json');
    return { values: rows.map(({ v }) => v), warnings };
  }
  const typed = (type) => ({ tables: { items: { columns: { v: { type } } } } });

  it.each([
    [
      ['25/03/2026', '03/04/2026', null],
      ['2026-03-25', '2026-04-03', null],
    ],
    [
      ['March 25, 2026', 'NULL', ''],
      ['2026-03-25', null, null],
    ],
    [['25.03.2026 14:30'], ['2026-03-25T14:30:00Z']],
  ])('are read as dates: %j', async (given, values) => {
    expect(await strings(given)).toEqual({ values, warnings: [] });
  });

  it.each([[['25/03/2026', 'soon']], [['25/03/2026', 5]], [['25.11.12']], [['007']], [['NULL']]])(
    'stay as they are: %j',
    async (values) => expect(await strings(values)).toEqual({ values, warnings: [] }),
  );

  it('stay text, with a warning, where they are numbers or may be two dates', async () => {
    expect(await strings(['12'])).toEqual({
      values: ['12'],
      warnings: [expect.stringContaining('"12" is in quotes')],
    });
    expect(await strings(['03/04/2026'])).toEqual({
      values: ['03/04/2026'],
      warnings: [expect.stringMatching(/row 1, column "v".*dateOrder=dmy/)],
    });
    expect((await strings(['03/04/2026'], { dateOrder: 'mdy' })).values).toEqual(['2026-03-04']);
  });

  it('are read as their field needs', async () => {
    const numbers = await strings(['1.234,5', 2.125, 'NULL'], typed('number'));
    expect(numbers.values).toEqual([1234.5, 2.125, null]);
    expect((await strings(['1.234'], typed('decimal'))).values).toEqual(['1.234']);
    expect((await strings(['Yes', false], typed('boolean'))).values).toEqual([true, false]);
    expect((await strings(['25/03/2026'], typed('string'))).values).toEqual(['25/03/2026']);
    expect(await questionOf(strings(['03/04/2026'], typed('date')))).toMatchObject({
      option: 'dateOrder',
    });
  });
});

describe('NDJSON', () => {
  it('may be one array after all', async () => {
    expect((await read('[\n{"a":1}\n]', {}, 'items.ndjson')).rows).toEqual([{ a: 1 }]);
  });

  it('is known by its content, and names a bad line', async () => {
    expect((await read('{"a":1}\r\n\r\n{"a":2}', {}, 'items')).rows).toEqual([{ a: 1 }, { a: 2 }]);
    await expect(read('{"a":1}\n\n[2]', {}, 'items.jsonl')).rejects.toThrow(
      'row 3 is not a JSON object',
    );
  });
});

describe('a workbook', () => {
  const readBook = async (parts) => read(await workbook(parts), {}, 'items.xlsx');

  it.each([
    [false, 46082],
    [true, 44620],
  ])('has dates where the format says so (1904: %s)', async (from1904, day) => {
    const cells = [day, day + 0.5, 0.75, day, 501].map(
      (value, at) => `<c s="${at + 1}"><v>${value}</v></c>`,
    );
    const { rows } = await readBook({
      from1904,
      formats: [14, '[$-409]d/m/yy\\ h:mm', 'h:mm', '0 &quot;days&quot;', '00000'],
      sheets: {
        Sheet1: `${sheetRows(['day', 'at', 'time', 'n', 'code'])}<row>${cells.join('')}</row>`,
      },
    });
    expect(rows).toEqual([
      {
        day: '2026-03-01',
        at: '2026-03-01T12:00:00.000Z',
        time: '18:00:00',
        n: day,
        code: '00501',
      },
    ]);
  });

  it('gives shared and rich text, and the saved values of formulas', async () => {
    const cells = [
      '<c r="A2" t="s"><v>0</v></c>',
      '<c r="C2"><f>1+1</f><v>2</v></c>',
      '<c r="D2" t="str"><f>A2</f><v>x</v></c>',
      '<c r="E2"><f>NOW()</f></c>',
    ];
    const { rows, warnings } = await readBook({
      strings: ['<r><t>a_x000D_</t></r><r><t>b</t></r><rPh><t>hint</t></rPh>'],
      sheets: { Sheet1: `${sheetRows([...'abcde'])}<row r="2">${cells.join('')}</row>` },
    });
    expect(rows).toEqual([{ a: 'a\rb', b: null, c: 2, d: 'x', e: null }]);
    expect(warnings).toEqual([expect.stringContaining('formulas without saved values')]);
  });

  it('has a table for each visible sheet in use', async () => {
    const rows = sheetRows(['a'], [1]);
    const { tables } = await readBook({
      sheets: { One: rows, Empty: '', '.Old': rows, Two: rows },
    });
    expect(tables).toEqual({ One: [{ a: 1 }], Two: [{ a: 1 }] });
  });

  it('is refused when it unpacks to far more than its size, or is cut short', async () => {
    await expect(readBook({ sheets: { A: ' '.repeat(20_000_000) } })).rejects.toThrow(
      'over 200 times its size',
    );
    const whole = await workbook({ sheets: { A: sheetRows(['a']) } });
    await expect(read(whole.subarray(0, 300), {}, 'a.xlsx')).rejects.toThrow('is damaged');
  });
});
