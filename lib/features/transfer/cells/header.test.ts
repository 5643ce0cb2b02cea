import { describe, expect, it } from 'vitest';
import { questionOf, read } from '../../../../test/support/read-import';

describe('the header', () => {
  it.each([
    'city,land,\nRome,Italy,\n,,\nOslo,Norway,cold\nBern,Swiss,',
    'city,size,\nRome,3,\n\nOslo,n/a,cold\nBern,1,',
  ])('is not a record below a blank row: %j', async (file) => {
    expect((await read(file)).rows.map(({ city }) => city)).toEqual(['Rome', 'Oslo', 'Bern']);
  });

  it.each([
    'Ann,ann@example.com\nBob,bob@example.com',
    'Ann,red\nBob,red\nCy,blue\nDi,red',
    'Ann,7\nBob,\nCy,9',
    'city,land\nRome,Italy\n\nOslo,Norway,cold\nBern,Swiss,mild',
  ])('is asked about: %j', async (file) => {
    expect(await questionOf(read(file))).toMatchObject({ option: 'headerRow' });
  });

  it.each([
    [
      'Respondent,Pets?,,Age\n,Cat,Dog,Response\n1,Cat,,20',
      ['Respondent', 'Pets?: Cat', 'Pets?: Dog', 'Age'],
    ],
    [
      ',2025,,2026,\nshop,in,out,in,out\nA,1,2,3,4',
      ['shop', '2025: in', '2025: out', '2026: in', '2026: out'],
    ],
    [
      'Sales\nshop,Spring,,Fall,\n,in,out,in,out\nA,1,2,3,4',
      ['shop', 'Spring: in', 'Spring: out', 'Fall: in', 'Fall: out'],
    ],
    [',Size,\nid,wide,high\nA,1,2', ['id', 'wide', 'high']],
    [
      'Start,Q1\nStart Date,How old?\n"{""ImportId"":""a""}","{""ImportId"":""b""}"\n2026-03-01,7',
      ['Start', 'Q1'],
    ],
  ])('has several rows in %j', async (file, names) => {
    const { rows, warnings } = await read(file);
    expect(rows.map(Object.keys)).toEqual([names]);
    expect(warnings[0]).toContain('was read from rows');
  });

  it.each([
    ['who,Mail\nAnn,Mail\nBob,\nCy,Mail', 3],
    ['name,,age\n,x,7\nBob,y,9', 2],
    ['name,note,,size\nAnn,a,b,n/a\nBob,c,d,5\nCy,e,f,6', 3],
    [',a,b\nx,foo,bar\ny,baz,qux', 2],
  ])('takes no record for a second row: %j', async (file, count) => {
    expect((await read(file)).rows).toHaveLength(count);
  });

  it('may have a row of units, which is proposed', async () => {
    const file = 'time,heat\ns,K\n1,280\n2,281';
    expect((await read(file)).proposals).toMatchObject([{ choices: { headerRows: 2 } }]);
    expect((await read(file, { headerRows: 2 })).rows[0]).toEqual({ 'time: s': 1, 'heat: K': 280 });
  });
});

describe('every line', () => {
  it('is a record, the header, or named in a warning', async () => {
    const { rows, warnings } = await read('Stock\nMarch\n\na,b\nx,1\na,b\ny,2\na,b\nz,3\na,b');
    expect(rows).toHaveLength(3);
    expect(warnings).toEqual([
      expect.stringContaining('left out rows 1 to 2, starting with "Stock"'),
      'Row 6 of "items" repeats the header, and was left out. The same goes for rows 8, 10.',
    ]);
  });

  it.each([
    ' id | name\n----+------\n  1 | Ann\n  2 | Bob\n(2 rows)\n',
    '+----+------+\n| id | name |\n+----+------+\n|  1 | Ann  |\n|  2 | Bob  |\n+----+------+\n',
    '| id | name |\n|---|:--|\n| 1 | Ann |\n| 2 | Bob |',
    'id,name\n--,----\n1,Ann\n2,Bob\n\n(2 rows affected)',
  ])("of a database client's table is too: %j", async (file) => {
    expect((await read(file, {}, 'items.txt')).rows).toEqual([
      { id: 1, name: 'Ann' },
      { id: 2, name: 'Bob' },
    ]);
  });

  it.each([
    ['a\tb\nx\t"3 in\ny\t4"\nz\t5', ['"3 in', '4"', '5']],
    ['a\tb\nx\t"open\ny\tshut', ['"open', 'shut']],
    ['a\tb\nx\tshut\ny\t"open\n', ['shut', '"open']],
    ['a\tb\tc\n"x\ty"\tz', ['y"']],
    ['a\tb\nx\t"two\nlines"\ny\t"a ""b"""', ['two\nlines', 'a "b"']],
  ])('of a TSV file stays a row of its own: %j', async (file, values) => {
    expect((await read(file, {}, 'items.tsv')).rows.map(({ b }) => b)).toEqual(values);
  });

  it('that a quote joins to another in CSV is named', async () => {
    const file = 'a,b\nx,"3 in\ny,4"';
    expect((await read(file)).warnings).toEqual([expect.stringMatching(/row 2: .*quoting=none/)]);
    expect((await read(file, { quoting: 'none' })).rows).toHaveLength(2);
  });
});
