import type { Json } from '../json/value';
import { fieldTypeOf } from '../schema/fields';
import type { Field, Row } from '../schema/model';
import type { AggregatePlan, GroupKey } from './plan';

/** A filter in the JSON spelling. */
type Clause = Record<string, Json>;

function allOf(clauses: Clause[]): Clause {
  const members = clauses.flatMap((clause) => Object.entries(clause));
  const overlap = new Set(members.map(([name]) => name)).size < members.length;
  return overlap ? { $and: clauses } : Object.fromEntries(members);
}

/** Unlike `$null`, this also matches where the field is hidden, or a relation leads nowhere. */
const lacking = (path: string): Clause => ({ $not: { [path]: { $notNull: true } } });

const holdsAnyItem = ({ options: { items } }: Field): boolean =>
  !items || fieldTypeOf(items).schemaless === true;

function lackingItems({ field }: GroupKey, path: string): Clause {
  const holdsNull = holdsAnyItem(field) ? [{ [path]: { $contains: null } }] : [];
  return { $or: [lacking(path), { [path]: { $eq: [] } }, ...holdsNull] };
}

/** A filter on a whole JSON value, or on an item that can be any, reads a string as JSON text. */
function readsAsJson({ field, byItem }: GroupKey): boolean {
  if (byItem) return holdsAnyItem(field);
  const { derived } = field.derived?.kind === 'when' ? field.derived.of : field;
  return field.type.schemaless === true && derived?.kind !== 'path';
}

function valueClause(key: GroupKey, path: string, value: Json): Clause {
  if (value === null) return key.byItem ? lackingItems(key, path) : lacking(path);
  const given = typeof value === 'string' && readsAsJson(key) ? JSON.stringify(value) : value;
  if (key.byItem) return { [path]: { $contains: given } };
  // As a value, this text would mean null.
  if (given === '$isnull') return { [path]: { $like: given } };
  return { [path]: typeof given === 'object' ? { $eq: given } : given };
}

/** Among the records that were aggregated, this filter selects exactly those of one group. */
export function selectorOf({ keys, steps }: AggregatePlan, group: Row): Clause {
  const valueOf = (key: GroupKey): Json => group[key.column.name] ?? null;
  const keysAt = (source: number): GroupKey[] => keys.filter((key) => key.filter.source === source);
  const next = (source: number): number[] =>
    steps.flatMap((step, at) => (step.source === source ? at + 1 : []));
  const keysFrom = (source: number): GroupKey[] => [
    ...keysAt(source),
    ...next(source).flatMap(keysFrom),
  ];

  const through = (source: number, prefix: string): Clause[] => {
    const relation = steps[source - 1]?.relation;
    const beyond = keysFrom(source);
    if (!relation || beyond.length === 0) return [];
    const path = prefix + relation.name;
    if (!relation.many) return clausesAt(source, `${path}.`);
    const some = { [path]: { $some: allOf(clausesAt(source, '')) } };
    if (beyond.some((key) => valueOf(key) !== null)) return [some];
    return [{ $or: [some, lacking(`${path}.id`)] }];
  };
  const clausesAt = (source: number, prefix: string): Clause[] => [
    ...keysAt(source).map((key) => valueClause(key, prefix + key.filter.path, valueOf(key))),
    ...next(source).flatMap((each) => through(each, prefix)),
  ];
  return allOf(clausesAt(0, ''));
}
