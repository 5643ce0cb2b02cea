import { type SnaplineError, validationFailed } from '../../core/errors';
import { isPlainObject, own } from '../../core/json/value';
import type { Field, Relation, Resource } from '../../core/schema/model';
import { Problem } from '../../core/schema/problem';
import type { Members } from '../../records/code';
import { keyOf } from '../../records/write/nested/relation-write';
import type { Meter } from './plan/cost';

/** Turns GraphQL's `{_inc: {stock: 1}}` into the record operations' `{stock: {$inc: 1}}`. */

function refusal(field: string, problem: string): SnaplineError {
  return validationFailed([{ field, rule: 'operator', message: `${field} ${problem}.` }]);
}

/** An `ID` arrives as text, which would not be equal to the stored number. */
function storedKeys(relation: Relation, value: unknown): unknown {
  if (Array.isArray(value)) return value.map((item: unknown) => storedKeys(relation, item));
  const key = typeof value === 'string' ? keyOf(relation, value) : value;
  return key instanceof Problem ? value : key;
}

/** The value of a relation, in which each record is an input of its own. */
function related(relation: Relation, value: unknown, path: string, meter: Meter): unknown {
  if (Array.isArray(value)) {
    return value.map((item: unknown, at) => related(relation, item, `${path}[${at}]`, meter));
  }
  meter.spendInput();
  return isPlainObject(value) ? bodyOf(relation.target, value, meter, `${path}.`) : value;
}

/** A block is written `{hero: {title}}`, and stored as `{_type: 'hero', title}`. */
function storedBlocks(field: Field | undefined, value: unknown, meter: Meter): unknown {
  const structure = field?.structure;
  if (!structure) return value;
  if (Array.isArray(value)) return value.map((item: unknown) => storedBlocks(field, item, meter));
  if (!isPlainObject(value)) return value;
  meter.spendInput();
  const kind = structure.kinds.find(({ name }) => name === '' || Object.hasOwn(value, name));
  const given = kind?.name ? value[kind.name] : value;
  if (!kind || !isPlainObject(given)) return value;
  const item: Members = kind.name ? { _type: kind.name, ...given } : { ...given };
  for (const inner of kind.fields.filter(({ name }) => Object.hasOwn(given, name))) {
    item[inner.name] = storedBlocks(inner, given[inner.name], meter);
  }
  return item;
}

function setPaths(body: Members, name: string, parts: unknown, path: string, meter: Meter): void {
  for (const [at, part] of [parts].flat().entries()) {
    meter.spendInput();
    if (!isPlainObject(part) || part.value === undefined) {
      throw refusal(`${path}[${at}]`, 'needs a path and a value');
    }
    const member = `${name}.${String(part.path)}`;
    // Paths are set in the order of the members.
    Reflect.deleteProperty(body, member);
    body[member] = part.value;
  }
}

/** An input, which GraphQL has checked against its type, as the body of a write. */
export function bodyOf(resource: Resource, input: unknown, meter: Meter, above = ''): Members {
  const given = isPlainObject(input) ? input : {};
  const body: Members = {};
  const operations = new Map<string, Members>();
  for (const [name, value] of Object.entries(given)) {
    if (name.startsWith('_')) continue;
    const relation = resource.relations.get(name);
    const holdsRecords = relation && [value].flat().some(isPlainObject);
    // Such keys are compared with the record's parent, or with the records sent beside them.
    const isCompared =
      relation && (above !== '' || (relation.name !== name && Object.hasOwn(given, relation.name)));
    if (holdsRecords) body[name] = related(relation, value, above + name, meter);
    else if (isCompared) body[name] = storedKeys(relation, value);
    else body[name] = storedBlocks(resource.fieldsByName.get(name), value, meter);
  }
  for (const [operator, members] of Object.entries(given)) {
    if (!operator.startsWith('_') || !isPlainObject(members)) continue;
    for (const [name, value] of Object.entries(members)) {
      const path = `${above}${operator}.${name}`;
      const relation = resource.relations.get(name);
      if (operator === '_set') setPaths(body, name, value, path, meter);
      if (operator === '_set' || (operator === '_delete' && value === false)) continue;
      if (own(given, name) !== undefined) {
        throw refusal(path, `cannot be sent together with a value for ${name}`);
      }
      const isConnect = operator === '_add' && relation?.many === false;
      operations.set(name, {
        ...operations.get(name),
        [isConnect ? 'connect' : `$${operator.slice(1)}`]: relation
          ? related(relation, value, path, meter)
          : storedBlocks(resource.fieldsByName.get(name), value, meter),
      });
    }
  }
  return { ...body, ...Object.fromEntries(operations) };
}
