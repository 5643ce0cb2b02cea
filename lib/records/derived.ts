import { type Json, own } from '../core/json/value';
import type { Across, Known } from '../core/query/derived/batch';
import { combine } from '../core/query/derived/compute';
import { and, oneOf } from '../core/query/filter';
import { type Field, type Key, keysIn, type Row } from '../core/schema/model';
import type { Adapter } from '../storage/adapter';

/** By the row's own keys, and the records that have those keys today. */
async function alongLinks(adapter: Adapter, derived: Across, rows: Row[]): Promise<Known[]> {
  const { field, key, target } = derived.relation.link;
  const keys = [...new Set(rows.flatMap((row) => keysIn(own(row, field.name))))];
  const where = and(oneOf(key, keys), derived.where);
  const found = await adapter.find(target, { where, fields: [...new Set([key, derived.of])] });
  const values = new Map(found.map(({ row }) => [row[key.name], [row[derived.of.name] ?? null]]));
  return rows.map((row) => {
    if (!Object.hasOwn(row, field.name)) return undefined;
    const related = keysIn(row[field.name]).flatMap((each): Json[] => values.get(each) ?? []);
    return combine(derived, related);
  });
}

/** The value of a relation for rows that need not be stored any more, by today's related records. */
export async function acrossStored(
  adapter: Adapter,
  field: Field,
  derived: Across,
  rows: Row[],
): Promise<Known[]> {
  const { forward, source, link } = derived.relation;
  if (forward) return alongLinks(adapter, derived, rows);
  const keyOf = (row: Row): Key | undefined => keysIn(own(row, link.key.name))[0];
  const keys = [...new Set(rows.flatMap((row) => keyOf(row) ?? []))];
  const query = { where: oneOf(link.key, keys), fields: [link.key, field] };
  const values = new Map((await adapter.find(source, query)).map(({ row }) => [keyOf(row), row]));
  // Nothing can refer to a row whose key is null.
  return rows.map((row) =>
    own(row, link.key.name) === null ? combine(derived, []) : values.get(keyOf(row))?.[field.name],
  );
}
