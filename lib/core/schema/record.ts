import type { ErrorDetail } from '../errors';
import type { Json } from '../json/value';
import { type Field, isUnique, type Resource, type Row } from './model';
import { Problem, wrongType } from './problem';
import { isSupplied } from './supplied';
import { generatedValue, isGeneratedBy, isMadeOnce, sourceNames } from './sources';
import type { Checked } from './value';

/** A B-tree entry holds about 2,700 bytes. */
const longestIndexed = 2_000;
const required = new Problem('required', 'is required');
const tooLongToIndex = new Problem(
  'maxLength',
  `must have at most ${longestIndexed} bytes, being a unique or sortable string; use a text field`,
);

/** Someone who writes in another language would not see what is missing. */
function missing({ languages }: Field): Problem {
  const [code] = languages?.keys() ?? [];
  return code ? new Problem('required', `is required in the default language, ${code}`) : required;
}

function checkKeys(field: Field, input: unknown, isRequired: boolean): Checked {
  if (!Array.isArray(input)) return { problems: [wrongType('an array of keys')] };
  const keys = new Set<Json>();
  for (const [position, item] of input.entries()) {
    const checked = field.check(item);
    if (checked.problems) {
      const inList = (problem: Problem): Problem =>
        new Problem(problem.rule, `item ${position + 1} ${problem.message}`);
      return { problems: checked.problems.map(inList) };
    }
    keys.add(checked.value);
  }
  if (keys.size === 0 && isRequired) return { problems: [required] };
  return { value: [...keys] };
}

function outgrowsIndex(field: Field, value: Json): boolean {
  if (typeof value !== 'string' || value.length * 3 <= longestIndexed) return false;
  const indexed = !field.type.unbounded && (isUnique(field) || field.definition.sortable === true);
  return indexed && new TextEncoder().encode(value).length > longestIndexed;
}

/**
 * Checks one field's value, null included, and gives it in the form that is stored. An `incomplete`
 * value need not be there, nor need any field inside it.
 */
export function checkFieldValue(
  field: Field,
  input: unknown,
  incomplete = false,
  hasIndexes = true,
): Checked {
  const isRequired = field.definition.required === true && !incomplete;
  if (field.storage !== 'column') return checkKeys(field, input ?? [], isRequired);
  if (input === null || input === undefined) {
    return isRequired ? { problems: [missing(field)] } : { value: null };
  }
  const checked = field.check(input, incomplete);
  const tooLong = hasIndexes && !checked.problems && outgrowsIndex(field, checked.value);
  return tooLong ? { problems: [tooLongToIndex] } : checked;
}

export interface Composed {
  /** The record with every value that passed. */
  row: Row;
  problems: ErrorDetail[];
}

/**
 * Lays `values` over `stored`, checking each, and generates the fields whose source changed.
 * Without `stored` it is a new record: omitted fields take their defaults, and all are checked.
 * `copies` numbers the slugs whose plain form is taken.
 */
export function composeRecord(
  resource: Resource,
  values: ReadonlyMap<Field, unknown>,
  stored?: Row,
  copies?: ReadonlyMap<Field, number>,
  incomplete = false,
): Composed {
  const row: Row = { ...stored };
  const problems: ErrorDetail[] = [];
  const failed = new Set<string>();
  const hasIndexes = !isSupplied(resource.definition);
  const set = (field: Field, input: unknown): void => {
    const checked =
      input instanceof Problem
        ? { problems: [input] }
        : checkFieldValue(field, input, incomplete, hasIndexes);
    if (!checked.problems) {
      row[field.name] = checked.value;
      return;
    }
    failed.add(field.name);
    for (const problem of checked.problems) {
      problems.push({
        field: problem.placeIn(field.name),
        rule: problem.rule,
        message: problem.describe(field.name),
      });
    }
  };

  for (const field of resource.fields) {
    // Every field gets its place now, so that records list their fields in one order.
    if (!stored) row[field.name] = null;
    if (field.definition.generatedFrom) continue;
    if (values.has(field)) set(field, values.get(field));
    else if (!stored) set(field, field.definition.defaultValue);
  }

  for (const field of resource.generated) {
    const sources = sourceNames(field.definition);
    const isGenerated = copies?.has(field) || isGeneratedBy(field, values, row, stored);
    if (!isGenerated && isMadeOnce(field.definition)) {
      if (values.has(field)) set(field, values.get(field));
    } else if (sources.some((source) => failed.has(source))) failed.add(field.name);
    else if (isGenerated) {
      set(field, generatedValue(resource, field, row, copies?.get(field)));
    }
  }
  return { row, problems };
}
