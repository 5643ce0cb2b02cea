import { build } from 'esbuild';
import { projectRoot } from '../bin/project.js';
import { migrations } from '../lib/database/migration-files';

await build({
  absWorkingDir: projectRoot,
  entryPoints: ['lib/server/main.ts'],
  outfile: 'dist/snapline.js',
  bundle: true,
  packages: 'external',
  platform: 'node',
  format: 'esm',
  target: 'node20.19',
  define: { BUNDLED_MIGRATIONS: JSON.stringify(JSON.stringify(migrations)) },
});
