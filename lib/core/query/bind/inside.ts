import { quote } from '../../errors';
import { storableText } from '../../schema/fields/string';
import type { Field } from '../../schema/model';
import { Problem } from '../../schema/problem';
import { datePartNamed, dateParts, hasDateParts, partValue } from '../derived/date-parts';
import { rollupValue } from '../derived/derived';
import { pathValue } from '../derived/json-path';
import { operatorNamed } from '../operators';
import { invalidQuery } from '../problem';
import { follow, type Guarded, requireDerivable, type Scope } from './scope';
import { stepInto } from './structure';

export const mostPathKeys = 8;
export const longestPathKey = 200;

/** Why some keys are no path into JSON, if they are not. */
export function pathFault(keys: string[]): string | undefined {
  if (keys.length > mostPathKeys) return `A path into JSON has at most ${mostPathKeys} keys.`;
  const isBad = (key: string): boolean =>
    key === '' || key.length > longestPathKey || storableText(key) instanceof Problem;
  return keys.some(isBad)
    ? `Each key of a path into JSON has 1 to ${longestPathKey} characters, and no NUL.`
    : undefined;
}

/** Whether a path can go on inside the field's value. */
export function hasInside(field: Field): boolean {
  return field.storage === 'column' && (field.type.structured === true || hasDateParts(field));
}

/** What `keys` name inside a field's value: a part of a date, or a path into JSON. */
export function bindInside(scope: Scope, field: Field, keys: string[], name: string): Field {
  if (keys.length === 0) return field;
  requireDerivable(scope, name);
  if (field.structure) {
    const [key = '', ...rest] = keys;
    const inner = stepInto(field, field.structure, key, name);
    if (rest.length === 0 || hasInside(inner)) return bindInside(scope, inner, rest, name);
    const hint = operatorNamed(rest.at(-1) ?? '') ? ` Did you mean "$${rest.at(-1)}"?` : '';
    throw invalidQuery(
      name,
      'type',
      `${quote(name)} leads nowhere: a path ends at ${quote(key)}.${hint}`,
    );
  }
  if (field.type.structured) {
    if (field.type.list && !/^-?\d+$/.test(keys[0] ?? '')) {
      const message = `${quote(name)} leads nowhere: "${field.name}" is a list, whose first item is "${field.name}.0".`;
      throw invalidQuery(name, 'type', message);
    }
    const fault = pathFault(keys);
    if (fault) throw invalidQuery(name, 'type', `${quote(name)} cannot be used. ${fault}`);
    return pathValue(field, keys);
  }
  const part = datePartNamed(keys[0]);
  if (part && keys.length === 1) return partValue(field, part, scope.zone);
  const last = keys.at(-1) ?? '';
  const hint = operatorNamed(last) ? ` Did you mean "$${last}"?` : '';
  const message = `${quote(name)} leads nowhere: the parts of "${field.name}" are ${dateParts.join(', ')}.${hint}`;
  throw invalidQuery(name, 'type', message);
}

/** How many related records the caller may read, and the records whose relation they may follow. */
export function bindCount(scope: Scope, relationName: string, name = relationName): Guarded {
  const { relation, crossing } = follow(scope, relationName, name);
  requireDerivable(scope, name);
  return { field: rollupValue(relation, crossing.target), on: crossing.source };
}
