import { rmSync } from 'node:fs';
import type { TestProject } from 'vitest/node';
import { migrate } from '../../lib/database/migrate';
import { startEmbeddedDatabase } from '../../lib/server/embedded';
import { temporaryFolder } from './folder';

declare module 'vitest' {
  interface ProvidedContext {
    /** The server's `postgres` database, from which the others are made and dropped. */
    postgresUrl: string;
    mount: 'direct' | 'next';
  }
}

/** One PostgreSQL for the whole run. Its `snapline` database is the migrated template. */
export default async function setUp(project: TestProject): Promise<() => Promise<void>> {
  const dataDir = temporaryFolder();
  const server = await startEmbeddedDatabase({ dataDir, maxConnections: 300, durable: false });
  const tearDown = async (): Promise<void> => {
    await server.stop();
    rmSync(dataDir, { recursive: true, force: true });
  };
  try {
    await migrate(server.url);
  } catch (error) {
    await tearDown();
    throw error;
  }
  project.provide('postgresUrl', server.url.replace('/snapline?', '/postgres?'));
  return tearDown;
}
