import { sql } from '../../platform/database/sql';
import { type Json, own } from '../../core/json/value';
import type { Context } from '../../records';
import { type Key, keysIn, type Link, type Resource } from '../../core/schema/model';
import { linkedKeys } from '../../core/schema/structure/references';
import { eventChunks, type EventSet, stateIn, type StoredEvent } from './events';
import type { Versions } from './versions';

/** A record that a delete took. Its values stay in the database: a cascade can be very large. */
export interface DeletedRecord {
  resource: Resource;
  seq: number;
  /** The ways in which others can refer to it. */
  addresses: string[];
}

/** Keys that a delete took out of a record that survived it. */
export interface Release {
  link: Link;
  recordId: string;
  seq: number;
  /** The field's keys before the delete. */
  before: Key[];
  taken: Key[];
  /** The field's whole value before the delete. */
  value: Json;
}

/** What went with one record. */
export interface Cascade {
  cascaded: DeletedRecord[];
  releases: Release[];
}

const addressOf = ({ target, key }: Link, value: Key): string =>
  `${target.uid} ${key.uid} ${value}`;

const ownLinks = (resource: Resource): Link[] =>
  resource.fields.flatMap(({ relation }) => (relation?.forward ? [relation.link] : []));

const linksTo = ({ incoming, referrers }: Resource): Link[] => [...incoming, ...referrers];

/** A record with a later event has been brought back or replaced, and is no longer this delete's. */
function stillInEffect(deletionId: string): EventSet {
  return sql`e.deletion_id = ${deletionId} and (e.type = 'updated' or not exists (
    select from snapline.events later
    where later.resource_uid = e.resource_uid and later.record_id = e.record_id and later.seq > e.seq))`;
}

/** One delete's events, as who referred to whom. */
class Deletion {
  private readonly referrers = new Map<string, DeletedRecord[]>();
  private readonly releases: Release[] = [];

  constructor(private readonly versions: Versions) {}

  async noteDeleted(resource: Resource, event: StoredEvent): Promise<DeletedRecord> {
    const { row } = await this.versions.carry(resource, event, stateIn(event));
    const addresses = linksTo(resource).flatMap((link) =>
      keysIn(own(row, link.key.name)).map((key) => addressOf(link, key)),
    );
    const deleted = { resource, seq: event.seq, addresses: [...new Set(addresses)] };
    for (const link of ownLinks(resource).filter(({ field }) => field.storage === 'column')) {
      for (const key of keysIn(own(row, link.field.name))) {
        const others = this.referrers.get(addressOf(link, key));
        if (others) others.push(deleted);
        else this.referrers.set(addressOf(link, key), [deleted]);
      }
    }
    return deleted;
  }

  async noteRelease(resource: Resource, event: StoredEvent): Promise<void> {
    const old = await this.versions.carry(resource, event, event.old ?? {});
    const now = await this.versions.carry(resource, event, stateIn(event));
    for (const link of [...ownLinks(resource), ...resource.references]) {
      const value = own(old.row, link.field.name) ?? null;
      const before = linkedKeys(link, value);
      const kept = new Set(linkedKeys(link, own(now.row, link.field.name)));
      const taken = before.filter((key) => !kept.has(key));
      const { recordId, seq } = event;
      if (taken.length > 0) this.releases.push({ link, recordId, seq, before, taken, value });
    }
  }

  cascadeOf(roots: DeletedRecord[]): Cascade {
    const reached = new Set(roots);
    const addresses = new Set<string>();
    for (const deleted of reached) {
      for (const address of deleted.addresses) {
        addresses.add(address);
        for (const referrer of this.referrers.get(address) ?? []) reached.add(referrer);
      }
    }
    const releases = this.releases
      .map((release) => {
        const taken = release.taken.filter((key) => addresses.has(addressOf(release.link, key)));
        return { ...release, taken };
      })
      .filter(({ taken }) => taken.length > 0);
    return { cascaded: [...reached].slice(roots.length), releases };
  }
}

/**
 * What the deletes of these records took because of them. For a record that was itself part of a
 * cascade, that is its own branch only.
 */
export async function cascadeOf(
  { session, catalog }: Context,
  versions: Versions,
  resource: Resource,
  deleted: StoredEvent[],
): Promise<Cascade> {
  const cascades: Cascade[] = [];
  const referredTo = deleted.filter(
    ({ type }) => type === 'deleted' && linksTo(resource).length > 0,
  );
  for (const [deletionId, rootEvents] of groupedBy(referredTo, (event) => event.deletionId)) {
    if (deletionId === null) continue;
    const deletion = new Deletion(versions);
    const roots = new Map<number, DeletedRecord>();
    for (const event of rootEvents)
      roots.set(event.seq, await deletion.noteDeleted(resource, event));
    for await (const events of eventChunks(session, stillInEffect(deletionId))) {
      for (const event of events) {
        const owner = catalog.schema.byUid(event.resourceUid);
        if (!owner || roots.has(event.seq)) continue;
        if (event.type === 'deleted') await deletion.noteDeleted(owner, event);
        else await deletion.noteRelease(owner, event);
      }
    }
    cascades.push(deletion.cascadeOf([...roots.values()]));
  }
  return {
    cascaded: cascades.flatMap(({ cascaded }) => cascaded),
    releases: cascades.flatMap(({ releases }) => releases),
  };
}

export function groupedBy<Item, Group>(
  items: Item[],
  groupOf: (item: Item) => Group,
): Map<Group, Item[]> {
  const groups = new Map<Group, Item[]>();
  for (const item of items) {
    const members = groups.get(groupOf(item)) ?? [];
    members.push(item);
    groups.set(groupOf(item), members);
  }
  return groups;
}
