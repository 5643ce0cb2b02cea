import { expect, test } from 'vitest';
import { fillTemplate } from './display-template';

const values: Record<string, string> = { a: 'Ann', b: '- {a}' };

test.each([
  ['{a} {b}', 'Ann - {a}'],
  ['{a} ({none})', 'Ann'],
  ['{none}, {a}', 'Ann'],
  ['{a} · {none} · {a}', 'Ann · Ann'],
  ['{none} {none} {b}', '- {a}'],
  ['Invoice {none}', ''],
])('%s is filled in as "%s"', (template, text) => {
  expect(fillTemplate(template, (path) => values[path] ?? '')).toBe(text);
});
