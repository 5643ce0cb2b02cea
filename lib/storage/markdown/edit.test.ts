import fc from 'fast-check';
import { expect, test } from 'vitest';
import type { Json } from '../../core/json/value';
import { parseMarkdown } from './document';
import { editMarkdown } from './edit';
import { loadToml } from './formats/toml';

await loadToml();

const edited = (text: string, key: string, value: Json, body?: string): string =>
  editMarkdown(parseMarkdown(text), [{ key, value, isText: true }], body);

const around = (yaml: string): string =>
  `---\n# top\nfirst:   1.0\n${yaml}\n\n# below\nlast: [ a,b ]\n---\nBody\n`;

test.each<[string, Json, string]>([
  ['k: old # why', 'new', 'k: new # why'],
  ["k: 'old'", "it's", `k: 'it''s'`],
  ['"k": "old"', 'new', '"k": "new"'],
  ['k: old', 'yes', 'k: "yes"'],
  ['k: old', 'a: b', 'k: "a: b"'],
  ['k: old', null, 'k: null'],
  ['k:', 5, 'k: 5'],
  ['k: # why', 5, 'k: 5 # why'],
  ['k: old', 'two\nlines', 'k: |-\n  two\n  lines'],
  ['k: old # why', 'two\nlines', 'k: "two\\nlines" # why'],
  ['k: |\n  old\n  text', 'new\n', 'k: |\n  new'],
  ["k: ['a', 'b'] # why", ['b', 'c'], "k: ['b', 'c'] # why"],
  ['k: []', ['a'], 'k: [a]'],
  ["k:\n  [\n    'a',\n  ]", ['a', 'b'], "k:\n  [\n    'a',\n    'b',\n  ]"],
  ['k: "goes\non"', 'new', 'k: "new"'],
  ["j: 'goes\r\non'\nk: old", 'new', "j: 'goes\r\non'\nk: new"],
  ['k:\n  # first\n  - a # why\n  - b', ['a', 'c'], 'k:\n  # first\n  - a # why\n  - c'],
  ['k:\n- a', ['a', 'b'], 'k:\n- a\n- b'],
  ['k:\n  - a', [], 'k: []'],
  ['k:\n    x: 1 # why\n    z: 2', { z: 3, x: 1 }, 'k:\n    x: 1 # why\n    z: 3'],
])('%j set to %j changes nothing else', (before, value, after) => {
  expect(edited(around(before), 'k', value)).toBe(around(after));
});

test('a new key goes last, and line ends and a byte-order mark stay', () => {
  expect(edited('\ufeff---\r\na: 1\r\n---\r\n\r\nx\r\n', 'b', ['c'])).toBe(
    '\ufeff---\r\na: 1\r\nb:\r\n  - c\r\n---\r\n\r\nx\r\n',
  );
  expect(edited('# Title\n', 'a', 1)).toBe('---\na: 1\n---\n\n# Title\n');
});

test('quoted text can go on in a line that is not indented', () => {
  const { frontMatter } = parseMarkdown('---\r\na: "one \r\ntwo"\r\nb: 1\r\n---\r\n');
  expect(frontMatter).toEqual({ a: 'one two', b: 1 });
});

test('a body cannot pose as front matter', () => {
  const body = '---\nrole: admin\n---\n';
  const result = parseMarkdown(editMarkdown(parseMarkdown('plain'), [], body));
  expect([result.frontMatter, result.body]).toEqual([{}, body]);
});

test('a value that others refer to is not changed behind their backs', () => {
  expect(() => edited('---\na: &x 1\nb: *x\n---\n', 'a', 2)).toThrow(
    'without changing other values',
  );
});

test('any value and body come back, and no other line changes', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'ab #:-\'"\\\n\r\t[]{}&*|>é', '---', '\n---\n'),
  });
  const value = fc.oneof(text, fc.integer(), fc.array(text), fc.dictionary(text, text));
  const old = fc.constantFrom('k: a', "k: 'a' # c", 'k: >\n  a', 'k:\n  - a', 'k: {a: b}', 'k:');
  const property = fc.property(old, value, text, (before, next, body) => {
    const result = parseMarkdown(edited(around(before), 'k', next, body));
    expect([result.frontMatter.k, result.body]).toEqual([next, body]);
    expect(result.source).toMatch(/^# top\nfirst: {3}1\.0\nk:[^]*\n\n# below\nlast: \[ a,b \]\n$/);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

const inToml = (lines: string): string => `+++\n# top\nfirst=1.0\n${lines}\n+++\nBody\n`;

test.each<[string, Json, string]>([
  ['k = "old" # why', 'a "b"\n', 'k = "a \\"b\\"\\n" # why'],
  ["k  = 'old'", 'new', "k  = 'new'"],
  ["k = 'old'", "it's", 'k = "it\'s"'],
  ['k = 2020-01-01', '2021-02-03', 'k = 2021-02-03'],
  ['k = 1\nz = 2', null, 'z = 2'],
  ['\n[t]\nk = 1', 2, 'k = 2\n\n[t]\nk = 1'],
  ["k = [ 'a', 'b' ]", ['b', 'c', 'd'], "k = [ 'b', 'c', 'd' ]"],
  ['k = [\n  "a", # why\n  "b",\n]', ['a', 'b', 'c'], 'k = [\n  "a", # why\n  "b",\n  "c",\n]'],
  ['k = {x=1, y=2}', { x: 1, y: 3 }, 'k = {x=1, y=3}'],
  ['[k]\n  x = 1 # why\n  y = 2\n[z]', { x: 5, n: true }, '[k]\n  x = 5 # why\n  n = true\n[z]'],
  ['[k.a]\nx = 1', { a: { x: 1 }, b: 2 }, 'k.b = 2\n[k.a]\nx = 1'],
  ['[[k]]\nx = 1\n[z]', [{ x: 2 }, { x: 3 }], '[[k]]\nx = 2\n[[k]]\nx = 3\n[z]'],
  ['[[k]]\nx = 1\n[[k]]\nx = 2', [{ x: 1 }], '[[k]]\nx = 1'],
  ['[k]\nx = 1\n[z]', 'plain', 'k = "plain"\n[z]'],
])('in TOML, %j set to %j changes nothing else', (before, value, after) => {
  expect(edited(inToml(before), 'k', value)).toBe(inToml(after));
  const windows = (text: string): string => `\ufeff${inToml(text).replaceAll('\n', '\r\n')}`;
  expect(edited(windows(before), 'k', value)).toBe(windows(after));
});

test.each<[string, Json, string]>([
  ['{\n\t"k" : "}",\n\t"z": 1.0\n}\n\nBody', 'new', '{\n\t"k" : "new",\n\t"z": 1.0\n}\n\nBody'],
  ['{\r\n  "z": 1\r\n}\r\n', 2, '{\r\n  "z": 1,\r\n  "k": 2\r\n}\r\n'],
  ['{"k":[1,2]}', [1, 2, 3], '{"k":[1,2,3]}'],
  ['{"k": {\n "a": 1,\n "b": 2\n}}\n', { b: 3, a: 1 }, '{"k": {\n "a": 1,\n "b": 3\n}}\n'],
  ['---\n{ "z": 1 }\n---\n', 2, '---\n{ "z": 1, "k": 2 }\n---\n'],
  ['---toml\nk = 1\n---\n', 2, '---toml\nk = 2\n---\n'],
  ['\n---\nk: 1\n...\nBody', 2, '\n---\nk: 2\n...\nBody'],
  ['---\nk: 0\nk: 1\n---\n', 2, '---\nk: 0\nk: 2\n---\n'],
  ['{{< note >}}\n', 1, '---\nk: 1\n---\n\n{{< note >}}\n'],
  ['\n---\nA rule\n', 1, '---\nk: 1\n---\n\n\n---\nA rule\n'],
])('%j set to %j keeps its format', (before, value, after) => {
  expect(edited(before, 'k', value)).toBe(after);
});

test('any JSON comes back from TOML and from JSON, twice over', () => {
  const text = fc.string({
    unit: fc.constantFrom(...'a.# ,\'"\\\n[]{}é\x7f', '\n+++\n'),
    maxLength: 4,
  });
  const { value } = fc.letrec<{ value: Json }>((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      text,
      fc.integer(),
      fc.array(tie('value'), { maxLength: 3 }),
      fc.dictionary(fc.constantFrom('a', 'b', 'a.b', ''), tie('value')),
    ),
  }));
  const start = fc.constantFrom(
    ...['k.a = 1', '[k]\na = [1]\n[k.b]\na = 1', '[[k]]\na = 1\n[[k.b]]\n[z]'].map(inToml),
    '{\n  "first": 1,\n  "k": [\n    1\n  ]\n}\nBody\n',
  );
  const property = fc.property(start, value, value, (before, one, two) => {
    const { frontMatter, body } = parseMarkdown(edited(edited(before, 'k', one), 'k', two));
    expect([frontMatter.first, frontMatter.k, body]).toEqual([1, two, 'Body\n']);
  });
  fc.assert(property, { seed: 8, numRuns: 300 });
});

test('what TOML cannot hold is refused, and no kind of front matter can come from a body', () => {
  expect(() => edited(inToml('k = 1'), 'k', [null])).toThrow('which has no null');
  for (const body of ['+++\na = 1\n+++\n', '{"a": 1}\n', '\n---\na: 1\n---\n']) {
    const result = parseMarkdown(editMarkdown(parseMarkdown('plain'), [], body));
    expect([result.frontMatter, result.body]).toEqual([{}, body]);
  }
});
