import { execFileSync } from 'node:child_process';
import { cpSync, existsSync } from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { Child, neutralEnv } from '../support/child';
import { projectRoot } from '../support/folder';

/** Copies what a commit of the working tree would hold. */
export function copySources(target: string): void {
  const listing = ['ls-files', '-z', '--cached', '--others', '--exclude-standard'];
  const files = execFileSync('git', listing, { cwd: projectRoot, encoding: 'utf8' }).split('\0');
  for (const file of files.filter((name) => name && existsSync(path.join(projectRoot, name)))) {
    cpSync(path.join(projectRoot, file), path.join(target, file));
  }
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
