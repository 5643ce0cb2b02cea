import type { Warning } from '../errors';
import type { Operator } from './operators';
import type { Language } from './language';

/** A filter as the caller wrote it: names not yet resolved, values not yet typed. */
export type Where =
  | { kind: 'and' | 'or'; terms: Where[] }
  | { kind: 'not'; term: Where }
  /** One and the same related record matches all of `where`. */
  | { kind: 'some'; path: string[]; where: Where }
  /** With `isExact`, text is text, although it reads like a number or other JSON. */
  | { kind: 'condition'; path: string[]; operator: Operator; value: unknown; isExact?: true };

export interface SortTerm {
  field: string;
  descending: boolean;
  nullsFirst: boolean;
}

/** The tree that every spelling of a query parses into. Each populated relation has its own. */
export interface Query extends Language {
  /** Combined with AND. */
  where: Where[];
  search: string[];
  sort: SortTerm[];
  distinct: string[];
  /** Null means all. */
  fields: string[] | null;
  /** By the name under which the records appear. */
  populate: Map<string, Query>;
  /** The relation that a populated query follows, when its records appear under another name. */
  relation?: string;
  /** Populate every declared relation that the caller may read. */
  populateAll: boolean;
  limit?: number;
  offset?: number;
  page?: number;
  /** Start after the record that this `nextCursor` stands for. */
  after?: string;
  /** Start at the record that has this value in a unique field. */
  cursor?: { field: string; value: unknown };
  count: boolean;
  /** The zone of the parts of times, as `parseZone` gives it. Populated relations inherit it. */
  zone?: string;
  /** The relations whose records are counted, for `_counts`. */
  counts?: string[];
  /** About parameters that may not mean what their sender thinks. */
  warnings?: Warning[];
}

export function emptyQuery(): Query {
  return {
    where: [],
    search: [],
    sort: [],
    distinct: [],
    fields: null,
    populate: new Map(),
    populateAll: false,
    count: true,
  };
}

const sum = (numbers: number[]): number => numbers.reduce((total, each) => total + each, 0);

/** Each relation that a condition goes through counts as one more. */
function conditionsIn(where: Where): number {
  if (where.kind === 'condition') return where.path.length;
  if ('terms' in where) return sum(where.terms.map(conditionsIn));
  return where.kind === 'not'
    ? conditionsIn(where.term)
    : where.path.length + conditionsIn(where.where);
}

/** How many conditions a query has, those of its relations included. */
export function conditionsOf({ where, populate }: Query): number {
  return sum([...where.map(conditionsIn), ...[...populate.values()].map(conditionsOf)]);
}
