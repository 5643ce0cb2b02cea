import { existsSync } from 'node:fs';
import path from 'node:path';
import { inProject } from '../bin/project.js';
import manifest from '../package.json';

/** One of the package's `exports`. */
export interface Entry {
  /** It is built as `dist/<name>.js`. */
  name: string;
  source: string;
}

function entryFor(target: string): Entry {
  const name = path.basename(target, '.js');
  const sources = [`lib/${name}.ts`, `lib/${name}/index.ts`];
  const source = sources.find((file) => existsSync(inProject(file)));
  if (source) return { name, source };
  throw new Error(`package.json exports ${target}, which needs ${sources.join(' or ')}.`);
}

export const entries = Object.values(manifest.exports)
  .filter((target) => target.startsWith('./dist/'))
  .map(entryFor);
