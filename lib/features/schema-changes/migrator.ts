import type { Actor } from '../../core/access/caller';
import { AdapterRegistry } from '../../storage/registry';
import type { Catalog } from '../../platform/catalog/catalog';
import type { CatalogStore } from '../../platform/catalog/store';
import type { ResolvedConfig } from '../../platform/config';
import type { Database, SystemTables } from '../../platform/database/database';
import { databaseFailure, unavailable } from '../../platform/database/failure';
import { type ApplyOptions, applyProposal, type Outcome } from './apply';
import { createStandIns, dropStandIns } from './elsewhere/stand-ins';
import { prepare } from './plan';
import type { Proposal } from './proposal';
import { findExpired, purgeExpired } from './removals';
import { transitionOf } from './transition';

/** Says what should change, given the catalog that the change starts from. It may run again. */
export type Propose = (catalog: Catalog, tables: SystemTables) => Proposal | Promise<Proposal>;

export interface ChangeOptions {
  actor: Actor;
  dryRun?: boolean;
  confirm?: boolean;
  approve?: ApplyOptions['approve'];
}

const mostAttempts = 3;
const deadlock = '40P01';
const lockTimedOut = '55P03';

/** The way in to schema changes, for every surface. */
export class Migrator {
  private readonly checks: ((catalog: Catalog, proposal: Proposal) => void)[] = [];

  constructor(
    private readonly database: Database,
    private readonly catalogs: CatalogStore,
    private readonly config: Pick<ResolvedConfig, 'database' | 'migration'>,
    private readonly adapters = new AdapterRegistry(),
  ) {}

  /** Adds a check that can refuse any change, and its dry run. */
  addCheck(check: (catalog: Catalog, proposal: Proposal) => void): void {
    this.checks.push(check);
  }

  change(propose: Propose, options: ChangeOptions): Promise<Outcome> {
    const checked: Propose = async (catalog, tables) => {
      const proposal = await propose(catalog, tables);
      for (const check of this.checks) check(catalog, proposal);
      return proposal;
    };
    return options.dryRun ? this.preview(checked) : this.apply(checked, options);
  }

  /** Deletes the removals that are past their retention. */
  async purgeExpired(): Promise<void> {
    const { retention } = this.config.migration;
    if ((await findExpired(this.database.prisma, retention)).length === 0) return;
    await this.catalogs.change(({ tables }) => purgeExpired(tables, retention));
  }

  private async apply(
    propose: Propose,
    { actor, confirm, approve }: ChangeOptions,
  ): Promise<Outcome> {
    const options = {
      tableSchema: this.config.database.schema,
      adapters: this.adapters,
      actor,
      confirm,
      approve,
    };
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.catalogs.change(async (change) => {
          await purgeExpired(change.tables, this.config.migration.retention);
          const catalog = await change.read();
          return applyProposal(change, catalog, await propose(catalog, change.tables), options);
        });
      } catch (error) {
        // A write that holds one of the tables and wants another can meet the change head on.
        const cause = error instanceof Error ? error.cause : null;
        if (databaseFailure(cause)?.code !== deadlock || attempt === mostAttempts) throw error;
      }
    }
  }

  /** Reads one snapshot of the records, and takes no lock that a read or a write waits for. */
  private async preview(propose: Propose): Promise<Outcome> {
    const { database, migration } = this.config;
    for (let attempt = 1; ; attempt++) {
      const catalog = await this.catalogs.refresh();
      try {
        return await this.database.systemTransaction(async (tables, session) => {
          const run = (sql: string): Promise<unknown> => session.run({ sql, parameters: [] });
          await run('set transaction isolation level repeatable read');
          await run(`set local lock_timeout = ${migration.lockTimeout}`);
          await run(`select snapline.require_readable(${catalog.version})`);
          const transition = transitionOf(
            catalog,
            await propose(catalog, tables),
            database.schema,
            this.adapters,
          );
          await createStandIns(session, transition, { locking: false });
          const { plan } = await prepare(session, transition);
          await dropStandIns(session, transition);
          return { plan, catalog: transition.after };
        });
      } catch (error) {
        const isOutdated = (await this.catalogs.refresh()) !== catalog;
        const isBusy = isOutdated || databaseFailure(error)?.code === lockTimedOut;
        if (!isBusy) throw error;
        if (!isOutdated || attempt === mostAttempts) {
          throw unavailable(
            'Another change is holding a table that this one needs; try again.',
            error,
          );
        }
      }
    }
  }
}
