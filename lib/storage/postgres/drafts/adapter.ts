import type { Actor } from '../../../core/access/caller';
import { own, sameJson } from '../../../core/json/value';
import type { Limits } from '../../../core/limits';
import { and, ascending, type Filter, oneOf } from '../../../core/query/filter';
import { hasDrafts } from '../../../core/schema/drafts';
import { idOf, type Key, type Resource, type Row, storedFields } from '../../../core/schema/model';
import { Problem } from '../../../core/schema/problem';
import { provisionalFields } from '../../../core/schema/provisional';
import { generatedValue, sourceNames } from '../../../core/schema/sources';
import type { Catalog } from '../../../platform/catalog/catalog';
import type { Session } from '../../../platform/database/session';
import type { Sql } from '../../../platform/database/sql';
import { type FindQuery, type Found, UniqueConstraintError, type Update } from '../../adapter';
import { asLocked, idsIn, PostgresAdapter, type Writer } from '../adapter';
import { literal, type Placements, sequenceOf, tableOf } from '../names';
import { lockModes } from '../select';
import { guard } from '../write';
import { idsTableOf } from './ids';
import { type DraftRows, Overlay } from './overlay';
import {
  type Draft,
  draftsParameter,
  insertDraftsSql,
  readDrafts,
  saveDrafts,
  setValue,
  valuesOf,
} from './store';

/** Reads drafts over the live records, and writes drafts alone. It appends no events. */
export class DraftAdapter extends PostgresAdapter {
  private readonly live: PostgresAdapter;

  constructor(
    session: Session,
    catalog: Catalog,
    limits: Limits,
    private readonly draftRows: DraftRows,
  ) {
    super(session, catalog, limits);
    this.live = new PostgresAdapter(session, catalog, limits);
  }

  /** A record is locked by its live row, if it has one, and by its row in the table of ids. */
  override async find(resource: Resource, query: FindQuery): Promise<Found[]> {
    const { lock, nowait, ...plain } = query;
    if (!lock) return super.find(resource, query);
    const fields = [resource.id];
    const matching = await super.find(resource, { ...plain, fields, tests: [] });
    const ids = matching.map(({ row }) => idOf(row));
    if (ids.length === 0) return [];
    const where = oneOf(resource.id, ids);
    await this.live.find(resource, {
      where,
      fields,
      order: [ascending(resource.id)],
      lock,
      nowait,
    });
    if (hasDrafts(resource)) {
      const sql = `select from ${idsTableOf(resource)} where id = any($1::${resource.id.type.column}[])
        order by id for ${lockModes[lock]}${nowait ? ' nowait' : ''}`;
      await this.run(resource, () => sql, [ids]).catch(asLocked);
    }
    return super.find(resource, { ...plain, where: and(where, query.where) });
  }

  override insert(resource: Resource, rows: Row[], actor: Actor): Promise<Key[]> {
    return this.session.transaction(async (session) => {
      const inside = new DraftAdapter(session, this.catalog, this.limits, this.draftRows);
      const ids = await inside.takeIds(resource, rows);
      const drafts = rows.map((row, at): Draft => ({
        id: String(ids[at]),
        isLive: false,
        changes: valuesOf(resource, { ...row, id: ids[at] ?? null }),
        base: {},
        lastLive: null,
        actor,
        updatedAt: String(row.updated_at),
      }));
      await inside.run(resource, () => insertDraftsSql, [
        resource.uid,
        draftsParameter(resource, drafts),
      ]);
      return ids;
    });
  }

  override async update(resource: Resource, updates: Update[], actor: Actor): Promise<void> {
    await this.run(resource, (at) => `select ${guard(at, resource)}`, []);
    const ids = updates.map(({ old }) => idOf(old));
    const fields = storedFields(resource);
    const stored = await readDrafts(this.session, resource, ids, { lock: true });
    const found = await this.live.find(resource, { where: oneOf(resource.id, ids), fields });
    const liveById = new Map(found.map(({ row }) => [String(row.id), valuesOf(resource, row)]));

    const drafts = updates.map(({ old, new: row }): Draft => {
      const id = String(old.id);
      const begun = stored.get(id) ?? { id, isLive: true, changes: {}, base: {}, lastLive: null };
      const draft = { ...begun, actor, updatedAt: String(row.updated_at) };
      for (const field of fields) {
        const value = own(row, field.name) ?? null;
        if (field.system || sameJson(value, own(old, field.name) ?? null)) continue;
        setValue(draft, field, value, liveById.get(id) ?? draft.lastLive);
      }
      const isNew = !draft.isLive && !draft.lastLive;
      for (const field of isNew ? provisionalFields(resource, old) : []) {
        const isFollowing =
          row[field.name] === old[field.name] &&
          sourceNames(field.definition).some((name) => row[name] !== old[name]);
        const value = generatedValue(resource, field, row);
        if (isFollowing && !(value instanceof Problem)) setValue(draft, field, value, null);
      }
      return draft;
    });
    await saveDrafts(this.session, resource, drafts);
  }

  override prepareLoad(resource: Resource, rows: Row[], actor: Actor): () => Promise<void> {
    return async () => void (await this.insert(resource, rows, actor));
  }

  override delete(): Promise<void> {
    throw new Error('A call that shows drafts cannot delete records.');
  }

  /** Narrowing would take a rule's filter apart, and lose its mark. */
  protected override async narrowSearch(_: Resource, where: Filter): Promise<Filter> {
    return where;
  }

  protected override statementOf(write: Writer<Sql>, live: Placements): Sql {
    const overlay = new Overlay(live, this.draftRows);
    return overlay.around(write({ ...live, rows: overlay }));
  }

  private async takeIds(resource: Resource, rows: Row[]): Promise<Key[]> {
    await this.passIds(resource, rows);
    const idOrNext = (at: Placements): string =>
      resource.definition.idType === 'integer'
        ? `coalesce(id, nextval(${literal(sequenceOf(at, resource))}))`
        : 'id';
    // Naming the resource's table makes a schema change and this write wait for each other.
    const sql: Writer<string> = (at) => `with wanted as materialized (
        select n, ${idOrNext(at)} as id from unnest($1::${resource.id.type.column}[]) with ordinality given(id, n)
        where ${guard(at, resource)} and not exists (select from ${tableOf(at, resource)} where false)),
      taken as (insert into ${idsTableOf(resource)} select id from wanted order by id on conflict do nothing returning id)
      select id, id in (select id from taken) and n = min(n) over (partition by id) from wanted order by n`;
    const cells = await this.run(resource, sql, [rows.map(({ id }) => id)]);
    const clash = cells.findIndex(([, isFree]) => isFree !== 't');
    if (clash >= 0) throw new UniqueConstraintError(resource, [resource.id], clash);
    return idsIn(resource, cells);
  }
}

/** With `draftRows`, one that shows and writes drafts. */
export function postgresAdapter(
  session: Session,
  catalog: Catalog,
  limits: Limits,
  draftRows?: DraftRows,
): PostgresAdapter {
  return draftRows
    ? new DraftAdapter(session, catalog, limits, draftRows)
    : new PostgresAdapter(session, catalog, limits);
}
