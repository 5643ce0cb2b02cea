import { type Json, sameJson } from '../json/value';
import type { Field, Relation, Row } from '../schema/model';
import { Pattern } from '../schema/pattern';
import { combine, convert } from './derived/compute';
import { itemColumn } from './derived/members';
import type { Comparison, Filter, OrderTerm } from './filter';
import { likeToRegex } from './patterns';
import { searchWords } from './search';
import { firstValue } from './language';

/** Gives the records that a record is related to. */
export type RelatedRows = (relation: Relation, row: Row) => Row[];
export type Predicate = (row: Row) => boolean;

const holds: Record<Comparison, (order: number) => boolean> = {
  eq: (order) => order === 0,
  gt: (order) => order > 0,
  gte: (order) => order >= 0,
  lt: (order) => order < 0,
  lte: (order) => order <= 0,
};

function compare(field: Field, a: Json, b: Json): number {
  return field.type.compare?.(a, b) ?? Number(!sameJson(a, b));
}

/** Gives a field's value for a record, whether it is stored or derived. */
export function compileValue(field: Field, relatedRows: RelatedRows): (row: Row) => Json {
  const { derived } = field;
  if (!derived) return (row) => row[field.name] ?? null;
  if (derived.kind === 'first') return (row) => firstValue(derived.terms, row);
  if (derived.kind === 'total') {
    const terms = derived.terms.map((term) => compileValue(term, relatedRows));
    return (row) => terms.reduce((sum, term) => sum + Number(term(row)), 0);
  }
  const valueOf = compileValue(derived.of, relatedRows);
  switch (derived.kind) {
    case 'when': {
      const isShown = compileFilter(derived.on, relatedRows);
      return (row) => (isShown(row) ? valueOf(row) : null);
    }
    case 'related':
    case 'rollup': {
      const matches = compileFilter(derived.where, relatedRows);
      return (row) =>
        combine(derived, relatedRows(derived.relation, row).filter(matches).map(valueOf));
    }
    case 'some': {
      const matches = compileFilter(derived.where, relatedRows);
      return (row) =>
        [valueOf(row) ?? []].flat().some((item) => matches({ [itemColumn.name]: item }));
    }
    default:
      return (row) => convert(field, derived, valueOf(row));
  }
}

function among(field: Field, values: Json[]): (value: Json) => boolean {
  // Only these have more than one spelling for a value.
  if (field.type.canonical || field.type.structured) {
    return (value) => values.some((candidate) => compare(field, value, candidate) === 0);
  }
  const set = new Set(values);
  return (value) => set.has(value);
}

/** Runs a filter in memory. It matches the rows that the same filter matches in PostgreSQL. */
export function compileFilter(filter: Filter, relatedRows: RelatedRows): Predicate {
  const onValue = (field: Field, test: (value: Json) => boolean): Predicate => {
    const valueOf = compileValue(field, relatedRows);
    return (row) => {
      const value = valueOf(row);
      return value !== null && test(value);
    };
  };
  switch (filter.kind) {
    case 'and':
    case 'or': {
      const terms = filter.terms.map((term) => compileFilter(term, relatedRows));
      if (filter.kind === 'and') return (row) => terms.every((term) => term(row));
      return (row) => terms.some((term) => term(row));
    }
    case 'not': {
      const term = compileFilter(filter.term, relatedRows);
      return (row) => !term(row);
    }
    case 'related': {
      const matches = compileFilter(filter.where, relatedRows);
      return (row) => relatedRows(filter.relation, row).some(matches);
    }
    case 'kept':
      throw new Error('Only the database knows which tenant keeps a file.');
    case 'null': {
      const hasValue = onValue(filter.field, () => true);
      return (row) => !hasValue(row);
    }
    case 'compare':
      return onValue(filter.field, (value) =>
        holds[filter.comparison](compare(filter.field, value, filter.value)),
      );
    case 'in': {
      const isAmong = among(filter.field, filter.values);
      if (filter.field.storage !== 'links') return onValue(filter.field, isAmong);
      return onValue(filter.field, (keys) => Array.isArray(keys) && keys.some(isAmong));
    }
    case 'has':
      return onValue(
        filter.field,
        (value) => Array.isArray(value) && value.some((item) => sameJson(item, filter.value)),
      );
    case 'like': {
      const fold = (text: string): string => (filter.ignoreCase ? text.toLowerCase() : text);
      const pattern = new Pattern(likeToRegex(fold(filter.pattern)), 's');
      return onValue(filter.field, (value) => pattern.test(fold(String(value))));
    }
    case 'regex': {
      const pattern = new Pattern(filter.pattern, filter.ignoreCase ? 'si' : 's');
      return onValue(filter.field, (value) => pattern.test(String(value)));
    }
    case 'word':
      return onValue(filter.field, (value) =>
        searchWords(String(value)).some((word) => word.startsWith(filter.word)),
      );
  }
}

export function compileOrder(
  order: OrderTerm[],
  relatedRows: RelatedRows = () => [],
): (a: Row, b: Row) => number {
  const terms = order.map(({ field, descending, nullsFirst }) => {
    const valueOf = compileValue(field, relatedRows);
    return (a: Row, b: Row): number => {
      const [left, right] = [valueOf(a), valueOf(b)];
      if (left !== null && right !== null)
        return compare(field, left, right) * (descending ? -1 : 1);
      return (Number(left === null) - Number(right === null)) * (nullsFirst ? -1 : 1);
    };
  });
  return (a, b) => terms.reduce((result, term) => result || term(a, b), 0);
}
