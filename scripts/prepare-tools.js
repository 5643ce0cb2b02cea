import { prepareTools } from '../bin/build.js';
import { exitOnFailure } from '../bin/step.js';

await prepareTools().catch(exitOnFailure);
