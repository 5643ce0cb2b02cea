import type { Json } from '../json/value';
import type { Field, Reference, Relation, Resource } from '../schema/model';
import { relationAlong } from '../schema/structure/references';

export type Comparison = 'eq' | 'gt' | 'gte' | 'lt' | 'lte';

/**
 * A filter with its names resolved and its values typed: what adapters run.
 * Logic has two values. A null fails every test but `null`, and `not` turns that into a match.
 */
export type Filter =
  | { kind: 'and' | 'or'; terms: Filter[]; rule?: RuleMark }
  | { kind: 'not'; term: Filter }
  | { kind: 'null'; field: Field }
  | { kind: 'compare'; field: Field; comparison: Comparison; value: Json }
  /** On a many-to-many field: its list holds one of the values. */
  | { kind: 'in'; field: Field; values: Json[] }
  /** A list has this item. */
  | { kind: 'has'; field: Field; value: Json }
  /** An SQL pattern, with `\` as its escape. */
  | { kind: 'like'; field: Field; pattern: string; ignoreCase: boolean }
  /** A pattern in the syntax that RE2 and PostgreSQL share; `.` matches a line break. */
  | { kind: 'regex'; field: Field; pattern: string; ignoreCase: boolean }
  /** The field has a word that starts with this one, which `searchWords` has folded. */
  | { kind: 'word'; field: Field; word: string }
  /**
   * A record of `tenants` that matches keeps this file: one of its own records has used it. `field` is
   * the id of `media`. Where `everything` is asked for, a deleted tenant counts too.
   */
  | { kind: 'kept'; field: Field; tenants: Resource; where: Filter }
  /** Some related record matches. */
  | { kind: 'related'; relation: Relation; where: Filter };

/**
 * Where drafts are shown, marks a permission's filter. Its relations lead to live records. Its own record
 * is taken as it is `stored` without its draft, or as the draft has it `shown`.
 */
export interface RuleMark {
  resource: Resource;
  on: 'stored' | 'shown';
}

export type Kept = Extract<Filter, { kind: 'kept' }>;

export const everything: Filter = { kind: 'and', terms: [] };
export const nothing: Filter = { kind: 'or', terms: [] };

export function and(...filters: Filter[]): Filter {
  if (filters.includes(nothing)) return nothing;
  const terms = filters.filter((filter) => filter !== everything);
  return terms.length > 1 ? { kind: 'and', terms } : (terms[0] ?? everything);
}

export function or(...filters: Filter[]): Filter {
  if (filters.includes(everything)) return everything;
  const terms = filters.filter((filter) => filter !== nothing);
  return terms.length > 1 ? { kind: 'or', terms } : (terms[0] ?? nothing);
}

export function not(filter: Filter): Filter {
  if (filter === everything) return nothing;
  if (filter === nothing) return everything;
  return filter.kind === 'not' ? filter.term : { kind: 'not', term: filter };
}

export function equals(field: Field, value: Json): Filter {
  return value === null
    ? { kind: 'null', field }
    : { kind: 'compare', field, comparison: 'eq', value };
}

export function oneOf(field: Field, values: Json[]): Filter {
  const [first] = values;
  if (first === undefined) return nothing;
  return values.length === 1 ? equals(field, first) : { kind: 'in', field, values };
}

export function related(relation: Relation, where: Filter): Filter {
  return where === nothing ? nothing : { kind: 'related', relation, where };
}

/** The records whose values refer to one of these ids. As on a many-to-many field, the targets need no rows. */
export function mentioning(reference: Reference, ids: Json[]): Filter {
  const { field, key } = reference;
  const relation = relationAlong(reference);
  return {
    kind: 'in',
    field: { ...field, type: key.type, storage: 'links', relation },
    values: ids,
  };
}

export function keptBy(media: Resource, tenants: Resource, where: Filter): Filter {
  return where === nothing ? nothing : { kind: 'kept', field: media.id, tenants, where };
}

export interface OrderTerm {
  field: Field;
  descending: boolean;
  nullsFirst: boolean;
}

export function ascending(field: Field): OrderTerm {
  return { field, descending: false, nullsFirst: false };
}
