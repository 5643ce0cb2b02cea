import { type ChildProcess, spawn } from 'node:child_process';
import { closeSync, openSync } from 'node:fs';
import path from 'node:path';
import type { Installation } from './installation';

export interface ProgramRun {
  program: 'initdb' | 'postgres';
  /** The one folder that the program works in. */
  folder: string;
  /** Takes the path by which the program can reach that folder. */
  arguments(folder: string): string[];
  logFile: string;
  input?: string;
}

/**
 * Root's folders, such as /root, are often closed to the user that PostgreSQL runs as. On Linux the
 * program therefore inherits its folder already open, and so the data can stay in the data folder.
 */
export function startProgram(installation: Installation, run: ProgramRun): ChildProcess {
  const { account } = installation;
  const log = openSync(run.logFile, 'a', 0o600);
  const inherited = account && process.platform === 'linux' ? [openSync(run.folder, 'r')] : [];
  const folder = inherited.length > 0 ? '/proc/self/fd/3' : run.folder;
  const { PATH, SystemRoot, NODE_ENV } = process.env;
  try {
    const child = spawn(path.join(installation.folder, 'bin', run.program), run.arguments(folder), {
      ...account,
      cwd: installation.folder,
      env: { PATH, SystemRoot, NODE_ENV, LC_ALL: 'C', TZ: 'UTC' },
      stdio: [run.input === undefined ? 'ignore' : 'pipe', log, log, ...inherited],
      // Ctrl-C must reach Snapline alone, which finishes its requests before it stops the database.
      detached: process.platform !== 'win32',
    });
    child.stdin?.on('error', () => undefined).end(run.input);
    return child;
  } finally {
    for (const descriptor of [log, ...inherited]) closeSync(descriptor);
  }
}
