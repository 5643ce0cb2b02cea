import type { Actor } from '../../core/access/caller';
import type { AggregateQuery, FoundGroups } from '../../core/aggregate/plan';
import type { Catalog } from '../../platform/catalog/catalog';
import { databaseFailure } from '../../platform/database/failure';
import type { Session, Statement } from '../../platform/database/session';
import { compile, type Sql } from '../../platform/database/sql';
import type { Limits } from '../../core/limits';
import { ascending, type Filter, type Kept, oneOf } from '../../core/query/filter';
import {
  type Field,
  idOf,
  isUnique,
  type Key,
  type Relation,
  type Resource,
  type Row,
  storedFields,
} from '../../core/schema/model';
import {
  type Adapter,
  type FindQuery,
  type Found,
  type FoundRelated,
  highestCountedId,
  LockedError,
  type Selection,
  UniqueConstraintError,
  type Update,
} from '../adapter';
import { chunksOf } from '../chunks';
import { type EventData, eventData, type EventType } from '../event';
import { aggregateSql, decodeGroups } from './aggregate';
import { decode } from './columns';
import { translateFailure } from './failures';
import { keptSql } from './filter';
import { decodeWithJoins, fittingJoins, withJoins } from './joins';
import type { Placements } from './names';
import { fewMatches, narrowedTo, searches, searchesRelated, withRelatedMatches } from './search';
import { countSql, decodeFound, findSql, relatedSql, sampleSql } from './select';
import { deleteSql, eventsSql, insertSql, loadSql, passIdSql, updateSql } from './write';

type Cells = (string | null)[][];

/** Writes a statement's text, with the names that `at` gives to tables. */
export type Writer<Text> = (at: Placements) => Text;

/**
 * A hosted server may compile a statement to machine code. For a long one that takes many seconds,
 * and cannot be cancelled.
 */
const longestCompiled = 4_000;

/** A prepared statement has one plan for all values, which is safe for a lookup by a unique field. */
function isLookup(filter: Filter): boolean {
  if (filter.kind === 'and') return filter.terms.some(isLookup);
  return filter.kind === 'compare' && filter.comparison === 'eq' && isUnique(filter.field);
}

export class PostgresAdapter implements Adapter {
  constructor(
    protected readonly session: Session,
    protected readonly catalog: Catalog,
    protected readonly limits: Limits,
  ) {}

  async find(resource: Resource, query: FindQuery): Promise<Found[]> {
    const readsOtherTables =
      query.fields.some((field) => field.storage !== 'column') || query.tests?.length;
    if (query.lock && readsOtherTables) {
      // After waiting for a lock, a statement sees the new row but the other tables as they were.
      const locked = await this.find(resource, { ...query, fields: [resource.id], tests: [] });
      const where = oneOf(
        resource.id,
        locked.map(({ row }) => idOf(row)),
      );
      const { fields, tests, order } = query;
      return locked.length === 0 ? [] : this.find(resource, { where, fields, tests, order });
    }
    let { where } = query;
    if (searchesRelated(where)) where = await this.narrowRelated(resource, where);
    if (query.order?.length && searches(where)) where = await this.narrowSearch(resource, where);
    const joins = fittingJoins(query);
    const statement: Writer<Sql> = (at) =>
      withJoins(at, findSql(at, resource, { ...query, where }), query, joins);
    const reading = this.read(resource, statement, isLookup(where), query.meter);
    const cells = await (query.nowait ? reading.catch(asLocked) : reading);
    return cells.map((row) => decodeWithJoins(query, joins, row));
  }

  async count(resource: Resource, filter: Filter, distinct: Field[]): Promise<number> {
    const where = searchesRelated(filter) ? await this.narrowRelated(resource, filter) : filter;
    const [row] = await this.read(resource, (at) => countSql(at, resource, where, distinct), false);
    return Number(row?.[0]);
  }

  async aggregate(query: AggregateQuery): Promise<FoundGroups> {
    const statement: Writer<Sql> = (at) => aggregateSql(at, query);
    return decodeGroups(query, await this.read(query.resource, statement, false, query.meter));
  }

  async findRelated(
    relation: Relation,
    parents: Key[],
    selection: Selection,
    most: number,
  ): Promise<FoundRelated[]> {
    const fragment: Writer<Sql> = (at) => relatedSql(at, relation, parents, selection, most);
    const cells = await this.read(relation.target, fragment, !relation.many, selection.meter);
    return cells.flatMap((row) => {
      const parent = parents[Number(row[0]) - 1];
      return parent === undefined ? [] : { parent, ...decodeFound(selection, row, 1) };
    });
  }

  async findKept(filter: Kept, ids: Key[]): Promise<Key[]> {
    const cells = await this.read(filter.tenants, (at) => keptSql(at, filter, ids), false);
    return cells.flatMap(([id]) => id ?? []);
  }

  async findVersion(resource: Resource, id: Key, updatedAt: string): Promise<Row | null> {
    const sql = `select old from snapline.events
      where resource_uid = $1 and record_id = $2 and resource_version = $3 and old ->> 'updated_at' = $4
      order by seq desc limit 1`;
    const parameters = [resource.uid, String(id), resource.definition.version, updatedAt];
    const [row] = await this.run(resource, () => sql, parameters);
    return JSON.parse(row?.[0] ?? 'null');
  }

  async insert(resource: Resource, rows: Row[], actor: Actor): Promise<Key[]> {
    await this.passIds(resource, rows);
    const events = rows.map((row) => eventData(null, row));
    const cells = await this.write(resource, (at) => insertSql(at, resource), events, actor);
    return idsIn(resource, cells);
  }

  prepareLoad(resource: Resource, rows: Row[], actor: Actor): () => Promise<void> {
    const parameters = parametersOf(rows, actor);
    return async () => void (await this.run(resource, (at) => loadSql(at, resource), parameters));
  }

  async update(
    resource: Resource,
    updates: Update[],
    actor: Actor,
    deletionId?: string,
  ): Promise<void> {
    const events = updates.map((update) => eventData(update.old, update.new));
    const changed = new Set(events.flatMap(({ changes }) => changes.updated)).add('updated_at');
    const fields = resource.fields.filter((field) => changed.has(field.name));
    await this.write(resource, (at) => updateSql(at, resource, fields), events, actor, deletionId);
  }

  async delete(toDelete: Map<Resource, Key[]>, actor: Actor, deletionId: string): Promise<void> {
    // All events come first: once a delete runs, the foreign keys change the other records.
    for (const { resource, ids } of inChunks(toDelete)) {
      const query = {
        where: oneOf(resource.id, ids),
        fields: storedFields(resource),
        order: [ascending(resource.id)],
      };
      const events = (await this.find(resource, query)).map(({ row }) => eventData(row, null));
      await this.journal(resource, 'deleted', events, actor, deletionId);
    }
    await this.erase(toDelete);
  }

  /** Appends events alone, wherever their records are kept. */
  async journal(
    resource: Resource,
    type: EventType,
    events: EventData[],
    actor: Actor,
    deletionId?: string,
  ): Promise<void> {
    const parameters = parametersOf(events, actor, deletionId);
    await this.run(resource, (at) => eventsSql(at, resource, type), parameters);
  }

  /** Deletes records whose events are written. */
  async erase(toDelete: Map<Resource, Key[]>): Promise<void> {
    const chunks = inChunks(toDelete);
    const deleteAll = async (): Promise<void> => {
      for (const { resource, ids } of chunks.toReversed()) {
        await this.run(resource, (at) => deleteSql(at, resource), [ids]);
      }
    };
    await (chunks.length > 1 ? this.deferringLinks(deleteAll) : deleteAll());
  }

  async deferringLinks<T>(work: () => Promise<T>): Promise<T> {
    await this.command('set constraints all deferred');
    const result = await work();
    await this.command('set constraints all immediate');
    return result;
  }

  async reserve(resource: Resource, field: Field, nowait = false): Promise<void> {
    const key = `snapline ${resource.uid} ${field.uid}`;
    const take = nowait ? 'pg_try_advisory_xact_lock' : 'pg_advisory_xact_lock';
    const [row] = await this.run(resource, () => `select ${take}(hashtextextended($1, 0))`, [key]);
    if (row?.[0] === 'f') throw new LockedError(`Another transaction has reserved ${field.name}.`);
  }

  async passId(resource: Resource, id: number): Promise<void> {
    await this.run(resource, (at) => passIdSql(at, resource), [id]);
  }

  protected async passIds(resource: Resource, rows: Row[]): Promise<void> {
    const highest = rows.reduce(
      (most, { id }) =>
        typeof id === 'number' && id <= highestCountedId ? Math.max(most, id) : most,
      0,
    );
    if (highest > 0) await this.passId(resource, highest);
  }

  protected statementOf(write: Writer<Sql>, at: Placements): Sql {
    return write(at);
  }

  protected async narrowSearch(resource: Resource, where: Filter): Promise<Filter> {
    const matches = await this.sample(resource, where);
    return matches.length > fewMatches ? where : narrowedTo(where, resource.id, matches);
  }

  private narrowRelated(resource: Resource, where: Filter): Promise<Filter> {
    return withRelatedMatches(where, resource.id, (term) => this.sample(resource, term));
  }

  private async sample(resource: Resource, where: Filter): Promise<Key[]> {
    const sample: Writer<Sql> = (at) => sampleSql(at, resource, where, fewMatches + 1);
    return idsIn(resource, await this.read(resource, sample, false));
  }

  private async write(
    resource: Resource,
    sql: Writer<string>,
    events: EventData[],
    actor: Actor,
    deletionId?: string,
  ): Promise<Cells> {
    const attempt = (some: EventData[]): Promise<Cells> =>
      this.run(resource, sql, parametersOf(some, actor, deletionId));
    if (events.length === 1 || !this.session.inTransaction) return attempt(events);
    await this.command('savepoint rows');
    try {
      const cells = await attempt(events);
      await this.command('release rows');
      return cells;
    } catch (error) {
      throw error instanceof UniqueConstraintError
        ? await this.locate(error, events, attempt)
        : error;
    }
  }

  /** PostgreSQL does not say which row broke a unique index, so halves are written until it shows. */
  private async locate(
    first: UniqueConstraintError,
    events: EventData[],
    attempt: (some: EventData[]) => Promise<Cells>,
  ): Promise<UniqueConstraintError> {
    let { fields } = first;
    let [low, high] = [0, events.length];
    while (high - low > 1) {
      const middle = Math.floor((low + high) / 2);
      await this.command('rollback to rows');
      await this.command('set constraints all deferred');
      try {
        await attempt(events.slice(low, middle));
        await this.command('savepoint rows');
        low = middle;
      } catch (error) {
        if (!(error instanceof UniqueConstraintError)) throw error;
        fields = error.fields;
        high = middle;
      }
    }
    return new UniqueConstraintError(first.resource, fields, low);
  }

  private read(
    resource: Resource,
    write: Writer<Sql>,
    hasOnePlan: boolean,
    meter?: Selection['meter'],
  ): Promise<Cells> {
    const at = this.placements();
    const { sql, parameters } = compile(this.statementOf(write, at));
    const statement = { sql, parameters, tables: at.tables };
    const prepare = hasOnePlan || statement.parameters.length === 0;
    if (statement.sql.length <= longestCompiled)
      return this.send(resource, statement, prepare, meter);
    return this.session.transaction(async (session) => {
      await session.run({ sql: 'set local jit = off', parameters: [] });
      return this.send(resource, statement, prepare, meter, session);
    });
  }

  protected run(resource: Resource, write: Writer<string>, parameters: unknown[]): Promise<Cells> {
    const at = this.placements();
    const statement = { sql: write(at), parameters, tables: at.tables };
    return this.send(resource, statement, true);
  }

  private placements(): Placements {
    const { catalog } = this;
    const placementOf: Placements['placementOf'] = (resource) => catalog.placementOf(resource);
    return { version: catalog.version, placementOf, tables: [] };
  }

  private async command(sql: string): Promise<void> {
    await this.session.run({ sql, parameters: [] }).catch((error: unknown) => {
      throw translateFailure(error, null, this.limits);
    });
  }

  private async send(
    resource: Resource,
    statement: Statement,
    prepare: boolean,
    meter?: Selection['meter'],
    session = this.session,
  ): Promise<Cells> {
    const reuse = prepare ? String(this.catalog.version) : undefined;
    try {
      return await session.run(statement, { timeout: this.limits.queryTimeout, reuse, meter });
    } catch (error) {
      throw translateFailure(error, resource, this.limits);
    }
  }
}

export function asLocked(error: unknown): never {
  const failure = databaseFailure(error);
  throw failure?.code === '55P03' ? new LockedError(failure.message, { cause: error }) : error;
}

export function idsIn(resource: Resource, cells: Cells): Key[] {
  return cells.map(([id = null]) => idOf({ id: decode(resource.id, id) }));
}

function parametersOf(events: EventData[] | Row[], actor: Actor, deletionId?: string): unknown[] {
  return [JSON.stringify(events), JSON.stringify(actor), deletionId ?? null];
}

function inChunks(toDelete: Map<Resource, Key[]>): { resource: Resource; ids: Key[] }[] {
  return [...toDelete].flatMap(([resource, ids]) =>
    chunksOf(ids).map((chunk) => ({ resource, ids: chunk })),
  );
}
