import { isCheckout, readProjectFile } from './project.js';
import { runTool, step } from './step.js';

/** @typedef {{ version?: string, dev?: boolean, optional?: boolean, devOptional?: boolean }} Entry */

const installRecord = 'node_modules/.package-lock.json';

/** @type {(lockFile: string) => Record<string, Entry>} */
const packagesIn = (lockFile) => JSON.parse(readProjectFile(lockFile) ?? '{}').packages ?? {};

/**
 * npm writes its own record last, so an interrupted install does not count.
 * @param {boolean} withTools
 * @returns {boolean}
 */
function isInstalled(withTools) {
  const installed = packagesIn(installRecord);
  return Object.entries(packagesIn('package-lock.json')).every(([name, entry]) => {
    const isTool = entry.dev || entry.devOptional;
    const isNeeded = name !== '' && !entry.optional && (withTools || !isTool);
    return !isNeeded || installed[name]?.version === entry.version;
  });
}

/**
 * No package needs its install script, and Prisma's would download an engine that is not used.
 * @param {{ withTools: boolean }} need Whether the development dependencies must be there too.
 * @returns {Promise<void>}
 */
export async function install({ withTools }) {
  if (!isCheckout) return;
  const flags = [
    '--include=dev',
    '--include=optional',
    '--ignore-scripts',
    '--no-audit',
    '--no-fund',
  ];
  // Where there is a finished install to build on, changing it is much quicker than replacing it.
  const command = readProjectFile(installRecord) === null ? ['ci'] : ['install', '--no-save'];
  await step(
    'Installing dependencies',
    () => isInstalled(withTools),
    () => runTool('npm', [...command, ...flags, '--no-update-notifier']),
  );
}
