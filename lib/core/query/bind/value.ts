import { quote } from '../../errors';
import { storableText } from '../../schema/fields/string';
import type { Field } from '../../schema/model';
import { Problem } from '../../schema/problem';
import { datePartNamed, dateParts, hasDateParts, partValue } from '../derived/date-parts';
import { relatedValue, rollupValue, shownWhen } from '../derived/derived';
import { pathValue } from '../derived/json-path';
import { operatorNamed } from '../operators';
import { invalidQuery } from '../problem';
import { follow, requireReadable, type Scope, unknownField } from './scope';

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
  if (field.type.structured) {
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

/** How many related records the caller may read. Null where they may not follow the relation. */
export function bindCount(scope: Scope, relationName: string, name = relationName): Field {
  const { relation, crossing } = follow(scope, relationName, name);
  return shownWhen(crossing.source, rollupValue(relation, crossing.target));
}

/**
 * The one value that a path names for each record: a field, a relation's key or count, a value inside
 * a field, or any of those through to-one relations. It is null wherever the caller may not read it.
 */
export function bindValue(scope: Scope, path: string[], name = path.join('.')): Field {
  const [head = '', ...rest] = path;
  const relation = scope.resource.relations.get(head);
  const field = scope.resource.fieldsByName.get(head) ?? relation?.field;
  if (field?.storage === 'column' && (rest.length === 0 || (!relation && hasInside(field)))) {
    return shownWhen(requireReadable(scope, field), bindInside(scope, field, rest, name));
  }
  if (!field && !relation) throw unknownField(scope, head, name);
  if (rest.length === 1 && rest[0] === '_count') return bindCount(scope, head, name);
  const hop = follow(scope, head, name);
  if (hop.relation.many) {
    const message = `${quote(name)} has many values for each record of ${scope.resource.name}. Their number is "${head}._count".`;
    throw invalidQuery(name, 'type', message);
  }
  const beyond = bindValue(hop.scope, rest.length > 0 ? rest : ['id'], name);
  return shownWhen(hop.crossing.source, relatedValue(hop.relation, hop.crossing.target, beyond));
}
