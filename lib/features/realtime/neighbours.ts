import type { Adapter } from '../../storage/adapter';
import { anyOf, type Follow, followStored, followValue, verdictsOn } from '../../records/evaluate';
import { acrossStored } from '../../records/derived';
import type { Surroundings } from '../../core/query/derived/batch';
import { combine } from '../../core/query/derived/compute';
import { own } from '../../core/json/value';
import { everything, oneOf } from '../../core/query/filter';
import { type Key, keysIn, type Relation, type Row, storedFields } from '../../core/schema/model';
import type { Departed } from './departed';

/** Past this many related records, each rule is put to the database instead. */
const mostHeld = 2_000;

/** A row's related records. Null stands for one of which nothing is known. */
type Group = (Row | null)[];

interface Around {
  /** One for each row. */
  groups: Group[];
  /** Every record in them, once. */
  related: Row[];
  /** The stored records were too many, and are left out. */
  isCrowded: boolean;
}

function around(groups: Group[], isCrowded: boolean): Around {
  const related = [...new Set(groups.flat())].filter((row) => row !== null);
  return { groups, related, isCrowded };
}

/**
 * Follows relations from the rows of some events. The related records are read once and judged in
 * memory, so that a thousand subscribers with a rule each cost the database no more than one.
 */
export class Neighbours {
  private readonly known = new WeakMap<Row[], Map<Relation, Promise<Around>>>();

  constructor(
    private readonly adapter: Adapter,
    private readonly departed: Departed,
  ) {}

  readonly follow: Follow = async (filter, rows) => {
    if (filter.kind === 'kept') return followStored(this.adapter)(filter, rows);
    if (filter.kind !== 'related') return followValue(this.follow, this.across, filter, rows);
    const { groups, related, isCrowded } = await this.around(filter.relation, rows);
    const verdicts = await verdictsOn(this.follow, filter.where, related);
    const byRow = new Map<Row | null, boolean | null>(
      related.map((row, at) => [row, verdicts[at] ?? null]),
    );
    const stored = isCrowded ? await followStored(this.adapter)(filter, rows) : [];
    return groups.map(
      (group, at) => stored[at] ?? anyOf(group.map((row) => byRow.get(row) ?? null)),
    );
  };

  /** The database works out counts and rollups, but for those of a record that is gone. */
  private readonly across: Surroundings['across'] = async (field, derived, rows) => {
    const stored = await acrossStored(this.adapter, field, derived, rows);
    if (!stored.includes(undefined) || derived.of.derived) return stored;
    const { groups, related } = await this.around(derived.relation, rows);
    const verdicts = await verdictsOn(this.follow, derived.where, related);
    const matching = new Set<Row | null>(related.filter((_, at) => verdicts[at]));
    return groups.map((group, at) => {
      if (stored[at] !== undefined || group.includes(null)) return stored[at];
      const values = group
        .filter((row) => matching.has(row))
        .map((row) => row?.[derived.of.name] ?? null);
      return combine(derived, values);
    });
  };

  private around(relation: Relation, rows: Row[]): Promise<Around> {
    const byRelation = this.known.get(rows) ?? new Map<Relation, Promise<Around>>();
    this.known.set(rows, byRelation);
    const found =
      byRelation.get(relation) ??
      (relation.forward ? this.targets(relation, rows) : this.referrers(relation, rows));
    byRelation.set(relation, found);
    return found;
  }

  private async targets(relation: Relation, rows: Row[]): Promise<Around> {
    const { field, key, target } = relation.link;
    const keys = [...new Set(rows.flatMap((row) => keysIn(own(row, field.name))))];
    const isCrowded = keys.length > mostHeld;
    const byKey = new Map<Key | undefined, Row>();
    if (keys.length > 0 && !isCrowded) {
      const query = { where: oneOf(key, keys), fields: storedFields(target) };
      for (const { row } of await this.adapter.find(target, query)) {
        byKey.set(keysIn(row[key.name])[0], row);
      }
      const gone = keys.filter((each) => !byKey.has(each));
      const departed = gone.length > 0 ? await this.departed.targets(relation, rows, gone) : [];
      for (const [each, row] of departed) byKey.set(each, row);
    }
    const groupOf = (row: Row): Group =>
      Object.hasOwn(row, field.name)
        ? keysIn(row[field.name]).map((each) => byKey.get(each) ?? null)
        : [null];
    return around(rows.map(groupOf), isCrowded);
  }

  private async referrers(relation: Relation, rows: Row[]): Promise<Around> {
    const { source, target, link } = relation;
    const keyOf = (row: Row): Key | undefined => keysIn(own(row, link.key.name))[0];
    const keys = [...new Set(rows.flatMap((row) => keyOf(row) ?? []))];
    const byKey = new Map<Key | undefined, Group>();
    let isCrowded = false;
    if (keys.length > 0) {
      // Before asking which rows are still there: one that goes in between then counts as gone.
      const selection = { where: everything, fields: storedFields(target) };
      const found = await this.adapter.findRelated(relation, keys, selection, mostHeld + 1);
      isCrowded = found.length > mostHeld;
      const query = { where: oneOf(link.key, keys), fields: [link.key] };
      for (const { row } of await this.adapter.find(source, query)) byKey.set(keyOf(row), []);
      for (const { parent, row } of isCrowded ? [] : found) byKey.get(parent)?.push(row);
    }
    const gone = rows.filter((row) => keyOf(row) !== undefined && !byKey.has(keyOf(row)));
    const departed = gone.length > 0 ? await this.departed.referrers(relation, gone, mostHeld) : [];
    for (const [key, group] of departed) byKey.set(key, group);

    // Nothing can refer to a row whose key is null.
    const groupOf = (row: Row): Group =>
      own(row, link.key.name) === null ? [] : (byKey.get(keyOf(row)) ?? [null]);
    return around(rows.map(groupOf), isCrowded);
  }
}
