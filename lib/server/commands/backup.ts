import { mkdirSync, statSync } from 'node:fs';
import path from 'node:path';
import { backUp } from '../../backup';
import { withDatabase } from '../with-app';
import type { Command } from './command';

function fileIn(folder: string): string {
  const time = new Date().toISOString().replace(/[-:]|\.\d+/g, '');
  return path.join(folder, `snapline-${time}.tar.gz`);
}

function destination(given: string | undefined, cwd: string, dataDir: string): string {
  if (given === undefined) {
    const folder = path.join(dataDir, 'backups');
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    return fileIn(folder);
  }
  const file = path.resolve(cwd, given);
  const isFolder = /[\\/]$/.test(given) || statSync(file, { throwIfNoEntry: false })?.isDirectory();
  return isFolder ? fileIn(file) : file;
}

export const backup: Command = {
  name: 'backup',
  summary: 'Write all data to one archive. The server can keep running.',
  details:
    'Give a new file or a folder; the default is "backups" in the data folder. Prints the path of ' +
    'the archive, which holds password hashes but not the auth secret.',
  operands: ['[file]'],
  run: ({ operands, source }) =>
    withDatabase(
      source,
      async ({ database, dataDir }) => {
        const file = destination(operands[0], source.cwd, dataDir);
        const { tables, rows } = await backUp(database.url, file);
        console.error(`Backed up ${rows.toLocaleString('en')} rows of ${tables} tables.`);
        console.log(file);
      },
      { unmigrated: true },
    ),
};
