import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, openSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { inProject } from '../bin/project.js';
import { StartupError } from '../lib/config';
import { neutralEnv } from '../test/support/child';
import { testAdmin } from '../test/support/http';

export interface Server {
  url: string;
  pid: number | undefined;
  /** From the spawn until it said that it was ready, in milliseconds. */
  startTime: number;
  stop(): Promise<void>;
}

/** Output goes to a file, so that no reader of the request log competes for the processor. */
async function start(logFile: string, cwd: string, args: string[], env: object): Promise<Server> {
  const startedAt = performance.now();
  const log = openSync(logFile, 'w');
  const child = spawn(process.execPath, args, {
    cwd,
    env: { ...neutralEnv(), NODE_ENV: 'production', ...env },
    stdio: ['ignore', log, log],
  });
  closeSync(log);
  const ended = once(child, 'exit');
  async function stop(): Promise<void> {
    child.kill();
    await ended;
  }
  while (child.exitCode === null && child.signalCode === null) {
    const url = /(http:\/\/127\.0\.0\.1:\d+)\//.exec(readFileSync(logFile, 'utf8'))?.[1];
    if (url) return { url, pid: child.pid, startTime: performance.now() - startedAt, stop };
    await sleep(10);
  }
  throw new StartupError(`${args.at(-1)} did not start:\n${readFileSync(logFile, 'utf8')}`);
}

/** What `npm start` runs, with the default settings, in a folder that has no .env. */
export function startSnapline(folder: string): Promise<Server> {
  return start(path.join(folder, 'snapline.log'), folder, [inProject('bin', 'snapline.js')], {
    PORT: '0',
    SNAPLINE__ADMIN__EMAIL: testAdmin.email,
    SNAPLINE__ADMIN__PASSWORD: testAdmin.password,
  });
}

export function startFloor(folder: string, databaseUrl: string, token: string): Promise<Server> {
  const args = ['--import', 'tsx', inProject('bench', 'floor.ts')];
  const env = { DATABASE_URL: databaseUrl, FLOOR_TOKEN: token };
  return start(path.join(folder, 'floor.log'), inProject(), args, env);
}
