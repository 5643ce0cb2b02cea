export { buildAll as default } from '../../bin/build.js';
