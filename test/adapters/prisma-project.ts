import { execFile } from 'node:child_process';
import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { projectRoot } from '../support/folder';

/** Does for a project folder what `npm install` and `prisma generate` do, with no download. */
export async function generateClient(folder: string): Promise<void> {
  const modules = path.join(projectRoot, 'node_modules');
  symlinkSync(modules, path.join(folder, 'node_modules'), 'junction');
  await promisify(execFile)(
    process.execPath,
    [path.join(modules, 'prisma/build/index.js'), 'generate'],
    {
      cwd: folder,
      env: {
        ...process.env,
        PRISMA_SCHEMA_ENGINE_BINARY: process.execPath,
        CHECKPOINT_DISABLE: '1',
      },
    },
  );
}
