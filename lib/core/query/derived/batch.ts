import { type Json, own } from '../../json/value';
import type { Field, Row } from '../../schema/model';
import { compileValue } from '../evaluate';
import type { Filter } from '../filter';
import { firstValue } from '../language';
import { convert } from './compute';
import { type DerivedOf, inputsOf } from './derived';

/** Undefined is "cannot be known": the row lacks a field, or a related record is gone. */
export type Known = Json | undefined;

export type Across = DerivedOf<'related' | 'rollup'>;

/** What working out a value needs besides the rows themselves. */
export interface Surroundings {
  /** Null where it cannot be known. */
  test(filter: Filter, rows: Row[]): Promise<(boolean | null)[]>;
  across(field: Field, derived: Across, rows: Row[]): Promise<Known[]>;
}

/** Whether a value takes more than the record's own stored fields. */
export function reachesOut({ derived }: Field): boolean {
  if (!derived) return false;
  const { fields, filters } = inputsOf(derived);
  return 'relation' in derived || filters.length > 0 || fields.some(reachesOut);
}

/** A field's value for each row, in a number of reads that does not grow with the rows. */
export async function deriveValues(
  around: Surroundings,
  field: Field,
  rows: Row[],
): Promise<Known[]> {
  const { derived } = field;
  if (!derived) return rows.map((row) => own(row, field.name));
  switch (derived.kind) {
    case 'related':
    case 'rollup':
      return around.across(field, derived, rows);
    case 'when': {
      const shown = await around.test(derived.on, rows);
      const values = await deriveValues(around, derived.of, rows);
      return values.map((value, at) => (shown[at] === null ? undefined : shown[at] ? value : null));
    }
    case 'first':
      return rows.map((row) => firstValue(derived.terms, row));
    case 'total': {
      const terms: Known[][] = [];
      for (const term of derived.terms) terms.push(await deriveValues(around, term, rows));
      return rows.map((_, at) => terms.reduce((sum, values) => sum + Number(values[at] ?? 0), 0));
    }
    case 'some': {
      const lists = await deriveValues(around, derived.of, rows);
      const of = asStored(derived.of);
      const valueOf = compileValue({ ...field, derived: { ...derived, of } }, () => []);
      return lists.map((list) => (list === undefined ? list : valueOf({ [of.name]: list })));
    }
    default: {
      const values = await deriveValues(around, derived.of, rows);
      return values.map((value) => (value === undefined ? value : convert(field, derived, value)));
    }
  }
}

/** The same field, for rows that hold its value under its name. */
export function asStored(field: Field): Field {
  return field.derived ? { ...field, derived: undefined } : field;
}
