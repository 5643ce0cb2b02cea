import { constants } from 'node:os';

const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** One Ctrl-C arrives twice under npm: from the terminal, and passed on by npm. */
const echoTime = 1_000;

/** Unlike a signal's default action, this runs the exit hooks, which stop the embedded database. */
function exit(signal: NodeJS.Signals): never {
  process.exit(128 + constants.signals[signal]);
}

/** Answers how to restore the default action. */
export function exitOnSignal(): () => void {
  for (const signal of stopSignals) process.on(signal, exit);
  return () => stopSignals.forEach((signal) => process.off(signal, exit));
}

/** Whoever kills `npm start` means the server, which would else keep the port and the data folder. */
function onNpmEnd(listener: () => void): void {
  const runsInForeground = /snapline[^&]*$/.test(process.env.npm_lifecycle_script ?? '');
  if (!runsInForeground) return;
  const parent = process.ppid;
  setInterval(() => process.ppid !== parent && listener(), 100).unref();
}

/** Resolves when the process is asked to stop. Asked again later, the process ends at once. */
export function stopRequest(): Promise<void> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    const onSignal = (signal: NodeJS.Signals): void => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > echoTime) exit(signal);
      resolve();
    };
    for (const signal of stopSignals) process.on(signal, onSignal);
    onNpmEnd(resolve);
  });
}
