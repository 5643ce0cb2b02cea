import { gzipSync } from 'node:zlib';
import { describe, expect, it } from 'vitest';
import { questionOf, read, zipOf } from '../../../../test/support/read-import';
import { sheetRows, workbook } from '../../../../test/support/workbook';

const readJson = (value, options = {}) => read(JSON.stringify(value), options, 'items.json');

/** Text in a code page of one byte for each character. */
function encoded(text, encoding) {
  const all = new TextDecoder(encoding).decode(
    Uint8Array.from({ length: 256 }, (_, at) => at),
    { stream: true },
  );
  return Buffer.from([...text].map((character) => all.indexOf(character)));
}

describe('an encoding', () => {
  it.each([
    [
      'windows-1250',
      'Dvořák',
      'Němec',
      'Kovačić',
      'Čapek',
      'Gdańsk',
      'Łódź',
      'Wałęsa',
      'Győr',
      'Timişoara',
      'Bacău',
    ],
    ['windows-1254', 'Yılmaz', 'Şahin', 'Doğan', 'İzmir'],
    ['windows-1257', 'Rīga', 'Klaipėda'],
    ['windows-1251', 'Да'],
    ['macintosh', 'Müller', 'Bär'],
  ])('is asked about for %s', async (encoding, ...words) => {
    for (const word of words) {
      const question = await questionOf(read(encoded(`name\n${word}`, encoding)));
      expect(question?.choices ?? [], word).toContainEqual({
        value: encoding,
        label: expect.stringContaining(word),
      });
    }
  });

  it('is not asked about for Western words', async () => {
    const words =
      'Müller Straße Genève François Noël naïve forêt être château août cœur São Gonçalves Simões você Muñoz Niño Søren Tromsø Ærø Åsa Jyväskylä città Niccolò più perché België à É È 20°C m² £5 5€ Nº d’été “quoted” ÉCOLE Øystein irmã pièce poème île';
    const asked = [];
    for (const word of words.split(' ')) {
      if (await questionOf(read(encoded(`name\n${word}\nx`, 'windows-1252')))) asked.push(word);
    }
    expect(asked).toEqual([]);
  });
});

describe("MongoDB's JSON", () => {
  const documents = [1, 2].map((n) => ({
    _id: { $oid: `${n}`.repeat(24) },
    at: { $date: { $numberLong: '-1000' } },
    big: { $numberLong: '9007199254740993' },
    more: [{ by: { $oid: 'a'.repeat(24) }, n: { $numberInt: '3' } }],
  }));
  it.each([
    ['an array', JSON.stringify(documents)],
    ['lines', documents.map((each) => JSON.stringify(each)).join('\n')],
    ['indented documents', documents.map((each) => JSON.stringify(each, null, 2)).join('\n')],
    ['one document', JSON.stringify(documents[0])],
  ])('is read from %s', async (_, file) => {
    expect((await read(file, {}, 'items.json')).rows[0]).toEqual({
      _id: '1'.repeat(24),
      at: '1969-12-31T23:59:59.000Z',
      big: '9007199254740993',
      more: [{ by: 'a'.repeat(24), n: 3 }],
    });
  });
});

describe('records under their keys', () => {
  const [one, two] = [{ n: 1 }, { n: 2 }];
  const rowsOf = (a, b) => [
    { id: a, n: 1 },
    { id: b, n: 2 },
  ];
  it.each([
    [{ '-Mxa': one, '-Mxb': two }, { items: rowsOf('-Mxa', '-Mxb') }],
    [{ ann: one, bob: two }, { items: rowsOf('ann', 'bob') }],
    [
      { a: { '-Mxa': one, '-Mxb': two }, b: { ann: one, bob: two } },
      { a: rowsOf('-Mxa', '-Mxb'), b: rowsOf('ann', 'bob') },
    ],
    [{ a: { '-Mxa': { id: 5 } } }, { a: [{ id: '-Mxa', source_id: 5 }] }],
    [
      {
        __collections__: {
          a: { k: { at: { _seconds: 1, _nanoseconds: 5e8 }, __collections__: {} } },
        },
      },
      { a: [{ id: 'k', at: '1970-01-01T00:00:01.500Z' }] },
    ],
    [{ a: { 1: one, 7: two } }, { a: rowsOf('1', '7') }],
    [{ a: [null, one, null, two] }, { a: rowsOf(1, 3) }],
    [{ data: { a: [one] } }, { a: [one] }],
    [
      { site: { home: one, work: two }, a: [one] },
      { site: [{ home: one, work: two }], a: [one] },
    ],
    [
      [
        { type: 'header', comment: 'for PHPMyAdmin' },
        { type: 'database', name: 'd' },
        { type: 'table', name: 'a', data: [one] },
      ],
      { a: [one] },
    ],
  ])('are tables: %j', async (file, tables) =>
    expect((await readJson(file)).tables).toEqual(tables),
  );

  it('are read in pieces, however many they are', async () => {
    const many = Object.fromEntries(Array.from({ length: 1_200 }, (_, n) => [`user ${n}`, { n }]));
    expect((await readJson(many)).rows).toHaveLength(1_200);
    expect((await readJson({ items: many })).rows.at(-1)).toEqual({ id: 'user 1199', n: 1_199 });
  });
});

it("proposes the file's name for an API's answer, and can unwrap its records", async () => {
  const file = { records: [{ id: 'rec1', fields: { id: 4, Name: 'a' } }], meta: { total: 1 } };
  const { tables, proposals } = await read(
    JSON.stringify(file),
    { tables: { records: { unwrap: 'fields' } } },
    'My Pets.json',
  );
  expect(tables.records).toEqual([{ id: 'rec1', 'fields.id': 4, Name: 'a' }]);
  expect(proposals.map(({ choices }) => choices)).toEqual([
    { skip: true },
    { resource: 'my_pets' },
  ]);
});

describe('an archive', () => {
  it('gives its tables, and names what else it has', async () => {
    const zip = await zipOf({
      '2025/a.csv': 'n\n1',
      '2026/a.csv': 'n\n2',
      'x/客户.json.gz': gzipSync('[{"n":3}]'),
      'b.xlsx': await workbook({ sheets: { Sheet1: sheetRows(['n'], [4]) } }),
      '__MACOSX/._a.csv': '\0\0',
      'README.txt': 'Hello',
    });
    const { tables, warnings } = await read(zip, {}, 'all.zip');
    expect(tables).toEqual({
      '2025 a': [{ n: 1 }],
      '2026 a': [{ n: 2 }],
      客户: [{ n: 3 }],
      b: [{ n: 4 }],
    });
    expect(warnings).toEqual(['"README.txt" in the archive is not a table, and was left out.']);
  });

  it('is refused when it is cut short or grows too much', async () => {
    await expect(read(gzipSync('n\n1').subarray(0, 14), {}, 'a.csv.gz')).rejects.toThrow(
      'is damaged',
    );
    await expect(read(gzipSync(Buffer.alloc(17e6, 'a')), {}, 'a.csv.gz')).rejects.toThrow(
      'over 200 times',
    );
  });
});

describe('another format', () => {
  it.each([
    ['a.db', 'SQLite format 3\0', 'an SQLite database'],
    ['a.txt', '-- MySQL dump 10.13\n', 'an SQL script'],
    ['a.csv', '--\n-- PostgreSQL database dump\n--\n\nSET lock_timeout = 0;\n', 'an SQL script'],
    ['a', "/* x */\ninsert into a values (1, 'b');", 'an SQL script'],
    ['a.sql.gz', gzipSync('select 1, 2;'), 'an SQL script'],
    ['a.txt', '- id: 1\n  name: a\n', 'YAML'],
    ['a.yml', 'a: 1', 'YAML'],
    ['a.csv', 'PAR1\x15\x04', 'a Parquet file'],
    ['a.xls', '<table><tr>', 'HTML or XML'],
    ['a.tar.gz', gzipSync(`${'a.csv'.padEnd(257, '\0')}ustar\0`), 'a tar archive'],
    ['a.bin', 'ab\x01\x02', 'binary'],
  ])('is named: %s %j', (name, file, format) =>
    expect(read(file, {}, name)).rejects.toThrow(`is ${format}`),
  );

  it('is named when it is a zip file', async () => {
    await expect(read(await zipOf({ 'content.xml': '<a/>' }), {}, 'a.ods')).rejects.toThrow(
      'OpenDocument',
    );
    await expect(read(await zipOf({ 'a.xml': '<a/>' }), {}, 'a.zip')).rejects.toThrow(
      'HTML or XML',
    );
  });

  it.each(['Create date,Set by\nx,y', 'use case,begin\nx,y', 'Create table access,Role\nx,y'])(
    'is not seen in the table %j',
    async (file) => {
      expect((await read(file)).rows).toHaveLength(1);
    },
  );
});

describe('a sheet', () => {
  const readSheet = async (rows, parts = {}) =>
    read(await workbook({ sheets: { Sheet1: rows }, ...parts }), {}, 'items.xlsx');

  it.each([
    ['mm:ss.0', 61.5 / 86_400, '00:01:01.500'],
    [47, 61 / 86_400, '00:01:01.000'],
    ['h:mm:ss', 61.25 / 86_400, '00:01:01.250'],
    ['h:mm', 0.333333, '08:00:00'],
    ['00000\\-0000', 21341234, '02134-1234'],
    ['000\\-00\\-0000', 12345678, '012-34-5678'],
    ['[&lt;=9999999]###\\-####;\\(###\\)\\ ###\\-####', 2125550100, '(212) 555-0100'],
    ['&quot;INV-&quot;0000', 42, 'INV-0042'],
    ['#\\ ##0', 12345, 12345],
    ['#,##0.00\\ &quot;kr&quot;', 5, 5],
    ['0.00', 1.1, 1.1],
  ])('shows what the format %s shows', async (format, value, shown) => {
    const rows = `${sheetRows(['v'])}<row><c s="1"><v>${value}</v></c></row>`;
    expect((await readSheet(rows, { formats: [format] })).rows).toEqual([{ v: shown }]);
  });

  it('keeps 1.10 apart from 1.1', async () => {
    const rows = `${sheetRows(['version'], [1.1])}<row><c s="1"><v>1.1</v></c></row>`;
    expect((await readSheet(rows, { formats: [2] })).rows).toEqual([
      { version: '1.1' },
      { version: '1.10' },
    ]);
  });

  it('repeats merged cells, but not a title', async () => {
    const rows = sheetRows(
      ['Hours'],
      ['team', 'Week'],
      ['', 'Mon', 'Tue'],
      ['Red', 'off'],
      ['', 'am', 'pm'],
    );
    expect(
      (await readSheet(rows, { merges: ['A1:C1', 'A2:A3', 'B2:C2', 'A4:A5', 'B4:C4'] })).rows,
    ).toEqual([
      { team: 'Red', Mon: 'off', Tue: 'off' },
      { team: 'Red', Mon: 'am', Tue: 'pm' },
    ]);
  });

  it('keeps the addresses of links that do not show them', async () => {
    const formula =
      '<row><c t="str"><f>HYPERLINK("https://example.com/b","B")</f><v>B</v></c></row>';
    const links = { A2: 'https://example.com/a?x=1', B2: 'mailto:a@example.com' };
    expect(
      (await readSheet(sheetRows(['site', 'mail'], ['A', 'a@example.com']) + formula, { links }))
        .rows,
    ).toEqual([
      { site: 'A', mail: 'a@example.com', 'site link': links.A2 },
      { site: 'B', mail: null, 'site link': 'https://example.com/b' },
    ]);
  });
});

it('reads the records that Firebase keeps in groups as one table', async () => {
  const [a, b, c] = ['a', 'b', 'c'].map((end) => `-Nq3x0AAAAAAAAAAAAA${end}`);
  const items = { hall: { [a]: { say: 'hi' }, [b]: { say: 'ho' } }, yard: { [c]: { say: 'ha' } } };
  const { rows, warnings } = await readJson({ items, rooms: [{ id: 'hall' }] });
  expect(rows).toEqual([
    { id: a, say: 'hi', group_key: 'hall' },
    { id: b, say: 'ho', group_key: 'hall' },
    { id: c, say: 'ha', group_key: 'yard' },
  ]);
  expect(warnings).toEqual([expect.stringContaining('group_key')]);
});

it('warns of a value that psql printed over several lines', async () => {
  const about = async (rows) =>
    (await read(` name | n \n------+---\n${rows}`)).warnings.filter((each) => /psql/.test(each));
  expect(await about(' Ann +| 1\n Lee  | \n')).toHaveLength(1);
  expect(await about(' C++  | 1\n')).toEqual([]);
});
