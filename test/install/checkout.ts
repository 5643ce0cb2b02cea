import { cpSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { Child, neutralEnv } from '../support/child';
import { projectRoot } from '../support/folder';

const ignored =
  /^(\.git|node_modules|\.next|dist|generated|\.snapline|\.vercel|test-results|\.env(?!\.example).*|.*\.tsbuildinfo)$/;

/** Copies what a clone would hold. */
export function copySources(target: string): void {
  const filter = (file: string): boolean =>
    file === projectRoot || !ignored.test(path.basename(file));
  cpSync(projectRoot, target, { recursive: true, filter });
}

/** As in a user's shell: without what npm has set for the script that runs these tests. */
export function shellEnv(): Record<string, string | undefined> {
  const ofThisRun =
    /^(INIT_CWD|npm_(command|lifecycle|package|config_(local_prefix|allow_scripts)))/;
  const env = Object.entries(neutralEnv()).filter(([name]) => !ofThisRun.test(name));
  const quiet = { npm_config_audit: 'false', npm_config_fund: 'false' };
  return { ...Object.fromEntries(env), ...quiet, npm_config_prefer_offline: 'true' };
}

/** Answers what the command printed. It must succeed. */
export async function run(cwd: string, [program, ...args]: string[], env = {}): Promise<string> {
  const child = new Child(program, args, { cwd, env: { ...shellEnv(), ...env } });
  expect(await child.ended, child.output).toBe(0);
  return child.output;
}
