import type { Field } from '../../schema/model';
import { and, everything, type Filter, not, or, related } from '../filter';
import type { Operator } from '../operators';
import { invalidQuery } from '../problem';
import type { Where } from '../query';
import { inDefaultLanguage, shownIn } from '../language';
import { bindCount, bindInside, hasInside } from './inside';
import { rollupFor } from './rollup';
import {
  follow,
  type Guarded,
  requireDerivable,
  requireReadable,
  type Scope,
  unknownField,
  unreadable,
} from './scope';
import { throughItems } from './structure';
import { bindValueTest } from './value-test';
import { bindComparison, type Positive } from './comparison';

interface Condition {
  operator: Positive;
  value: unknown;
  name: string;
  isExact?: boolean;
}

const negations = {
  neq: 'eq',
  nin: 'in',
  not_contains: 'contains',
  not_exists: 'exists',
} as const;

const isNegation = (operator: Operator): operator is keyof typeof negations =>
  operator in negations;

/** Follows `path`, and asks that some record at its end matches, among those the caller may read. */
function through(
  scope: Scope,
  path: string[],
  name: string,
  bind: (scope: Scope) => Filter,
): Filter {
  const [head, ...rest] = path;
  if (head === undefined) return bind(scope);
  const inItems = throughItems(
    scope,
    path,
    name,
    (item, more) => through(item, more, name, bind),
    true,
  );
  if (inItems) return inItems;
  const hop = follow(scope, head, name);
  const beyond = through(hop.scope, rest, name, bind);
  return and(hop.crossing.source, related(hop.relation, and(hop.crossing.target, beyond)));
}

/** A test of a relation's keys. `some` asks that one of the related records matches. */
function testKeys(key: Field, condition: Condition, some: (where: Filter) => Filter): Filter {
  const { operator } = condition;
  if (operator === 'is_null') return not(some(everything));
  if (operator === 'exists' || operator === 'is_not_null') return some(everything);
  return some(
    bindComparison({
      ...condition,
      field: key,
      operator: operator === 'contains' ? 'eq' : operator,
    }),
  );
}

function testField(scope: Scope, fieldName: string, condition: Condition): Filter {
  const { resource } = scope;
  const relation = resource.relations.get(fieldName);
  const field = resource.fieldsByName.get(fieldName) ?? relation?.field;
  if (field?.storage === 'column') {
    const test = { ...condition, field: shownIn(field, scope) };
    return and(requireReadable(scope, field), bindValueTest(scope, test));
  }
  if (!relation) throw unknownField(scope, fieldName, condition.name);
  if (field?.storage === 'links') {
    // The keys are this record's own data, whoever may read the records that they refer to.
    const some = (where: Filter): Filter => related(relation, where);
    return and(requireReadable(scope, field), testKeys(relation.link.key, condition, some));
  }
  const some = (where: Filter): Filter => through(scope, [fieldName], condition.name, () => where);
  return testKeys(relation.target.id, condition, some);
}

/** A rollup field as the caller reads it. Null if they may not. */
export function bindRollup(scope: Scope, declared: Field): Guarded | null {
  return rollupFor(scope, declared, bindWhere);
}

/** The derived value that a path names, if it has one without going through a relation first. */
export function derivedAt(scope: Scope, path: string[], name: string): Guarded | undefined {
  const { resource } = scope;
  const [head = '', ...rest] = path;
  const declared = resource.rollups.get(head);
  if (declared) {
    requireDerivable(scope, name);
    if (scope.use === 'rollup') {
      throw invalidQuery(name, 'type', `A rollup cannot use "${head}", which is a rollup itself.`);
    }
    const rollup = bindRollup(scope, declared);
    if (!rollup) throw unreadable(scope, head);
    if (rest.length > 0 && !hasInside(rollup.field))
      throw unknownField(scope, path.join('.'), name);
    return { ...rollup, field: bindInside(scope, rollup.field, rest, name) };
  }
  if (rest.length === 0) return undefined;
  if (resource.relations.has(head)) {
    return rest.length === 1 && rest[0] === '_count' ? bindCount(scope, head, name) : undefined;
  }
  const field = resource.fieldsByName.get(head);
  if (!field || !hasInside(field)) return undefined;
  return {
    on: requireReadable(scope, field),
    field: bindInside(scope, shownIn(field, scope), rest, name),
  };
}

function testPath(scope: Scope, path: string[], condition: Condition): Filter {
  const original = inDefaultLanguage(scope.resource, path[0]);
  if (original)
    return testPath({ ...scope, locale: undefined }, path.with(0, original.name), condition);
  const inItems = throughItems(scope, path, condition.name, (item, more) =>
    testPath(item, more, condition),
  );
  if (inItems) return inItems;
  const derived = derivedAt(scope, path, condition.name);
  if (derived) {
    const { field, on } = derived;
    return and(on, bindValueTest(scope, { ...condition, field }, condition.isExact));
  }
  const [head = '', ...rest] = path;
  if (rest.length === 0) return testField(scope, head, condition);
  const test = (next: Scope): Filter => testPath(next, rest, condition);
  const toOne = scope.resource.relations.get(head)?.many === false;
  if (!toOne || condition.operator !== 'is_null')
    return through(scope, [head], condition.name, test);
  // Without an author, `author.name` is null too.
  return not(through(scope, [head], condition.name, (next) => not(test(next))));
}

export function bindWhere(scope: Scope, where: Where): Filter {
  switch (where.kind) {
    case 'and':
      return and(...where.terms.map((term) => bindWhere(scope, term)));
    case 'or':
      return or(...where.terms.map((term) => bindWhere(scope, term)));
    case 'not':
      return not(bindWhere(scope, where.term));
    case 'some':
      return through(scope, where.path, where.path.join('.'), (end) => bindWhere(end, where.where));
    case 'condition': {
      const { path, value, isExact } = where;
      const positive = isNegation(where.operator) ? negations[where.operator] : where.operator;
      const operator = positive === 'eq' && value === null ? 'is_null' : positive;
      const filter = testPath(scope, path, { operator, value, name: path.join('.'), isExact });
      return isNegation(where.operator) ? not(filter) : filter;
    }
  }
}
