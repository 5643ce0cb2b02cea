import fc from 'fast-check';
import { expect } from 'vitest';
import type { Answer } from '../support';

const scale = Number(process.env.FUZZ_SCALE ?? 1);

/** A run that outlasts this has hung. */
export const timeout = 120_000 * scale;

/** FUZZ_SCALE multiplies the runs, and FUZZ_SEED tries others. */
export const runs = (short: number) => ({
  seed: Number(process.env.FUZZ_SEED ?? 9),
  numRuns: short * scale,
});

export const oddText = fc.oneof(
  fc.string({ unit: 'binary', maxLength: 12 }),
  fc.constantFrom(
    ...['', ' ', '\0', '\ud800', "'", '"', '\\', '%', '%_', '*', '$isnull', '[', '(', '(a+)+$'],
    ...['__proto__', 'constructor', 'toString', 'null', 'NULL', 'true', 'NaN', 'Infinity', '-0'],
    ...['1', '-1', '0', '1.5', '1e400', '1e-400', '9007199254740993', '1'.repeat(400), '1,5'],
    ...['2026-03-01', '2026-02-30', '0000-01-01', '99999-01-01', '2026-03-01T24:61', '03/04/2026'],
    ...['[]', '{}', '[1,2]', '{"a":1}', '[[]]', 'a,b', 'é'.repeat(1_500), 'x'.repeat(64)],
    '0d0c6a52-7c4e-4f0b-9f3e-2f1a6f8f4f55',
  ),
);

export const oddValue = fc.oneof(
  { weight: 3, arbitrary: oddText },
  { weight: 2, arbitrary: fc.constantFrom(0, 1, -1, 1.5, 1e308, 2 ** 53, true, false, null) },
  { weight: 1, arbitrary: fc.jsonValue({ maxDepth: 2 }) },
);

/** Mostly what is right, so that a run gets past the first check. */
export const mostly = <T>(right: fc.Arbitrary<T>, wrong: fc.Arbitrary<unknown> = oddValue) =>
  fc.oneof({ weight: 12, arbitrary: right }, { weight: 1, arbitrary: wrong });

/** Counts the statuses, and fails on any that is neither a success nor a refusal with a message. */
export class Outcomes {
  private accepted = 0;
  private refused = 0;

  note({ status, body, text }: Answer): boolean {
    expect(status, text).toBeLessThan(500);
    if (status < 400) return ++this.accepted > 0;
    expect(body.error.message).toMatch(/\w/);
    this.refused++;
    return false;
  }

  /** A generator that is always refused, or never, tests little. */
  expectBoth(): void {
    const least = (this.accepted + this.refused) / 20;
    expect(Math.min(this.accepted, this.refused)).toBeGreaterThan(least);
  }
}
