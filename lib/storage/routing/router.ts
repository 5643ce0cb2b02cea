import type { Actor } from '../../core/access/caller';
import type { AggregateQuery, FoundGroups } from '../../core/aggregate/plan';
import type { Catalog } from '../../platform/catalog/catalog';
import type { Session } from '../../platform/database/session';
import type { Limits } from '../../core/limits';
import { and, ascending, type Filter, type Kept, oneOf, or } from '../../core/query/filter';
import {
  adapterOf,
  type Field,
  idOf,
  type Key,
  type Relation,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import type { Adapter, FindQuery, Found, FoundRelated, Selection, Update } from '../adapter';
import { chunksOf } from '../chunks';
import { eventData } from '../event';
import type { PostgresAdapter } from '../postgres/adapter';
import { postgresAdapter } from '../postgres/drafts/adapter';
import type { DraftRows } from '../postgres/drafts/overlay';
import type { AdapterRegistry } from '../registry';
import type { StorageReader, StorageTransaction } from '../storage';
import { aggregateInMemory, staysInPostgres } from './aggregate';
import { crosses, hasCrossing, withoutCrossings } from './crossings';
import { derivesHere, findDerived, withoutDerived } from './derived';
import { enlist } from './enlisted';
import { type LinkChecks, hasUnguardedLinks, noteLinkChecks, runLinkChecks } from './links';
import { findRelatedByKeys } from './related';

const isInPostgres = ({ definition }: Resource): boolean => adapterOf(definition) === undefined;

const staysInside = ({ where, tests }: Selection): boolean =>
  !hasCrossing(where) && !tests?.some(hasCrossing);

/** Sends each resource's work to its adapter, and the events of all of them to PostgreSQL. */
export class AdapterRouter implements Adapter {
  private readonly postgres: PostgresAdapter;
  /** Set while links are deferred. */
  private deferred: LinkChecks | null = null;

  constructor(
    private readonly session: Session,
    private readonly catalog: Catalog,
    private readonly limits: Limits,
    private readonly adapters: AdapterRegistry,
    private readonly draftRows?: DraftRows,
  ) {
    this.postgres = postgresAdapter(session, catalog, limits, draftRows);
  }

  /** Joins are left to `findRelated`, which can follow a relation into another adapter. */
  find(resource: Resource, { joins, ...query }: FindQuery): Promise<Found[]> {
    if (derivesHere(resource, query)) return findDerived(this, resource, query);
    if (!isInPostgres(resource)) return this.findElsewhere(resource, query);
    if (staysInside(query)) return this.postgres.find(resource, query);
    return this.resolved(query).then((plain) => this.postgres.find(resource, plain));
  }

  async count(resource: Resource, where: Filter, distinct: Field[]): Promise<number> {
    const reader = isInPostgres(resource) ? this.postgres : await this.readerOf(resource);
    const plain = await withoutDerived(this, resource, where);
    return reader.count(resource, await withoutCrossings(this, plain), distinct);
  }

  async aggregate(query: AggregateQuery): Promise<FoundGroups> {
    if (!staysInPostgres(query)) return aggregateInMemory(this, query, this.limits);
    const plain = await withoutDerived(this, query.resource, query.where);
    return this.postgres.aggregate({ ...query, where: await withoutCrossings(this, plain) });
  }

  async findRelated(
    relation: Relation,
    parents: Key[],
    selection: Selection,
    most: number,
  ): Promise<FoundRelated[]> {
    if (
      crosses(relation) ||
      !isInPostgres(relation.target) ||
      derivesHere(relation.target, selection)
    ) {
      return findRelatedByKeys(this, relation, parents, selection, most);
    }
    const plain = staysInside(selection) ? selection : await this.resolved(selection);
    return this.postgres.findRelated(relation, parents, plain, most);
  }

  findKept(filter: Kept, ids: Key[]): Promise<Key[]> {
    return this.postgres.findKept(filter, ids);
  }

  findVersion(resource: Resource, id: Key, updatedAt: string): Promise<Row | null> {
    return this.postgres.findVersion(resource, id, updatedAt);
  }

  async insert(resource: Resource, rows: Row[], actor: Actor): Promise<Key[]> {
    const writes = (): { old: null; new: Row }[] => rows.map((row) => ({ old: null, new: row }));
    if (isInPostgres(resource)) {
      const checks = hasUnguardedLinks(resource) && noteLinkChecks(new Map(), resource, writes());
      if (!checks || checks.size === 0) return this.postgres.insert(resource, rows, actor);
    }
    return this.inTransaction(async (router) => {
      const ids = isInPostgres(resource)
        ? await router.postgres.insert(resource, rows, actor)
        : await router.insertElsewhere(resource, rows, actor);
      await router.checkLinks((checks) => noteLinkChecks(checks, resource, writes()));
      return ids;
    });
  }

  prepareLoad(resource: Resource, rows: Row[], actor: Actor): () => Promise<void> {
    if (isInPostgres(resource) && !hasUnguardedLinks(resource)) {
      return this.postgres.prepareLoad(resource, rows, actor);
    }
    return async () => void (await this.insert(resource, rows, actor));
  }

  update(resource: Resource, updates: Update[], actor: Actor, deletionId?: string): Promise<void> {
    return this.inTransaction(async (router) => {
      if (isInPostgres(resource)) {
        await router.postgres.update(resource, updates, actor, deletionId);
      } else {
        await router.write(resource, (storage) => storage.update(resource, updates));
        const ids = updates.map(({ old }) => idOf(old));
        const stored = await router.stored(resource, ids);
        const events = updates.map(({ old }) => eventData(old, stored.get(idOf(old)) ?? old));
        await router.postgres.journal(resource, 'updated', events, actor, deletionId);
      }
      await router.checkLinks((checks) => noteLinkChecks(checks, resource, updates));
    });
  }

  delete(toDelete: Map<Resource, Key[]>, actor: Actor, deletionId: string): Promise<void> {
    const isPlain = (each: Resource): boolean => isInPostgres(each) && !hasUnguardedLinks(each);
    if ([...toDelete.keys()].every(isPlain))
      return this.postgres.delete(toDelete, actor, deletionId);
    return this.inTransaction((router) => router.deleteAcross(toDelete, actor, deletionId));
  }

  async deferringLinks<T>(work: () => Promise<T>): Promise<T> {
    const outer = this.deferred;
    const checks: LinkChecks = (this.deferred = outer ?? new Map());
    try {
      const result = await this.postgres.deferringLinks(work);
      if (!outer) await runLinkChecks(this, checks);
      return result;
    } finally {
      this.deferred = outer;
    }
  }

  async reserve(resource: Resource, field: Field, nowait = false): Promise<void> {
    const adapter = isInPostgres(resource) ? null : this.adapters.of(resource);
    if (adapter?.exclusive) await enlist(this.session, adapter);
    else await this.postgres.reserve(resource, field, nowait);
  }

  async passId(resource: Resource, id: number): Promise<void> {
    if (isInPostgres(resource)) await this.postgres.passId(resource, id);
    else await this.write(resource, async (storage) => storage.passId?.(resource, id));
  }

  private async resolved<Query extends Selection>(query: Query): Promise<Query> {
    const tests: Filter[] = [];
    for (const test of query.tests ?? []) tests.push(await withoutCrossings(this, test));
    return { ...query, tests, where: await withoutCrossings(this, query.where) };
  }

  /** A transaction that has not written to an adapter reads it without its lock. */
  private async readerOf(resource: Resource): Promise<StorageReader> {
    const adapter = this.adapters.of(resource);
    if (!this.session.participants?.has(adapter)) return adapter;
    return (await enlist(this.session, adapter)).transaction;
  }

  private async findElsewhere(resource: Resource, query: FindQuery): Promise<Found[]> {
    // These adapters lock a whole resource, which is too much for a link. `checkLinks` guards those.
    const locks = query.lock && query.lock !== 'link' && this.session.inTransaction;
    if (locks) await this.reserve(resource, resource.id, query.nowait);
    const {
      where,
      tests = [],
      order,
      distinct,
      ranges,
      limit,
      offset,
    } = await this.resolved(query);
    const reader = await this.readerOf(resource);
    const fields = [...new Set([resource.id, ...query.fields])];
    const from = ranges && or(...ranges);
    const rows = await reader.find(resource, {
      where,
      fields,
      order,
      distinct,
      from,
      limit,
      offset,
    });

    const passing: Set<Key>[] = [];
    for (const test of rows.length > 0 ? tests : []) {
      const among = and(oneOf(resource.id, rows.map(idOf)), test);
      const matching = await reader.find(resource, { where: among, fields: [resource.id] });
      passing.push(new Set(matching.map(idOf)));
    }
    return rows.map((row) => ({ row, passed: passing.map((ids) => ids.has(idOf(row))) }));
  }

  /** Events hold what the storage made of a write, its own defaults included. */
  private async stored(resource: Resource, ids: Key[]): Promise<Map<Key, Row>> {
    const found = await this.find(resource, {
      where: oneOf(resource.id, ids),
      fields: storedFields(resource),
      order: [ascending(resource.id)],
    });
    return new Map(found.map(({ row }) => [idOf(row), row]));
  }

  private async insertElsewhere(resource: Resource, rows: Row[], actor: Actor): Promise<Key[]> {
    const ids = await this.write(resource, (storage) => storage.insert(resource, rows));
    const stored = await this.stored(resource, ids);
    const events = ids.map((id, at) => eventData(null, stored.get(id) ?? { ...rows[at], id }));
    await this.postgres.journal(resource, 'created', events, actor);
    return ids;
  }

  private async deleteAcross(
    toDelete: Map<Resource, Key[]>,
    actor: Actor,
    deletionId: string,
  ): Promise<void> {
    const deletions: { resource: Resource; rows: Row[] }[] = [];
    for (const [resource, ids] of toDelete) {
      for (const some of chunksOf(ids)) {
        const rows = [...(await this.stored(resource, some)).values()];
        const events = rows.map((row) => eventData(row, null));
        await this.postgres.journal(resource, 'deleted', events, actor, deletionId);
        deletions.push({ resource, rows });
      }
    }
    await this.postgres.erase(new Map([...toDelete].filter(([each]) => isInPostgres(each))));
    for (const { resource, rows } of deletions.toReversed()) {
      if (isInPostgres(resource)) continue;
      await this.write(resource, (storage) => storage.delete(resource, rows.map(idOf)));
    }
    await this.checkLinks((checks) => {
      for (const { resource, rows } of deletions) {
        const writes = rows.map((old) => ({ old, new: null }));
        noteLinkChecks(checks, resource, writes);
      }
    });
  }

  private async checkLinks(note: (checks: LinkChecks) => unknown): Promise<void> {
    const checks: LinkChecks = this.deferred ?? new Map();
    note(checks);
    if (!this.deferred) await runLinkChecks(this, checks);
  }

  private async write<T>(
    resource: Resource,
    work: (storage: StorageTransaction) => Promise<T>,
  ): Promise<T> {
    return (await enlist(this.session, this.adapters.of(resource))).write(work);
  }

  private inTransaction<T>(work: (router: AdapterRouter) => Promise<T>): Promise<T> {
    const { session, catalog, limits, adapters } = this;
    if (session.inTransaction) return work(this);
    return session.transaction((inner) =>
      work(new AdapterRouter(inner, catalog, limits, adapters, this.draftRows)),
    );
  }
}
