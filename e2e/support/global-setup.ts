import { buildAll } from '../../bin/build.js';
import { findChromium } from './chromium';
import { startBrowserServer } from './server';

/** Each worker loads playwright.config.ts afresh, and finds there what is set here. */
export default async function setUp(): Promise<(() => Promise<void>) | undefined> {
  Object.assign(process.env, findChromium());
  if (process.env.TEST_SERVER_URL) return undefined;
  await buildAll();
  const server = await startBrowserServer();
  process.env.TEST_SERVER_URL = server.url;
  return server.stop;
}
