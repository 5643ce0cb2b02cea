import type { Permission } from '../../core/access/permission';
import type { Database, SystemTables } from '../database/database';
import { databaseFailure, unavailable } from '../database/failure';
import { revokeOpenGrants } from '../database/grants';
import type { Session } from '../database/session';
import { buildSchema } from '../../core/schema/build';
import type { Definition, Locale } from '../../core/schema/definition';
import { Catalog } from './catalog';
import { fromStored } from './stored-permissions';

/** Past this age the catalog is checked in the background; past twice it, before it is used. */
const recheckAfter = 450;

/** One transaction that may change definitions, roles and permissions. No two run at once. */
export interface CatalogChange {
  tables: SystemTables;
  session: Session;
  /** The version that this change will commit as. */
  version: number;
  /** The catalog as this transaction sees it now, its own changes included. */
  read(): Promise<Catalog>;
}

async function readVersion(session: Session): Promise<number> {
  const statement = { sql: 'select version from snapline.catalog_state', parameters: [] };
  const [row] = await session.run(statement, { reuse: '', isCheck: true });
  return Number(row?.[0]);
}

/** Reads the catalog. The caller makes sure that it does not change meanwhile. */
async function readCatalog(tables: SystemTables, version: number): Promise<Catalog> {
  const resources = await tables.resource.findMany({ orderBy: { key: 'asc' } });
  const sets = await tables.permissionSet.findMany();
  const roles = await tables.role.findMany({ orderBy: { name: 'asc' } });
  const [state] = await tables.$queryRaw<
    { locales: Locale[] }[]
  >`select locales from snapline.catalog_state`;
  // Both kinds of JSON were checked when they were saved.
  const definitions = resources.map((row) => row.definition as unknown as Definition);
  const permissions = sets.map(
    (row) => [row.resourceUid, fromStored(row.permissions as unknown as Permission[])] as const,
  );
  return new Catalog(
    version,
    buildSchema(definitions),
    roles.map(({ name, description, requiresSecondFactor }) => ({
      name,
      description,
      ...(requiresSecondFactor && { requiresSecondFactor }),
    })),
    new Map(permissions),
    new Map(resources.map(({ uid, tableSchema, revision }) => [uid, { tableSchema, revision }])),
    new Map(resources.map(({ uid, createdAt }) => [uid, createdAt])),
    state?.locales,
  );
}

/** This instance's copy of the catalog. It has no timer, so it also suits a suspended function. */
export class CatalogStore {
  private catalog: Catalog | null = null;
  private checkedAt = -Infinity;
  private changesMade = 0;
  private running: Promise<Catalog> | null = null;
  private queued: Promise<Catalog> | null = null;

  constructor(
    private readonly database: Database,
    private readonly lockTimeout: number = 5_000,
  ) {}

  /** The catalog as it was last read, however long ago, for code that cannot wait. */
  get latest(): Catalog | null {
    return this.catalog;
  }

  /** The catalog, less than a second old. */
  current(): Catalog | Promise<Catalog> {
    const catalog = this.peek();
    if (!catalog) return this.refresh();
    const age = performance.now() - this.checkedAt;
    // If this fails, the request that has to wait for the next check reports why.
    if (age > recheckAfter && !this.running) this.refresh().catch(() => undefined);
    return catalog;
  }

  /** The same, or null where that would take a check. It starts none. */
  peek(): Catalog | null {
    return performance.now() - this.checkedAt > recheckAfter * 2 ? null : this.catalog;
  }

  /** The catalog as of a moment after this call. Calls that overlap share one check. */
  refresh(): Promise<Catalog> {
    if (!this.running) {
      this.running = this.check().finally(() => (this.running = null));
      return this.running;
    }
    const again = (): Promise<Catalog> => {
      this.queued = null;
      return this.running ?? this.refresh();
    };
    return (this.queued ??= this.running.then(again, again));
  }

  /** Runs `work` in a transaction that raises the version. It holds here as soon as it commits. */
  async change<T>(work: (change: CatalogChange) => Promise<T>): Promise<T> {
    try {
      return await this.database.systemTransaction(async (tables, session) => {
        await session.run({
          sql: "select set_config('lock_timeout', $1, true)",
          parameters: [String(this.lockTimeout)],
        });
        const [row] = await session.run({
          sql: 'update snapline.catalog_state set version = version + 1 returning version',
          parameters: [],
        });
        const version = Number(row?.[0]);
        session.afterCommit(() => {
          this.changesMade++;
          this.checkedAt = -Infinity;
        });
        const read = (): Promise<Catalog> => readCatalog(tables, version);
        const result = await work({ tables, session, version, read });
        // Default privileges may have opened a new table.
        await revokeOpenGrants(session, this.database.grants);
        return result;
      });
    } catch (error) {
      if (!['55P03', '40P01'].includes(databaseFailure(error)?.code ?? '')) throw error;
      const message =
        'Other work is holding a table that this change needs. Nothing was changed; try again.';
      throw unavailable(message, error);
    }
  }

  private async check(): Promise<Catalog> {
    const startedAt = performance.now();
    const changesBefore = this.changesMade;
    let version = await readVersion(this.database);
    while (this.catalog?.version !== version) {
      const expected = version;
      const read = await readCatalog(this.database.prisma, expected);
      version = await readVersion(this.database);
      if (version === expected) this.catalog = read;
    }
    if (changesBefore === this.changesMade) this.checkedAt = startedAt;
    return this.catalog;
  }
}
