import { isSnaplineError, SnaplineError, type Warning } from '../../../core/errors';
import { limitExceeded } from '../../../core/limits';
import type { Context } from '../../context';
import type { Answer } from '../../etag';
import { extrasOf, type Write } from '../pending';
import { labelled } from '../problems';
import type { Language } from '../../../core/query/language';

/** How far a write has gone into the tree of one request. */
export interface Nesting {
  depth: number;
  /** Shared by the whole tree. */
  total: { records: number };
  language: Language;
}

/** Where a nested record stands: in which record of the write, and where in its body. */
export interface Place {
  parent: number;
  path: string;
}

export const warningAt = (path: string, { field, message }: Warning): Warning => ({
  field: `${path}.${field}`,
  message,
});

/** A nested record's refusal, said of its place in the parent's body. */
function placed(error: SnaplineError, { path: outer }: Place): SnaplineError {
  const { index, reason = error.message, details = [], path: inner } = error.options;
  const path = inner ? `${outer}.${inner}` : outer;
  const own = details
    .filter((detail) => (detail.index ?? index) === index)
    .map(({ field, rule, message }) => ({
      field: field ? `${outer}.${field}` : outer,
      rule,
      message,
    }));
  return new SnaplineError(error.code, `${path}: ${reason}`, {
    ...error.options,
    index: undefined,
    path,
    reason,
    details: own.length > 0 ? own : [{ field: path, rule: 'nested', message: reason }],
  });
}

export function refusalAt(write: Write, place: Place, error: SnaplineError): unknown {
  return labelled(placed(error, place), place.parent, write.inputs.length);
}

/** Runs one write of nested records, so that a refusal or a warning names the record's place. */
export async function writeNested(
  { limits }: Context,
  write: Write,
  places: Place[],
  work: (nesting: Nesting) => Promise<Answer[]>,
): Promise<Answer[]> {
  const [first] = places;
  if (!first) return [];
  const { total } = write.nesting;
  const depth = write.nesting.depth + 1;
  try {
    if (depth > limits.populateDepth) {
      throw limitExceeded(limits, 'populateDepth', 'Records are nested too deep.');
    }
    total.records += places.length;
    if (total.records > limits.writeRecords) {
      throw limitExceeded(
        limits,
        'writeRecords',
        'There are too many nested records for one request.',
      );
    }
    const answers = await work({ ...write.nesting, depth });
    for (const [at, { parent, path }] of places.entries()) {
      for (const warning of answers[at]?.warnings ?? [])
        extrasOf(write, parent).warnings.push(warningAt(path, warning));
    }
    return answers;
  } catch (error) {
    if (!isSnaplineError(error) || error.status >= 500) throw error;
    throw refusalAt(write, places[error.options.index ?? 0] ?? first, error);
  }
}
