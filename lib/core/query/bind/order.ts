import { quote } from '../../errors';
import { type Field, isSortable } from '../../schema/model';
import { derivedField, inputsOf, relatedValue } from '../derived/derived';
import { scalarsAt } from '../derived/json-path';
import { ascending, type OrderTerm } from '../filter';
import { invalidQuery } from '../problem';
import type { Query, SortTerm } from '../query';
import { fullyReadableField, type Scope, scopeFor } from './scope';
import { bindRank } from './search';
import { bindValue } from './value';

/** Each is worked out for every record that matches, and a cursor repeats it for each later term. */
export const mostDerivedSorts = 4;
export const deepestSort = 4;

function hopsOf({ derived }: Field): number {
  return derived && 'of' in derived ? Number('relation' in derived) + hopsOf(derived.of) : 0;
}

/** What a value is sorted by: itself, or for one inside JSON, each type that it may have. */
function sortKeys(field: Field, name: string): Field[] {
  const { derived } = field;
  if (derived?.kind === 'path') {
    return field.type.schemaless ? scalarsAt(derived.of, derived.keys) : [field];
  }
  if (derived?.kind === 'related') {
    return sortKeys(derived.of, name).map((of) =>
      relatedValue(derived.relation, derived.where, of),
    );
  }
  if (derived?.kind === 'when') {
    return sortKeys(derived.of, name).map((of) => derivedField({ ...derived, of }, of));
  }
  if (!isSortable(derived?.kind === 'part' ? derived.of : field)) {
    throw invalidQuery(
      name,
      'sortable',
      `${quote(name)} is not sortable; mark it so in the definition.`,
    );
  }
  return [field];
}

function termsFor(scope: Scope, query: Query, term: SortTerm): OrderTerm[] {
  const name = term.field;
  if (name === '_rank') {
    const field = bindRank(scope, query.search);
    // A caller who may read no searchable text has nothing to rank by.
    if (field.derived && inputsOf(field.derived).fields.length === 0) return [];
    // The first in rank has the highest score.
    return [{ ...term, descending: !term.descending, field }];
  }
  const { resource } = scope;
  const own = resource.fieldsByName.get(name) ?? resource.relations.get(name)?.field;
  if (own?.storage === 'column') {
    const field = fullyReadableField(scope, own.name);
    if (isSortable(field)) return [{ ...term, field }];
    const message = `"${field.name}" of ${resource.name} is not sortable; mark it so in the definition.`;
    throw invalidQuery(field.name, 'sortable', message);
  }
  const tooDeep = (): Error =>
    invalidQuery(name, 'type', `A sort goes through at most ${deepestSort} relations.`);
  const path = name.split('.');
  // Before binding, which takes a call for each name.
  if (path.length > 64) throw tooDeep();
  const value = bindValue(scope, path);
  if (hopsOf(value) > deepestSort) throw tooDeep();
  return sortKeys(value, name).map((field) => ({ ...term, field }));
}

/** The order that was asked for, ending with `id`. */
export function bindOrder(outer: Scope, query: Query): OrderTerm[] {
  const scope = scopeFor(outer, query);
  const order: OrderTerm[] = [];
  let derivedSorts = 0;
  for (const term of query.sort) {
    const terms = termsFor(scope, query, term).filter(
      ({ field }) => !order.some((earlier) => earlier.field.name === field.name),
    );
    const kind = terms[0]?.field.derived?.kind;
    if (kind && kind !== 'first' && ++derivedSorts > mostDerivedSorts) {
      const message = `A sort has at most ${mostDerivedSorts} terms that are not the record's own stored fields.`;
      throw invalidQuery(term.field, 'type', message);
    }
    order.push(...terms);
  }
  const idAt = order.findIndex((term) => term.field === scope.resource.id);
  return idAt === -1 ? [...order, ascending(scope.resource.id)] : order.slice(0, idAt + 1);
}
