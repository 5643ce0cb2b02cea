import { SnaplineError } from '../../core/errors';
import type { Json } from '../../core/json/value';
import { type Across, asStored, deriveValues, type Known } from '../../core/query/derived/batch';
import { combine } from '../../core/query/derived/compute';
import { inputsOf } from '../../core/query/derived/derived';
import { compileFilter } from '../../core/query/evaluate';
import { and, everything, type Filter, not, oneOf, or, related } from '../../core/query/filter';
import {
  adapterOf,
  type Field,
  idOf,
  joinedFields,
  type Key,
  keysIn,
  type Resource,
  type Row,
} from '../../core/schema/model';
import type { Adapter, FindQuery, Found, Selection } from '../adapter';
import { selectRows } from '../tables/select';
import { crosses } from './crossings';

/*
 * An adapter is never given a derived value. PostgreSQL works out those that stay within it. Any other
 * is worked out here from plain reads, one set of them for each value.
 */

type Reader = Pick<Adapter, 'find' | 'findRelated'>;

export const mostScanned = 100_000;

function requireScannable(resource: Resource, found: unknown[]): void {
  if (found.length <= mostScanned) return;
  throw new SnaplineError(
    'LIMIT_EXCEEDED',
    `This count, rollup, path or sort involves a resource outside PostgreSQL, and would read too many records of ${resource.name}. ` +
      `Narrow it with another filter. The limit is ${mostScanned}.`,
  );
}

function someTest(filter: Filter, holds: (test: Filter) => boolean): boolean {
  if ('terms' in filter) return filter.terms.some((term) => someTest(term, holds));
  if (filter.kind === 'not') return someTest(filter.term, holds);
  return holds(filter) || (filter.kind === 'related' && someTest(filter.where, holds));
}

export const filterLeaves = (filter: Filter): boolean =>
  someTest(filter, (test) =>
    test.kind === 'related' ? crosses(test.relation) : 'field' in test && valueLeaves(test.field),
  );

/** Whether working out a value leads into another adapter. */
export function valueLeaves({ derived }: Field): boolean {
  if (!derived) return false;
  if ('relation' in derived) {
    return crosses(derived.relation) || filterLeaves(derived.where) || valueLeaves(derived.of);
  }
  const { fields, filters } = inputsOf(derived);
  return fields.some(valueLeaves) || filters.some(filterLeaves);
}

function isDerivedHere(resource: Resource, field: Field): boolean {
  return !!field.derived && (adapterOf(resource.definition) !== undefined || valueLeaves(field));
}

export function testsHere(resource: Resource, filter: Filter): boolean {
  if ('terms' in filter) return filter.terms.some((term) => testsHere(resource, term));
  if (filter.kind === 'not') return testsHere(resource, filter.term);
  if (filter.kind === 'related') return testsHere(filter.relation.target, filter.where);
  return isDerivedHere(resource, filter.field);
}

/** Whether a read has a derived value that its resource's storage cannot work out. */
export function derivesHere(resource: Resource, selection: Selection): boolean {
  const { where, fields, tests = [], order = [] } = selection;
  return (
    testsHere(resource, where) ||
    fields.some((field) => isDerivedHere(resource, field)) ||
    order.some(({ field }) => isDerivedHere(resource, field)) ||
    tests.some((test) => testsHere(resource, test))
  );
}

/** The stored fields of the record itself that a value is made from. */
function columnsOf(field: Field): Field[] {
  const { derived } = field;
  if (!derived) return [field];
  if ('relation' in derived) return [joinedFields(derived.relation).source];
  return inputsOf(derived).fields.flatMap(columnsOf);
}

async function readAcross(reader: Reader, derived: Across, rows: Row[]): Promise<Known[]> {
  const { relation, where, of } = derived;
  const keyOf = (row: Row): Key | undefined => keysIn(row[joinedFields(relation).source.name])[0];
  const groups = new Map<Key | undefined, Json[]>();
  const keys = [...new Set(rows.flatMap((row) => keyOf(row) ?? []))];
  const selection = { where, fields: [...new Set([relation.target.id, of])] };
  const found =
    keys.length > 0 ? await reader.findRelated(relation, keys, selection, mostScanned + 1) : [];
  requireScannable(relation.target, found);
  for (const { parent, row } of found) {
    const group = groups.get(parent) ?? [];
    groups.set(parent, group);
    group.push(row[of.name] ?? null);
  }
  return rows.map((row) => combine(derived, groups.get(keyOf(row)) ?? []));
}

async function valuesOf(
  reader: Reader,
  resource: Resource,
  field: Field,
  rows: Row[],
): Promise<Json[]> {
  const test = async (filter: Filter): Promise<boolean[]> => {
    const where = and(oneOf(resource.id, rows.map(idOf)), filter);
    const found = await reader.find(resource, { where, fields: [resource.id] });
    const ids = new Set(found.map(({ row }) => idOf(row)));
    return rows.map((row) => ids.has(idOf(row)));
  };
  const across = (_: Field, derived: Across): Promise<Known[]> => readAcross(reader, derived, rows);
  const values = await deriveValues({ test, across }, field, rows);
  return values.map((value) => value ?? null);
}

/** Reads records with `fields`, whether stored or derived. The rest of the query is plain. */
async function findWithValues(
  reader: Reader,
  resource: Resource,
  query: FindQuery,
): Promise<Found[]> {
  const here = query.fields.filter((field) => isDerivedHere(resource, field));
  const plain = query.fields.flatMap((field) => (here.includes(field) ? columnsOf(field) : field));
  const fields = [...new Set([resource.id, ...plain])];
  const found = await reader.find(resource, { ...query, fields });
  if (here.length > 0) requireScannable(resource, found);
  const rows = found.map(({ row }) => row);
  const columns: Json[][] = [];
  for (const field of here) columns.push(await valuesOf(reader, resource, field, rows));
  for (const [at, row] of rows.entries()) {
    for (const [column, { name }] of here.entries()) row[name] = columns[column]?.[at] ?? null;
  }
  return found;
}

/** Replaces each test that the storage cannot run with the ids that pass it, among those `within`. */
export async function withoutDerived(
  reader: Reader,
  resource: Resource,
  filter: Filter,
  within = everything,
): Promise<Filter> {
  if (!testsHere(resource, filter)) return filter;
  if ('terms' in filter) {
    const plain = filter.kind === 'and' ? filter.terms.filter((t) => !testsHere(resource, t)) : [];
    const terms: Filter[] = [];
    for (const term of filter.terms) {
      terms.push(await withoutDerived(reader, resource, term, and(within, ...plain)));
    }
    return filter.kind === 'and' ? and(...terms) : or(...terms);
  }
  if (filter.kind === 'not')
    return not(await withoutDerived(reader, resource, filter.term, within));
  if (filter.kind === 'related') {
    const { relation, where } = filter;
    return related(relation, await withoutDerived(reader, relation.target, where));
  }
  const query = { where: within, fields: [filter.field], limit: mostScanned + 1 };
  const rows = (await findWithValues(reader, resource, query)).map(({ row }) => row);
  const matches = compileFilter(onStored(filter), () => []);
  return oneOf(resource.id, rows.filter(matches).map(idOf));
}

/** For rows that hold the derived values which a filter tests. */
function onStored(filter: Filter): Filter {
  if ('terms' in filter) return { ...filter, terms: filter.terms.map(onStored) };
  if (filter.kind === 'not') return not(onStored(filter.term));
  return 'field' in filter ? { ...filter, field: asStored(filter.field) } : filter;
}

/** Sorts in memory by the fields that decide, and then reads the page alone. */
async function findSorted(reader: Reader, resource: Resource, query: FindQuery): Promise<Found[]> {
  const { where, order = [], distinct = [], ranges, limit, offset, ...rest } = query;
  const fields = [...order.map(({ field }) => field), ...distinct];
  const all = await findWithValues(reader, resource, { where, fields, limit: mostScanned + 1 });
  const page = selectRows(
    all.map(({ row }) => row),
    {
      where: everything,
      order: order.map((term) => ({ ...term, field: asStored(term.field) })),
      from: ranges && onStored(or(...ranges)),
      distinct,
      limit,
      offset,
    },
  ).map(idOf);
  const among = and(oneOf(resource.id, page), where);
  const found = await findWithValues(reader, resource, { ...rest, where: among });
  const byId = new Map(found.map((each) => [idOf(each.row), each]));
  return page.flatMap((id) => byId.get(id) ?? []);
}

/** `Adapter.find` for a query of which `derivesHere` holds. */
export async function findDerived(
  reader: Reader,
  resource: Resource,
  query: FindQuery,
): Promise<Found[]> {
  const where = await withoutDerived(reader, resource, query.where);
  const tests: Filter[] = [];
  for (const test of query.tests ?? [])
    tests.push(await withoutDerived(reader, resource, test, where));
  const isSortedHere = query.order?.some(({ field }) => isDerivedHere(resource, field));
  return (isSortedHere ? findSorted : findWithValues)(reader, resource, { ...query, where, tests });
}
