import { quote } from '../../errors';
import { type Json, sameJson } from '../../json/value';
import { defaultLimits } from '../../limits';
import { ignoresValue, operatorNamed, takesList } from '../../query/operators';
import { listItems } from '../../query/parse/condition';
import type { Field } from '../model';
import type { Conversion } from './conversion';

/** A field before and after a change, and the values that the change maps to others. */
export interface ChangedField extends Pick<Conversion, 'map'> {
  old: Field;
  next: Field;
}

/** Why a condition cannot follow a change. It continues a sentence about whatever holds the filter. */
export class LostMeaning extends Error {}

const valuesOf = ({ options }: Field): string[] | undefined =>
  options.enumValues ?? options.items?.enumValues;

function carryValues({ old, next, map = [] }: ChangedField, values: Json[]): Json[] {
  const [had = [], has] = [valuesOf(old), valuesOf(next)];
  const mapped = (value: Json): Json => {
    const entry = map.find(({ from }) => sameJson(from, value));
    return entry ? entry.to : value;
  };
  const others = [...had, ...map.map(({ from }) => from)].filter(
    (other) => !values.some((value) => sameJson(value, other)),
  );
  return values.map((value) => {
    const now = mapped(value);
    const compares = `compares "${old.name}" with ${quote(value)}`;
    const isDropped = had.some((each) => each === value) && has?.every((each) => each !== now);
    if (value !== null && (now === null || isDropped)) {
      throw new LostMeaning(`${compares}, which would be no value of it`);
    }
    const twin = others.find((other) => sameJson(mapped(other), now));
    if (twin === undefined || sameJson(now, value)) return now;
    throw new LostMeaning(`${compares}, which would be merged with ${quote(twin)}`);
  });
}

/** The operand that chooses the same records once a field's values are mapped. */
export function carryOperand(field: ChangedField, spelling: string, operand: Json): Json {
  const { old, map } = field;
  const operator = operatorNamed(spelling);
  if (!operator || ignoresValue(operator)) return operand;
  const isItemTest = old.type.list && (operator === 'contains' || operator === 'not_contains');
  if (!takesList(operator) && !isItemTest && operator !== 'eq' && operator !== 'neq') {
    if (!map || !valuesOf(old)) return operand;
    throw new LostMeaning(`tests "${old.name}" with ${spelling}, and its values would change`);
  }
  const isList = takesList(operator) || Array.isArray(operand);
  // The items are parts of `operand`, which is JSON.
  const values = isList ? (listItems(operand, defaultLimits) as Json[]) : [operand];
  const carried = carryValues(field, values);
  if (sameJson(carried, values)) return operand;
  return isList ? carried : (carried[0] ?? null);
}
