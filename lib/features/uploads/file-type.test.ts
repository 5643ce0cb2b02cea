import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { isAllowedType } from '../../core/schema/fields/file';
import { detectType } from './file-type';

const folder = mkdtempSync(path.join(tmpdir(), 'snapline-types-'));
afterAll(() => rmSync(folder, { recursive: true }));

const compound = Buffer.concat([Buffer.from('d0cf11e0a1b11ae1', 'hex'), Buffer.alloc(600)]);

test.each([
  ['doc', compound, 'application/msword'],
  ['xls', compound, 'application/vnd.ms-excel'],
  ['png', compound, 'application/x-cfb'],
  ['css', compound, 'application/x-cfb'],
  ['doc', 'just words', 'text/plain'],
  ['css', 'a { color: red }', 'text/css'],
  ['css', '<html><script>1</script>', 'text/html'],
  ['markdown', '<p align="center">Hello</p>', 'text/markdown'],
  ['yml', 'a: 1', 'application/yaml'],
  ['xml', '<links><a href="x">y</a></links>', 'application/xml'],
  ['xml', '<!DOCTYPE html><body>', 'text/html'],
  ['xml', '<svg xmlns="x"/>', 'image/svg+xml'],
  ['gpx', '<?xml version="1.0"?><gpx/>', 'application/gpx+xml'],
  ['svg', 'just words', 'text/plain'],
  ['constructor', 'just words', 'text/plain'],
])('a .%s file is of the type that its bytes allow (%#)', async (extension, bytes, mimeType) => {
  const file = path.join(folder, 'upload');
  writeFileSync(file, bytes);
  expect((await detectType(file, extension)).mimeType).toBe(mimeType);
});

test.each([
  ['text/css', 'text/plain', true],
  ['application/yaml', 'text/*', true],
  ['application/msword', 'application/x-cfb', true],
  ['application/rss+xml', 'text/xml', true],
  ['audio/x-m4a', 'audio/mp4', true],
  ['text/plain', 'text/css', false],
  ['text/html', 'text/plain', false],
  ['application/xml', 'text/*', false],
  ['application/x-msi', 'application/msword', false],
])('%s is allowed by %s: %s', (mimeType, allowed, expected) => {
  expect(isAllowedType(mimeType, [allowed])).toBe(expected);
});
