import type { Json } from '../../core/json/value';
import { compileFilter } from '../../core/query/evaluate';
import { everything, type Filter, type OrderTerm } from '../../core/query/filter';
import { fieldTypeOf } from '../../core/schema/fields';
import type { Field, Resource } from '../../core/schema/model';
import { chunkSize } from '../chunks';
import { fitsColumn, toPrisma } from './columns';
import { comparedKeys, isOrderable, splitKey } from './joined';
import type { Arguments, Mappings } from './mapping';
import { attribute, type SchemaField } from './schema';
import { noTime } from './values';

/** A `where` for Prisma; a boolean for all records or none; null if Prisma cannot say it exactly. */
export type Where = Arguments | boolean | null;

type ValueFilter = Extract<Filter, { field: Field }>;

/** A statement holds only so many parameters. */
const mostValues = 10_000;

/** Prisma passes over an empty condition, even under OR, so constants never reach it. */
export function joined(kind: 'AND' | 'OR', terms: Where[]): Where {
  const decisive = kind === 'OR';
  if (terms.includes(decisive)) return decisive;
  if (terms.includes(null)) return null;
  const open = terms.filter((term) => term !== !decisive);
  return open.length > 1 ? { [kind]: open } : (open[0] ?? !decisive);
}

function likeCondition({
  pattern,
  ignoreCase,
}: Extract<Filter, { kind: 'like' }>): Arguments | null {
  // Prisma does not promise what becomes of a wildcard within the text.
  const [, before, text, after] = /^(%?)([^%_\\]+)(%?)$/.exec(pattern) ?? [];
  if (text === undefined) return null;
  const operator = before ? (after ? 'contains' : 'endsWith') : after ? 'startsWith' : 'equals';
  return { [operator]: text, ...(ignoreCase && { mode: 'insensitive' }) };
}

function among(column: SchemaField, values: Json[]): Where {
  const possible = values.filter((value) => fitsColumn(column, value));
  if (possible.length > mostValues) return null;
  return possible.length > 0 && { [column.name]: { in: toPrisma(column, possible) } };
}

function onParts(parts: SchemaField[], filter: ValueFilter): Where {
  const isId = filter.field.system;
  if (filter.kind === 'null') {
    return (
      !isId &&
      joined(
        'OR',
        parts.map(({ name, isOptional }) => isOptional && { [name]: null }),
      )
    );
  }
  if (filter.kind === 'compare' && filter.comparison !== 'eq') {
    const values = isId && isOrderable(parts) && splitKey(parts, filter.value);
    return values ? joined('OR', comparedKeys(parts, filter.comparison, values)) : null;
  }
  if (filter.kind !== 'in' && filter.kind !== 'compare') return null;
  const ids = filter.kind === 'in' ? filter.values : [filter.value];
  if (ids.length > chunkSize) return null;
  const keys = ids.map((id) => splitKey(parts, id)).filter((key) => key !== null);
  return joined(
    'OR',
    keys.filter((key) => isId || !Object.values(key).includes(null)),
  );
}

export class Translator {
  constructor(private readonly mappings: Mappings) {}

  /** `not` is carried down to each value, since in SQL it would not match a null. */
  where(resource: Resource, filter: Filter, negated = false): Where {
    if ('terms' in filter) {
      const terms = filter.terms.map((term) => this.where(resource, term, negated));
      return joined((filter.kind === 'and') === negated ? 'OR' : 'AND', terms);
    }
    if (filter.kind === 'not') return this.where(resource, filter.term, !negated);
    if (filter.kind === 'related') return this.related(filter, negated);

    const { field } = filter;
    if (field.storage === 'links' && field.relation && filter.kind === 'in') {
      const where = { ...filter, field: field.relation.link.key };
      return this.related({ kind: 'related', relation: field.relation, where }, negated);
    }
    const parts = this.mappings.partsOf(resource, field);
    if (parts) {
      const matching = onParts(parts, filter);
      if (!negated || matching === null) return matching;
      if (typeof matching === 'boolean') return !matching;
      const meetsNull = filter.kind !== 'null' && parts.some(({ isOptional }) => isOptional);
      return meetsNull ? null : { NOT: matching };
    }
    const column = this.mappings.columnOf(resource, field);
    const matchesNoTime = (): boolean =>
      compileFilter(filter, () => [])({ [field.name]: noTime }) !== negated;
    if (!column) return matchesNoTime();
    if (!field.system || !column.isOptional) return this.onColumn(column, filter, negated);
    const { name } = column;
    const onTime = this.onColumn({ ...column, isOptional: false }, filter, negated);
    return joined('OR', [
      joined('AND', [{ [name]: { not: null } }, onTime]),
      matchesNoTime() && { [name]: null },
    ]);
  }

  /** Null if the database would order otherwise: it sorts an enum as it is declared. */
  orderBy(resource: Resource, order: OrderTerm[]): Arguments[] | null {
    const partsOf = (field: Field): SchemaField[] => this.mappings.partsOf(resource, field) ?? [];
    if (order.some(({ field }) => field.type.enumerated || !isOrderable(partsOf(field))))
      return null;
    return order.flatMap(({ field, descending, nullsFirst }): Arguments[] => {
      const sort = descending ? 'desc' : 'asc';
      // A missing time shows as the earliest, and a null in an id counts as the greatest value.
      const isFirst = field === resource.id ? descending : field.system ? !descending : nullsFirst;
      const nulls = isFirst ? 'first' : 'last';
      return this.mappings
        .sourcesOf(resource, field)
        .map(({ name, isOptional }) => ({ [name]: isOptional ? { sort, nulls } : sort }));
    });
  }

  private onColumn(column: SchemaField, filter: ValueFilter, negated: boolean): Where {
    const positive = this.onValue(column, filter, negated);
    if (!negated || positive === null) return positive;
    if (typeof positive === 'boolean') return !positive;
    const orNull = column.isOptional && filter.kind !== 'null' && { [column.name]: null };
    return joined('OR', [{ NOT: positive }, orNull]);
  }

  private onValue(column: SchemaField, filter: ValueFilter, negated: boolean): Where {
    const { field } = filter;
    const { name } = column;
    if (column.type === 'Json') return null;
    if (column.isList) {
      const isPlain = filter.kind === 'has' && !negated && column.type === 'String';
      const { items } = field.options;
      const holdsText = !items || fieldTypeOf(items).textual;
      return isPlain && typeof filter.value === 'string' && holdsText
        ? { [name]: { has: filter.value } }
        : null;
    }
    if (filter.kind === 'null') return column.isOptional && { [name]: null };
    const isEquality =
      filter.kind === 'in' || (filter.kind === 'compare' && filter.comparison === 'eq');
    if (column.type === 'Bytes' && !isEquality) return null;
    // The database would fail on text that is no address, and cannot compare XML.
    if (!field.system && (attribute(column, 'db.Inet') ?? attribute(column, 'db.Xml'))) return null;

    // With so few values, any test is a matter of which ones pass it.
    const few =
      column.type === 'Boolean'
        ? [true, false]
        : column.type === 'String'
          ? undefined
          : field.options.enumValues;
    if (few) {
      const matches = compileFilter(filter, () => []);
      const passing = few.filter((value) => matches({ [field.name]: value }));
      return joined(
        'OR',
        passing.map((value) => ({ [name]: value })),
      );
    }
    if (filter.kind === 'in') return among(column, filter.values);
    if (filter.kind === 'compare') {
      const { comparison, value } = filter;
      if (!fitsColumn(column, value)) return comparison === 'eq' ? false : null;
      return { [name]: { [comparison === 'eq' ? 'equals' : comparison]: toPrisma(column, value) } };
    }
    // Elsewhere it is the column's collation that decides whether case counts.
    const isLike = filter.kind === 'like' && this.mappings.provider === 'postgresql';
    const condition = isLike && likeCondition(filter);
    return condition ? { [name]: condition } : null;
  }

  private related(filter: Extract<Filter, { kind: 'related' }>, negated: boolean): Where {
    const { link, forward, target } = filter.relation;
    const ends = this.mappings.of(link.owner).relations.get(link.field.name);
    if (!ends) return null;
    const { name, isList, isOptional } = forward ? ends.near : ends.far;
    const matching = this.where(target, filter.where, negated && !isList);
    if (matching === null) return null;
    if (isList) {
      if (matching === false) return negated;
      return { [name]: { [negated ? 'none' : 'some']: matching === true ? {} : matching } };
    }
    const isAbsent = isOptional && { [name]: { is: null } };
    const isPresent = !isOptional || { [name]: { isNot: null } };
    const onTarget =
      typeof matching === 'boolean' ? matching && isPresent : { [name]: { is: matching } };
    return negated ? joined('OR', [isAbsent, onTarget]) : onTarget;
  }
}

export function termsOf(filter: Filter = everything): Filter[] {
  return filter.kind === 'and' ? filter.terms.flatMap((term) => termsOf(term)) : [filter];
}
