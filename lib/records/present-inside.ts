import { type Json, own } from '../core/json/value';
import type { InnerRelated, InnerShape } from '../core/query/bind/inner-shape';
import { type Field, type Key, keysIn, type Row } from '../core/schema/model';
import { type Item, itemsOf, visitValues } from '../core/schema/structure/walk';

/** Gives the records that the caller may read, among keys that each appear so many times. */
export type Fetch = (plan: InnerRelated, copies: Map<Key, number>) => Promise<Map<Key, Row>>;

interface Site extends Item {
  copies: number;
  /** As they were stored, since records may replace them. */
  keys: Map<Field, Key[]>;
}

function attach({ field, relation, name }: InnerRelated, site: Site, records: Map<Key, Row>): void {
  // Where a record would replace its key, a hidden one's key stays: sending it back must not unlink it.
  const shown = (site.keys.get(field) ?? []).flatMap((key): Json[] =>
    records.has(key) ? [records.get(key) ?? null] : name === field.name ? [key] : [],
  );
  site.members[name] = relation.many ? shown : (shown[0] ?? null);
}

/** Populates the relations inside one field of some records, with one statement for each relation. */
export async function presentInside(
  { holder, related, picked }: InnerShape,
  outgoing: { record: Row; copies: number }[],
  fetch: Fetch,
): Promise<void> {
  const sites: Site[] = [];
  for (const { record, copies } of outgoing) {
    if (!Object.hasOwn(record, holder.name)) continue;
    // The stored row shares this value.
    const value = (record[holder.name] = structuredClone(record[holder.name] ?? null));
    visitValues(holder, value, ({ structure }, part) => {
      for (const item of structure ? itemsOf(structure, part) : []) {
        const linking = item.kind.fields.filter(({ relation }) => relation);
        const keys = new Map(linking.map((each) => [each, keysIn(own(item.members, each.name))]));
        sites.push({ ...item, copies, keys });
      }
    });
  }

  for (const plan of related) {
    const holding = sites.filter(({ keys }) => keys.has(plan.field));
    const copies = new Map<Key, number>();
    for (const site of holding) {
      for (const key of site.keys.get(plan.field) ?? []) {
        copies.set(key, (copies.get(key) ?? 0) + site.copies);
      }
    }
    const records = copies.size > 0 ? await fetch(plan, copies) : new Map<Key, Row>();
    for (const site of holding) attach(plan, site, records);
  }

  for (const { kind, members } of picked.size > 0 ? sites : []) {
    const names = picked.get(kind);
    for (const name of names ? Object.keys(members) : []) {
      if (!names?.includes(name)) Reflect.deleteProperty(members, name);
    }
  }
}
