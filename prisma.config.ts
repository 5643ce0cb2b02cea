import { defineConfig } from 'prisma/config';

/** Prisma's own record of migrations lives beside the system tables, clear of any other project's. */
function inSystemSchema(url: string | undefined): string | undefined {
  if (!url) return undefined;
  const parsed = new URL(url);
  parsed.searchParams.set('schema', 'snapline');
  return parsed.href;
}

export default defineConfig({
  schema: 'prisma/schema',
  migrations: { path: 'prisma/migrations' },
  datasource: { url: inSystemSchema(process.env.DATABASE_URL) },
});
