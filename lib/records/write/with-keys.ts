import { SnaplineError } from '../../core/errors';
import type { Json } from '../../core/json/value';
import type { Field, Link, Row } from '../../core/schema/model';
import { composeRecord } from '../../core/schema/record';
import { nextUpdatedAt } from '../etag';

/** The caller may know nothing of the record that is in the way, so this does not describe it. */
export const formulaInTheWay = (cause?: unknown): SnaplineError =>
  new SnaplineError(
    'RECORD_IN_USE',
    'A record that links to this one has a formula, whose new value would break the rules of its field. Change that record first.',
    { cause },
  );

/** A record with other keys in one link, as a delete or its undoing leaves it. Formulas follow. */
export function withKeys({ owner, field }: Link, old: Row, keys: Json): Row {
  const time = nextUpdatedAt(old);
  if (owner.generated.length === 0) return { ...old, [field.name]: keys, updated_at: time };
  const values = new Map([[owner.updatedAt, time]]);
  // A list is no formula's source, and may become empty even if it is required.
  const { row, problems } =
    field.storage === 'links'
      ? composeRecord(owner, values, { ...old, [field.name]: keys })
      : composeRecord(owner, new Map<Field, Json>(values).set(field, keys), old);
  if (problems.length > 0) throw formulaInTheWay();
  return row;
}
