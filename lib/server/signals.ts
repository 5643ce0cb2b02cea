import { constants } from 'node:os';

const stopSignals = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

/** One Ctrl-C arrives twice under npm: from the terminal, and passed on by npm. */
const echoTime = 1_000;

function onStopSignal(listener: (exit: () => never) => void): void {
  for (const signal of stopSignals) {
    process.on(signal, () => listener(() => process.exit(128 + constants.signals[signal])));
  }
}

/** Unlike the default action, this runs the exit hooks, one of which stops the embedded database. */
export function exitOnSignal(): void {
  onStopSignal((exit) => exit());
}

/** Resolves when the process is asked to stop. Asked again later, the process ends at once. */
export function stopRequest(): Promise<void> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    onStopSignal((exit) => {
      firstAt ??= Date.now();
      if (Date.now() - firstAt > echoTime) exit();
      resolve();
    });
  });
}
