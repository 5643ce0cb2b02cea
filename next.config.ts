import type { NextConfig } from 'next';
import { readMigrations } from './lib/database/read-migrations';

// Next.js loads this file as CommonJS.
const projectRoot = __dirname;

const consoleHeaders = [
  { key: 'x-frame-options', value: 'DENY' },
  { key: 'x-content-type-options', value: 'nosniff' },
  { key: 'referrer-policy', value: 'same-origin' },
];

const config: NextConfig = {
  // Else a lock file in a parent folder would be taken for the root of a workspace.
  outputFileTracingRoot: projectRoot,
  // `npm run typecheck` does this, and a first start should not wait for it.
  typescript: { ignoreBuildErrors: true },
  compiler: { defineServer: { BUNDLED_MIGRATIONS: JSON.stringify(readMigrations(projectRoot)) } },
  // Only the copy that Next.js itself has loaded knows the environment as it was before .env.
  serverExternalPackages: ['@next/env'],
  // The API answers `/api/posts/` alike on both mounts.
  skipTrailingSlashRedirect: true,
  poweredByHeader: false,
  // These two write AGENTS.md, and the second also asks the npm registry for newer releases.
  agentRules: false,
  experimental: { agentUpgrade: false, preloadEntriesOnStart: false },
  headers: async () => [{ source: '/admin/:page*', headers: consoleHeaders }],
};

export default config;
