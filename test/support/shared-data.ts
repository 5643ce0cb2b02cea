import { existsSync } from 'node:fs';
import path from 'node:path';
import { projectRoot } from './folder';

/** The path of a file among the public data sets, such as `chinook/ChinookData.json`. */
export function sharedData(file: string): string {
  const folder = process.env.TEST_DATA_DIR || path.join(projectRoot, '..', 'shared', 'data');
  const found = path.resolve(folder, file);
  if (existsSync(found)) return found;
  throw new Error(`${found} is missing. Set TEST_DATA_DIR to the folder of the public data sets.`);
}
