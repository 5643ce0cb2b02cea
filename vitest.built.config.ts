import { defineConfig } from 'vitest/config';
import { databaseSetup, direct, project } from './vitest.config.js';

/**
 * Both mounts call one handler, so these files of test/api run on the direct mount alone: they test
 * what happens behind it, through routes that other files reach on both. `check:hosted` runs them
 * all. A file belongs here unless it is about bodies, headers, streams, uploads, URL decoding,
 * CORS, aborts or limits, or is the only test of a family of routes.
 */
const sameOnBothMounts = [
  'definitions',
  'history',
  'outside-tokens',
  'populate',
  'read-rules',
  'relation-writes',
  'relations',
  'roles',
  'schema-access',
  'schema-fields',
  'schema-relations',
  'schema-restore',
  'task-list-example',
  'undelete',
  'users',
  'values',
  'write-rules',
].map((name) => `test/api/${name}.test.ts`);

const throughNext = { include: ['test/api/**/*.test.ts'], provide: { mount: 'next' as const } };

/** The tests that need the production build: the API through Next.js, and the real launcher. */
export default defineConfig({
  test: {
    globalSetup: ['test/support/build.ts', databaseSetup],
    projects: [
      // Also here, so that `npm test` is one run, in which no core waits for a project's last file.
      direct,
      project('next', { ...throughNext, exclude: sameOnBothMounts }),
      project('hosted', throughNext),
      project('startup', { include: ['test/startup/**/*.test.ts'], testTimeout: 240_000 }),
      project('faults', { include: ['test/faults/*.test.ts'], testTimeout: 900_000 }),
      project('install', {
        include: ['test/install/{package,first-start,field-type,built-checkout}.test.ts'],
        testTimeout: 900_000,
      }),
      project('vercel', {
        include: ['test/install/deploy-*.test.ts'],
        hookTimeout: 900_000,
        testTimeout: 300_000,
      }),
    ],
  },
});
