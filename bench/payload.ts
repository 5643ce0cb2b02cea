// Payload, the fastest peer, installed in a folder of its own and given the same rows.
import { execFileSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { existsSync } from 'node:fs';
import path from 'node:path';
import type pg from 'pg';
import { freePort } from '../lib/server/listen';
import { neutralEnv } from '../test/support/child';
import { writeFiles } from '../test/support/folder';
import type { Stage } from './harness';
import { startServer } from './servers';
import type { Target } from './wrk';

const packages = [
  ...['payload', '@payloadcms/next', '@payloadcms/db-postgres'].map((name) => `${name}@3.90.2`),
  ...['next@16', 'react@19', 'react-dom@19', 'graphql@16', 'node@22'],
];

const files = {
  'payload.config.js': `
    import { postgresAdapter } from '@payloadcms/db-postgres';
    import { buildConfig } from 'payload';
    const posts = [
      { name: 'title', type: 'text', required: true },
      { name: 'body', type: 'textarea' },
      { name: 'status', type: 'select', options: ['draft', 'published', 'archived'], index: true },
      { name: 'views', type: 'number', index: true },
      { name: 'author', type: 'relationship', relationTo: 'authors' },
    ];
    export default buildConfig({
      telemetry: false,
      secret: process.env.PAYLOAD_SECRET,
      typescript: { autoGenerate: false },
      admin: { importMap: { autoGenerate: false } },
      db: postgresAdapter({ pool: { connectionString: process.env.DATABASE_URL } }),
      collections: [
        { slug: 'users', auth: { useAPIKey: true }, fields: [] },
        { slug: 'authors', fields: [{ name: 'name', type: 'text', required: true }] },
        { slug: 'posts', fields: posts },
      ],
    });`,
  'app/api/[...slug]/route.js': `
    import { REST_GET, REST_POST } from '@payloadcms/next/routes';
    import config from '../../../payload.config.js';
    export const GET = REST_GET(config);
    export const POST = REST_POST(config);`,
  'next.config.js': `
    import { withPayload } from '@payloadcms/next/withPayload';
    export default withPayload({ agentRules: false, experimental: { agentUpgrade: false } });`,
  // Outside production, opening Payload makes its tables.
  'prepare.js': `
    import { getPayload } from 'payload';
    import config from './payload.config.js';
    const user = { email: 'admin@test.example', password: process.env.PAYLOAD_SECRET };
    const data = { ...user, enableAPIKey: true, apiKey: process.env.API_KEY };
    await (await getPayload({ config })).create({ collection: 'users', data });
    process.exit();`,
};

async function copyRows(from: pg.Client, to: pg.Client, table: string): Promise<void> {
  const page = `select json_agg(rows)::text as json, max(id) as last
    from (select * from ${table} where id > $1 order by id limit 10000) rows`;
  const insert = `insert into ${table} select * from json_populate_recordset(null::${table}, $1)`;
  for (let after = 0; ;) {
    const [{ json, last }] = (await from.query(page, [after])).rows;
    if (json === null) break;
    await to.query(insert, [json]);
    after = last;
  }
  await to.query(`select setval('${table}_id_seq', max(id)) from ${table}`);
}

/** Its database is a second one on Snapline's PostgreSQL. */
export async function startPayload(
  stage: Stage,
  folder: string,
  ours: { url: string; client: pg.Client },
): Promise<Target & { database: pg.Client }> {
  const cwd = path.resolve(folder);
  const node = path.join(cwd, 'node_modules', 'node', 'bin', 'node');
  const next = path.join('node_modules', 'next', 'dist', 'bin', 'next');
  const settings = {
    DATABASE_URL: ours.url.replace('/snapline?', '/payload?'),
    PAYLOAD_SECRET: randomBytes(16).toString('hex'),
    API_KEY: randomBytes(16).toString('hex'),
    NEXT_TELEMETRY_DISABLED: '1',
  };
  const env = { ...neutralEnv(), ...settings, NODE_ENV: 'production' } as const;
  const run = (program: string, args: string[], mode = {}): unknown =>
    execFileSync(program, args, { cwd, env: { ...env, ...mode }, stdio: ['ignore', 2, 2] });

  if (!existsSync(path.join(cwd, '.next', 'BUILD_ID'))) {
    console.error(`Installing and building Payload in ${cwd}...`);
    const manifest = { private: true, type: 'module', allowScripts: { node: true, esbuild: true } };
    writeFiles(cwd, { ...files, 'package.json': JSON.stringify(manifest) });
    run('npm', ['install', '--prefix', '.', '-E', '--no-audit', '--no-fund', ...packages]);
    run(node, [next, 'build']);
  }
  await ours.client.query('create database payload');
  run(node, ['prepare.js'], { NODE_ENV: 'development' });
  const database = await stage.connect(settings.DATABASE_URL);
  for (const table of ['authors', 'posts']) await copyRows(ours.client, database, table);

  const args = [next, 'start', '-H', '127.0.0.1', '-p', String(await freePort())];
  const { url } = stage.keep(
    await startServer({ name: 'payload', node, args, cwd, env: settings }),
  );
  return { url, authorization: `users API-Key ${settings.API_KEY}`, database };
}
