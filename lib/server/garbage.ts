import { setFlagsFromString } from 'node:v8';

const settings: [chosenAlready: RegExp, flag: string][] = [
  // With memory to spare, V8 lets the heap reach four times what is in use before it collects.
  [/heap.growing.percent/, '--heap-growing-percent=100'],
  // Rows that wait for a second statement look long-lived to V8, which then makes all later rows in
  // the old generation. That costs a list with a relation a quarter of its time.
  [/allocation.site.pretenuring/, '--no-allocation-site-pretenuring'],
];

/** A flag on Node.js's command line wins. */
export function tuneGarbageCollection(): void {
  for (const [chosenAlready, flag] of settings) {
    if (!process.execArgv.some((given) => chosenAlready.test(given))) setFlagsFromString(flag);
  }
}
