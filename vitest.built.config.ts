import { defineConfig } from 'vitest/config';
import { databaseSetup, direct, project } from './vitest.config.js';

/** The tests that need the production build: the API through Next.js, and the real launcher. */
export default defineConfig({
  test: {
    globalSetup: ['test/support/build.ts', databaseSetup],
    projects: [
      // Also here, so that `npm test` is one run, in which no core waits for a project's last file.
      direct,
      project('next', { include: ['test/api/**/*.test.ts'], provide: { mount: 'next' } }),
      project('startup', { include: ['test/startup/**/*.test.ts'], testTimeout: 240_000 }),
      project('faults', { include: ['test/faults/*.test.ts'], testTimeout: 900_000 }),
      project('install', { include: ['test/install/package.test.ts'], testTimeout: 900_000 }),
      project('vercel', { include: ['test/install/vercel.test.ts'], hookTimeout: 900_000 }),
    ],
  },
});
