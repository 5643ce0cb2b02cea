import { mostPlaces } from '../../../core/aggregate/figures';
import type { AggregateQuery, Figure, FoundGroups, GroupKey } from '../../../core/aggregate/plan';
import { plainDecimal } from '../../../core/json/decimal';
import type { Json } from '../../../core/json/value';
import { exactSum, rollUp } from '../../../core/query/derived/compute';
import { everything } from '../../../core/query/filter';
import type { Field, Row } from '../../../core/schema/model';
import { selectRows, signatureOf } from '../../tables/select';

const valuesIn = (members: Row[], { name }: Field): Json[] =>
  members.map((member) => member[name] ?? null).filter((value) => value !== null);

function spelled({ type }: Field, result: Json, values: Json[]): Json {
  return type.exact && result !== null ? mostPlaces(String(result), values.map(String)) : result;
}

function figureOf({ function: asked, field, column }: Figure, members: Row[]): Json {
  const values = valuesIn(members, column);
  if (asked === 'countDistinct') {
    return new Set(values.map((value) => signatureOf([field], { [field.name]: value }))).size;
  }
  if (asked === 'sum') return exactSum(values);
  const result = rollUp({ function: asked, of: field }, values);
  return asked === 'avg' ? result : spelled(field, result, values);
}

const jsonKinds = ['boolean', 'number', 'string', 'array', 'object'];

/** As PostgreSQL writes `jsonb`, which puts shorter keys first. */
function jsonbText(value: Json): string {
  if (Array.isArray(value)) return `[${value.map(jsonbText).join(', ')}]`;
  if (typeof value === 'number') return plainDecimal(String(value)) ?? '';
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const members = Object.entries(value)
    .map(([name, member]) => ({ bytes: Buffer.from(name), name, member }))
    .sort((a, b) => a.bytes.length - b.bytes.length || a.bytes.compare(b.bytes))
    .map(({ name, member }) => `${JSON.stringify(name)}: ${jsonbText(member)}`);
  return `{${members.join(', ')}}`;
}

/** JSON sorts by its kind, and then by its number or its text. */
function sortValuesOf({ sortColumns }: GroupKey, value: Json): Row {
  if (!sortColumns || value === null) return {};
  const [rank, number, text] = sortColumns;
  const kind = {
    [rank.name]: jsonKinds.indexOf(Array.isArray(value) ? 'array' : typeof value) + 1,
  };
  if (typeof value === 'number') return { ...kind, [number.name]: value };
  return { ...kind, [text.name]: typeof value === 'string' ? value : jsonbText(value) };
}

function groupOf({ keys, count, figures }: AggregateQuery, members: Row[]): Row {
  const group: Row = { [count.name]: members.length };
  for (const key of keys) {
    const values = valuesIn(members, key.column);
    const value = spelled(key.column, values[0] ?? null, values);
    Object.assign(group, { [key.column.name]: value }, sortValuesOf(key, value));
  }
  for (const figure of figures) group[figure.column.name] = figureOf(figure, members);
  return group;
}

/** The groups that PostgreSQL would make of these rows, each of which is one record in one group. */
export function groupMembers(query: AggregateQuery, members: Row[]): FoundGroups {
  const { having, from, order, limit, offset } = query;
  const columns = query.keys.map(({ column }) => column);
  // Without keys there is one group, even of no records.
  const byKeys = new Map<string, Row[]>(columns.length === 0 ? [[signatureOf([], {}), []]] : []);
  for (const member of members) {
    const signature = signatureOf(columns, member);
    const same = byKeys.get(signature);
    if (same) same.push(member);
    else byKeys.set(signature, [member]);
  }
  const all = [...byKeys.values()].map((each) => groupOf(query, each));
  const kept = selectRows(all, { where: having });
  const rows = selectRows(kept, { where: everything, from, order, limit, offset });
  return { rows, total: kept.length };
}
