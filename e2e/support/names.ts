import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { expect, test } from '@playwright/test';

/** Two files that use one name would otherwise fail only in runs that give them the same worker. */
export function claimName(resource: string): void {
  const { file, project } = test.info();
  const folder = path.join(project.outputDir, '.names');
  const claim = path.join(folder, resource.toLowerCase());
  mkdirSync(folder, { recursive: true });
  writeFileSync(claim, `${file}\n`, { flag: 'a' });
  const [first] = readFileSync(claim, 'utf8').split('\n');
  expect(first, `the file that defines ${resource}`).toBe(file);
}
