import { setTimeout as sleep } from 'node:timers/promises';
import type { App } from './app';
import { shared } from './shared';

const longestWait = 15_000;
const reading = ['GET', 'HEAD', 'OPTIONS'];

/**
 * What a function must finish after a response, since no timer runs once it is suspended: the jobs
 * that are due, and the closing of idle connections, which would else stay taken on the database.
 */
export async function finishBeforeSuspension(app: App, method: string): Promise<void> {
  const state = shared();
  await app.jobs.catchUp(!reading.includes(method));
  const mine = (state.responses = (state.responses ?? 0) + 1);
  const deadline = performance.now() + longestWait;
  // The latest response waits for all.
  const isNeeded = (): boolean => state.responses === mine && app.database.pool.totalCount > 0;
  while (isNeeded() && performance.now() < deadline) await sleep(200);
}
