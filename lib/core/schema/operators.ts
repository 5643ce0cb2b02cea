import { quote } from '../errors';
import { addDecimals, exactDouble, plainDecimal } from '../json/decimal';
import { ExactNumber, isPlainObject, type Json, own, sameJson } from '../json/value';
import { fieldTypeOf } from './fields';
import type { Field } from './model';
import { Problem } from './problem';
import { checkItem } from './structure/check-value';

/** The operators that change a value in place. Each gives a new value, which is then checked like any other. */

export const takesIncrement = ({ type, relation }: Field): boolean =>
  !relation && type.numeric === true;
export const takesItems = ({ type, relation }: Field): boolean => !relation && type.list === true;
export const takesPaths = ({ type, relation, structure }: Field): boolean =>
  !relation && (type.schemaless === true || structure !== undefined);

/** Whether a value is written as operators. An object for a `json` field is always a plain value. */
export function isOperation(field: Field, value: unknown): value is Record<string, unknown> {
  if (field.type.schemaless || !isPlainObject(value)) return false;
  return Object.keys(value).some((key) => key.startsWith('$'));
}

export function unknownOperator(name: string, known: readonly string[]): Problem {
  if (name === '$ref') {
    return new Problem(
      'operator',
      'has a $ref to a name that no operation of a batch gives with "as"',
    );
  }
  const rest = known.length > 0 ? `takes ${known.join(', ')}` : 'takes no operators';
  return new Problem('operator', `does not take ${quote(name)}; it ${rest}`);
}

/** Sums as people do, so that 0.1 and 0.2 make 0.3. A count that a double would round is refused. */
function increment({ type, options }: Field, stored: Json, by: unknown): unknown {
  const step = by === null ? null : type.parse(by, options);
  if (step === null) return new Problem('operator', 'needs a number in $inc');
  if (step instanceof Problem) return new Problem(step.rule, `has a $inc that ${step.message}`);
  const sum = addDecimals(
    plainDecimal(String(stored ?? 0)) ?? '0',
    plainDecimal(String(step)) ?? '0',
  );
  if (type.exact) return sum;
  return exactDouble(sum) ?? (sum.includes('.') ? Number(sum) : new ExactNumber(sum));
}

/** An item in the form that is stored, so that two spellings of one time are the same item. */
function storedItem({ options, structure }: Field, item: unknown): unknown {
  if (structure) {
    const checked = checkItem(structure, item);
    return checked.problems ? item : checked.value;
  }
  const { items } = options;
  const parsed = items && item !== null ? fieldTypeOf(items).parse(item, items) : item;
  return parsed instanceof Problem ? item : parsed;
}

/** One text for equal items, whatever the order of an object's keys. */
function keyOf(item: unknown): string {
  return JSON.stringify(item, (_, value: unknown) =>
    isPlainObject(value)
      ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => Number(a > b) - Number(a < b)))
      : value,
  );
}

/** `list` without `remove`, and with those of `add` that it lacks at its end. */
export function withItems<Item>(list: Item[], add: Item[], remove: Item[]): Item[] | Problem {
  const removed = new Set(remove.map(keyOf));
  const both = add.find((item) => removed.has(keyOf(item)));
  if (both !== undefined)
    return new Problem('operator', `has ${quote(both)} in $add and in $remove`);
  const kept = list.filter((item) => !removed.has(keyOf(item)));
  const present = new Set(kept.map(keyOf));
  return [...kept, ...add.filter((item) => !present.has(keyOf(item)) && present.add(keyOf(item)))];
}

const keyOfBlock = (item: unknown): unknown => (isPlainObject(item) ? item._key : undefined);

function changeItems(
  field: Field,
  stored: Json,
  { $add = [], $remove = [] }: Record<string, unknown>,
): unknown {
  if (!Array.isArray($add) || !Array.isArray($remove)) {
    return new Problem('operator', 'needs an array in $add and in $remove');
  }
  const normal = (items: unknown[]): unknown[] => items.map((item) => storedItem(field, item));
  const list = Array.isArray(stored) ? stored : [];
  // A block is removed by its key, whatever else has changed in it.
  const keyed = field.structure?.tagged && $remove.map(keyOfBlock);
  if (keyed && keyed.includes(undefined)) {
    return new Problem('operator', 'needs the _key of each block in $remove');
  }
  const leaving = keyed ? list.filter((item) => keyed.includes(keyOfBlock(item))) : normal($remove);
  const changed = withItems(list, normal($add), leaving);
  return stored === null && sameJson(changed, []) ? null : changed;
}

/** The value that `$inc`, or `$add` and `$remove`, make of the stored one; or a `Problem`. */
export function applyOperation(
  field: Field,
  stored: Json,
  operation: Record<string, unknown>,
): unknown {
  const known = takesIncrement(field) ? ['$inc'] : takesItems(field) ? ['$add', '$remove'] : [];
  const stray = Object.keys(operation).find((name) => !known.includes(name));
  if (stray !== undefined) return unknownOperator(stray, known);
  return takesIncrement(field)
    ? increment(field, stored, operation.$inc)
    : changeItems(field, stored, operation);
}

/** A copy of `stored` with `value` at `path`; or a `Problem`. Objects that are missing on the way are made. */
export function withPath(
  stored: unknown,
  path: string[],
  value: unknown,
  above: string[] = [],
): unknown {
  const [step, ...rest] = path;
  if (step === undefined) return value;
  if (step === '') return new Problem('path', 'has a path with an empty part');
  const where = above.length > 0 ? `at ${quote(above.join('.'))}` : 'as its value';
  if (Array.isArray(stored)) {
    const position = /^(0|[1-9]\d*)$/.test(step) ? Number(step) : Infinity;
    if (position > stored.length) {
      return new Problem(
        'path',
        `has a list of ${stored.length} ${where}, with no place ${quote(step)}`,
      );
    }
    const inner = withPath(stored[position], rest, value, [...above, step]);
    return inner instanceof Problem ? inner : stored.toSpliced(position, 1, inner);
  }
  const object = stored ?? {};
  if (!isPlainObject(object))
    return new Problem('path', `has no object ${where}, so ${quote(step)} cannot be set`);
  const inner = withPath(own(object, step), rest, value, [...above, step]);
  return inner instanceof Problem ? inner : { ...object, [step]: inner };
}
