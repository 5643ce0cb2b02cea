import { readdirSync, rmSync } from 'node:fs';
import { build } from 'esbuild';
import { inProject } from '../bin/project.js';
import { clientBundle, serverBundle } from './bundles';

const [{ metafile }] = await Promise.all([
  build({ ...serverBundle, metafile: true }),
  build(clientBundle),
]);

for (const file of readdirSync(inProject('dist'))) {
  const isOutdated = file.startsWith('chunk-') && !(`dist/${file}` in metafile.outputs);
  if (isOutdated) rmSync(inProject('dist', file));
}
