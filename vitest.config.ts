import { defineConfig, type ViteUserConfig } from 'vitest/config';

/** What every run shares: one PostgreSQL, and time enough for a busy machine. */
export const base = {
  resolve: { alias: { '@': import.meta.dirname } },
  test: {
    globalSetup: ['test/support/global-setup.ts'],
    testTimeout: 30_000,
    hookTimeout: 60_000,
    maxWorkers: 2,
  },
} satisfies ViteUserConfig;

const { globalSetup, ...inherited } = base.test;

function project(name: string, test: ViteUserConfig['test']): ViteUserConfig {
  return { resolve: base.resolve, test: { ...inherited, name, ...test } };
}

export default defineConfig({
  test: {
    globalSetup,
    projects: [
      project('direct', {
        include: ['{app,bench,bin,components,lib,scripts,test}/**/*.test.{ts,tsx}'],
        exclude: ['test/data/**', 'test/startup/**'],
      }),
      project('data', {
        include: ['test/data/**/*.test.ts'],
        testTimeout: 300_000,
        hookTimeout: 300_000,
      }),
    ],
  },
});
