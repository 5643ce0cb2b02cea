import { isSnaplineError, quote, SnaplineError, validationFailed } from '../../core/errors';
import type { Field, Row } from '../../core/schema/model';
import { isComputed } from '../../core/schema/sources';

/** Refuses the values, among `fields`, that a change of type has left without a meaning. */
export function requireFit(unfit: Row, fields: Field[], index?: number): void {
  const details = fields
    .filter(({ name, definition }) => Object.hasOwn(unfit, name) && !isComputed(definition))
    .map(({ name }) => {
      const message = `${name} was ${quote(unfit[name])}, which the field can no longer hold.`;
      return { field: name, rule: 'type', message };
    });
  if (details.length > 0) throw validationFailed(details, index);
}

const aboutValues = ['VALIDATION_FAILED', 'UNIQUE_VIOLATION', 'EMAIL_TAKEN'];

export interface Explanation {
  /** What could not be done, as a sentence. */
  outcome: string;
  /** The same, said of the record at this position, when the caller may know of it. */
  outcomeOf?(index: number): string;
  remedy?: string;
  /** The fields that a refusal may name and quote. */
  readable: Field[];
}

/** Runs a write of old values, and puts its refusal in the terms of a restore. */
export async function explaining<T>(
  { outcome, outcomeOf, remedy = 'Give another value in "values".', readable }: Explanation,
  write: () => Promise<T>,
): Promise<T> {
  try {
    return await write();
  } catch (error) {
    if (!isSnaplineError(error) || !aboutValues.includes(error.code)) throw error;
    const details = (error.options.details ?? [])
      .filter(
        ({ field, rule }) =>
          rule === 'unknown' || readable.some(({ name }) => name === field.split('.', 1)[0]),
      )
      .map(({ index, ...detail }) => detail);
    const isWhole = details.length > 0 && details.length === error.options.details?.length;
    const reasons = [...new Set(details.map(({ message }) => message))].slice(0, 5).join(' ');
    if (isWhole) {
      const what = outcomeOf?.(error.options.index ?? 0) ?? outcome;
      throw new SnaplineError(error.code, `${what} ${reasons} ${remedy}`, { details });
    }
    const hidden = 'A value that you may not read is in the way; an admin can see which.';
    throw new SnaplineError(error.code, `${outcome} ${hidden}`);
  }
}
