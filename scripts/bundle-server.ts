import { build } from 'esbuild';
import { projectRoot } from '../bin/project.js';
import { migrations } from '../lib/database/migration-files';
import { dependencies } from '../package.json';

/** Each is dozens of small modules, which Node.js takes far longer to load than one file. */
const bundled = ['jose', 'kysely', 'uuid', 'zod'];

await build({
  absWorkingDir: projectRoot,
  entryPoints: ['lib/server/main.ts'],
  outfile: 'dist/snapline.js',
  bundle: true,
  external: Object.keys(dependencies).filter((name) => !bundled.includes(name)),
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  define: { BUNDLED_MIGRATIONS: JSON.stringify(JSON.stringify(migrations)) },
});
