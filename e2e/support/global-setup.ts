import type { FullConfig } from '@playwright/test';
import { buildConsole, buildServer } from '../../bin/build.js';
import { findChromium } from './chromium';
import { startBrowserServer } from './server';

/** Each worker loads playwright.config.ts afresh, and finds there what is set here. */
export default async function setUp({ workers }: FullConfig): Promise<() => Promise<unknown>> {
  Object.assign(process.env, findChromium());
  if (process.env.TEST_SERVER_URL) return async () => undefined;
  await buildServer();
  await buildConsole();
  const starts = await Promise.allSettled(
    Array.from({ length: workers }, () => startBrowserServer()),
  );
  const servers = starts.flatMap((start) => (start.status === 'fulfilled' ? start.value : []));
  const stopAll = () => Promise.all(servers.map((server) => server.stop()));
  const failure = starts.find((start) => start.status === 'rejected');
  if (failure) {
    await stopAll();
    throw failure.reason;
  }
  process.env.TEST_SERVER_URLS = servers.map(({ url }) => url).join(' ');
  return stopAll;
}
