import { limitExceeded, type Limits } from '../../limits';
import { type Field, type Relation, type Resource } from '../../schema/model';
import { and, type Filter, type OrderTerm } from '../filter';
import { invalidQuery } from '../problem';
import { emptyQuery, type Query } from '../query';
import { crossing } from '../view';
import { shownWhen } from '../derived/derived';
import { firstOf, inDefaultLanguage } from '../language';
import { bindInnerShapes, type InnerShape } from './inner-shape';
import { bindCount } from './inside';
import { bindOrder } from './order';
import {
  follow,
  fullyReadableField,
  requireReadable,
  type Scope,
  scopeFor,
  unknownField,
  unreadable,
} from './scope';
import { bindSearch } from './search';
import { bindRollup, bindWhere } from './where';
import { inLanguage } from './languages';

export { bindOrder };

export interface ShownField {
  field: Field;
  /** The rows on which it shows. */
  on: Filter;
}

/** Records to fetch through a relation. */
export interface RelatedPlan {
  relation: Relation;
  /** Where a parent holds them. */
  name: string;
  /** The parents for which they show. */
  on: Filter;
  where: Filter;
  order: OrderTerm[];
  limit: number;
  offset: number;
  /** Null when only their ids are wanted, for a field that lists children. */
  shape: Shape | null;
}

/** What each record of an answer holds, narrowed to what the caller may read. */
export interface Shape {
  resource: Resource;
  fields: ShownField[];
  related: RelatedPlan[];
  /** What is populated or picked inside objects and blocks. Absent when nothing is. */
  inside?: InnerShape[];
  /** With `_locale=all`: the fields that show as an object, with their translations. */
  byLanguage?: Field[];
  /** The members of `_counts`, under the names that were asked for. */
  counts?: { name: string; field: Field }[];
}

export function bindFilter(outer: Scope, query: Query): Filter {
  const scope = scopeFor(outer, query);
  return and(
    ...query.where.map((where) => bindWhere(scope, where)),
    ...query.search.map((text) => bindSearch(scope, text)),
  );
}

export function bindDistinct(scope: Scope, query: Query): Field[] {
  return [...new Set(query.distinct)].map((name) => {
    const field = fullyReadableField(scopeFor(scope, query), name);
    if (field.storage === 'column') return field;
    throw invalidQuery(name, 'type', `"${name}" holds a list of keys, so distinct cannot use it.`);
  });
}

function bindRelated(parent: Scope, name: string, query: Query, limits: Limits): RelatedPlan {
  const { relation, crossing, scope } = follow(parent, query.relation ?? name);
  const { limit = limits.relatedRecords, offset = 0 } = query;
  if (limit > limits.responseRecords) {
    const problem = `The limit for ${query.relation ?? name} is ${limit}.`;
    throw limitExceeded(limits, 'responseRecords', problem);
  }
  return {
    relation,
    name: query.relation === undefined ? relation.name : name,
    on: crossing.source,
    where: and(crossing.target, bindFilter(scope, query)),
    order: query.sort.length > 0 ? bindOrder(scope, query) : [],
    limit,
    offset,
    shape: bindShape(scope, query, limits),
  };
}

function childKeys(parent: Scope, relation: Relation): RelatedPlan {
  const { source, target } = follow(parent, relation.name).crossing;
  return {
    relation,
    name: relation.name,
    on: source,
    where: target,
    order: [],
    limit: Infinity,
    offset: 0,
    shape: null,
  };
}

function isReadable({ view, viewer }: Scope, field: Field): boolean {
  if (field.storage !== 'children' || !field.relation) return view.field(field) !== null;
  return crossing(viewer, view, field.relation) !== null;
}

function shownRollups(scope: Scope, named: string[]): ShownField[] {
  return [...scope.resource.rollups].flatMap(([name, declared]) => {
    if (!named.includes(name) && !named.includes('*')) return [];
    const rollup = bindRollup(scope, declared);
    if (!rollup && named.includes(name)) throw unreadable(scope, name);
    return rollup ?? [];
  });
}

function bindCounts(scope: Scope, names: string[]): Shape['counts'] {
  return [...new Set(names)].map((name) => {
    const { field, on } = bindCount(scope, name);
    return { name, field: shownWhen(on, field) };
  });
}

export function bindShape(outer: Scope, query: Query, limits: Limits): Shape {
  const scope = scopeFor(outer, query);
  const { resource, view, viewer } = scope;
  const named = query.fields ?? ['*'];
  const chosen = new Set(
    named.includes('*') ? resource.fields.filter((f) => !f.translates && isReadable(scope, f)) : [],
  );
  if (resource.status && named.includes('*') && view.field(resource.status))
    chosen.add(resource.status);
  const populate = new Map(query.populate);
  const originals: ShownField[] = [];
  for (const name of named) {
    const original = inDefaultLanguage(resource, name);
    if (original) {
      const field = { ...firstOf(original, [original]), name };
      originals.push({ field, on: requireReadable(scope, original) });
      continue;
    }
    const field = resource.fieldsByName.get(name);
    if (field) chosen.add(field);
    else if (resource.relations.has(name)) populate.set(name, populate.get(name) ?? emptyQuery());
    else if (name !== '*' && !resource.rollups.has(name)) throw unknownField(scope, name);
  }

  const inside = bindInnerShapes(scope, query, chosen, populate, (inner, asked) => ({
    where: bindFilter(inner, asked),
    shape: bindShape(inner, asked, limits),
  }));
  const related = [...populate].map(([name, inner]) => bindRelated(scope, name, inner, limits));
  for (const { relation } of query.populateAll ? resource.fields : []) {
    if (!relation || !crossing(viewer, view, relation)) continue;
    if (related.some((plan) => plan.relation === relation)) continue;
    related.push(bindRelated(scope, relation.name, emptyQuery(), limits));
  }

  const fields = [...chosen].map((field) => ({ field, on: requireReadable(scope, field) }));
  const children = fields.flatMap(({ field }) =>
    field.storage === 'children' && field.relation ? [childKeys(scope, field.relation)] : [],
  );
  // Children's keys come first, so that populated records of the same name replace them.
  const shape: Shape = { resource, fields, related: [...children, ...related] };
  fields.push(...originals);
  if (resource.rollups.size > 0) fields.push(...shownRollups(scope, named));
  if (query.counts?.length) shape.counts = bindCounts(scope, query.counts);
  if (inside.length > 0) shape.inside = inside;
  return inLanguage(scope, shape);
}
