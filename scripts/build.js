import { buildAll } from '../bin/build.js';
import { exitOnFailure } from '../bin/step.js';

await buildAll().catch(exitOnFailure);
