import { execFile, spawnSync } from 'node:child_process';
import path from 'node:path';
import { promisify } from 'node:util';
import { StartupError } from '../lib/config';
import type { Workload } from './workloads';

export interface Measurement {
  /** Requests a second. */
  rate: number;
  /** In milliseconds. */
  p99: number;
}

export interface Load {
  url: string;
  token: string;
  posts: number;
  seconds: number;
}

export function requireWrk(): void {
  if (!spawnSync('wrk', ['--version']).error) return;
  throw new StartupError('The benchmark needs wrk: `apt install wrk` or `brew install wrk`.');
}

/** Throws unless every request succeeded: a refusal is quick, and would pass for speed. */
export async function measure(workload: Workload, load: Load): Promise<Measurement> {
  const { stdout } = await promisify(execFile)('wrk', [
    ...['-t1', '-c16', `-d${load.seconds}s`, '--timeout', '10s'],
    ...['-H', `Authorization: Bearer ${load.token}`],
    ...['-s', path.join(import.meta.dirname, 'load.lua')],
    ...[load.url, '--', workload.path, String(load.posts)],
    ...(workload.body ? [JSON.stringify(workload.body)] : []),
  ]);
  const { rate, p99, failures } = JSON.parse(stdout.slice(stdout.lastIndexOf('{')));
  if (failures === 0 && rate > 0) return { rate, p99 };
  throw new StartupError(`Requests failed in "${workload.title}" on ${load.url}:\n${stdout}`);
}
