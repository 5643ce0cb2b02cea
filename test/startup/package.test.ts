import { execFileSync } from 'node:child_process';
import { mkdirSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { blocksOf, pages } from '../docs/pages';
import { compileErrors } from '../support/compiler';
import { copyExample, projectRoot, temporaryFolder } from '../support/folder';

const code = `
import { SnaplineError } from 'snapline';
import { queryToParams } from 'snapline/client';
console.log(new SnaplineError('FORBIDDEN', 'No.').status, String(queryToParams({ page: 2 })));
`;

test("another project imports the built entries, and has their types by Node.js's rules", () => {
  const cwd = temporaryFolder();
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  mkdirSync(path.join(cwd, 'node_modules'));
  symlinkSync(projectRoot, path.join(cwd, 'node_modules', 'snapline'));
  writeFileSync(path.join(cwd, 'use.mjs'), code);
  expect(execFileSync(process.execPath, ['use.mjs'], { cwd, encoding: 'utf8' })).toBe(
    '403 page=2\n',
  );

  const wrong = ["new SnaplineError('NO_SUCH_CODE', '');", "queryToParams({ page: 'two' });"];
  const file = path.join(cwd, 'use.mts');
  writeFileSync(file, code + wrong.join('\n'));
  const [errors = []] = compileErrors([file], { module: 'nodenext' });
  expect(errors.map(({ line }) => line)).toEqual(wrong);
});

test("the docs' examples of models, configs and plugins compile, but for what they leave out", () => {
  const cwd = copyExample('blank');
  onTestFinished(() => rmSync(cwd, { recursive: true }));
  const examples = pages
    .flatMap((page) => blocksOf(page, 'ts'))
    .filter((block) => block.includes("from 'snapline'"));
  const files = examples.map((_, at) => path.join(cwd, `example-${at}.ts`));
  files.forEach((file, at) => writeFileSync(file, examples[at]));
  const leftOut = /^Cannot find (name|module '\.)|^No value exists in scope/;
  expect(examples.length).toBeGreaterThan(5);
  expect(
    compileErrors(files)
      .flat()
      .filter(({ message }) => !leftOut.test(message)),
  ).toEqual([]);
});
