import type { Actor } from '../../core/access/caller';
import { linksOf } from '../../storage/postgres/structure';
import { AdapterRegistry } from '../../storage/registry';
import type { Catalog } from '../../platform/catalog/catalog';
import type { CatalogChange } from '../../platform/catalog/store';
import type { Plan, StepKind } from '../../core/schema/diff';
import { adapterOf } from '../../core/schema/model';
import { hasFormula } from '../../core/schema/sources';
import type { Session } from '../../platform/database/session';
import { refreshDraftFormulas } from '../drafts/formulas';
import { withoutIdleAmbiguities } from './elsewhere/rules';
import { createStandIns, storeStandIns } from './elsewhere/stand-ins';
import { isActive } from './moves';
import { type Preparation, prepare } from './plan';
import type { Proposal } from './proposal';
import { recordDefinitions, recordRemovals } from './record';
import { explainFailure, requireClear, requireUnambiguous } from './refusals';
import { applyRoles } from './roles';
import { reindexReferences } from './stage/references';
import { ensureSchemas, lockTables } from './tables';
import { keepTenantFiles } from './tenant-files';
import { type Transition, transitionOf } from './transition';
import { applyViews } from './views';
import { applyLocales } from './locales';

export interface ApplyOptions {
  /** The PostgreSQL schema for new tables. */
  tableSchema: string;
  adapters?: AdapterRegistry;
  actor: Actor;
  /** Allows a change that drops values. */
  confirm?: boolean;
  /** Sees the plan once the tables are locked, and stops the change by throwing. */
  approve?(plan: Plan): void;
}

export interface Outcome {
  plan: Plan;
  /** After a dry run, the catalog as it would be, but for versions and permissions. */
  catalog: Catalog;
}

/** Steps after which a read under the old catalog still means what it meant. */
const harmlessToReads: StepKind[] = [
  'createResource',
  'addField',
  'changeOption',
  'changeField',
  'reorderFields',
  'addIndex',
  'dropIndex',
  'changePermissions',
  'changeLocales',
  'createRole',
  'changeRole',
  'changeView',
];

/** Makes other instances reload before they write to what has changed, or read it wrongly. */
async function outdate(
  { tables, version }: CatalogChange,
  { plan, staging }: Preparation,
  touched: Set<string>,
): Promise<void> {
  const { pairs } = staging.transition;
  // A delete of a target must know of every link to it, under its present name.
  const targets = pairs
    .flatMap(({ old, next }) => [old, next])
    .flatMap((resource) =>
      resource && touched.has(resource.uid) ? [...linksOf(resource), ...resource.references] : [],
    )
    .map(({ target }) => target.uid);
  const uids = [...touched, ...targets];
  await tables.resource.updateMany({ where: { uid: { in: uids } }, data: { revision: version } });

  const isHarmless = plan.steps.every(
    ({ kind, rows }) => harmlessToReads.includes(kind) && (rows === 0 || kind === 'addField'),
  );
  if (!isHarmless) await tables.catalogState.updateMany({ data: { oldestReadable: version } });
}

/** Drafts that are turned off follow too, since they may come back. */
async function refreshDrafts(session: Session, { moves, after }: Transition): Promise<void> {
  const reworked = moves.filter((move) => isActive(move) && hasFormula(move.field));
  for (const resource of new Set(reworked.map((move) => move.resource))) {
    if (!adapterOf(resource.definition))
      await refreshDraftFormulas({ session, catalog: after }, resource);
  }
}

/** Carries out a proposal within a catalog change: tables, values, definitions and rules together. */
export async function applyProposal(
  change: CatalogChange,
  before: Catalog,
  proposal: Proposal,
  { tableSchema, adapters = new AdapterRegistry(), actor, confirm = false, approve }: ApplyOptions,
): Promise<Outcome> {
  const { session, tables } = change;
  const startedAt = performance.now();
  requireUnambiguous(withoutIdleAmbiguities(proposal, adapters).ambiguities);
  const transition = transitionOf(before, proposal, tableSchema, adapters);
  const touched = await lockTables(session, transition);
  await createStandIns(session, transition, { locking: true });
  const preparation = await prepare(session, transition);
  approve?.(preparation.plan);
  requireClear(preparation.plan, confirm);

  await ensureSchemas(session, transition);
  await recordRemovals(change, preparation, actor);
  try {
    for (const sql of preparation.statements) await session.run({ sql, parameters: [] });
  } catch (error) {
    throw explainFailure(error);
  }
  await reindexReferences(preparation.staging);
  await refreshDrafts(session, transition);
  await preparation.staging.clear();
  await keepTenantFiles(session, transition);
  await storeStandIns(change, preparation, tableSchema);
  if (proposal.revival) await tables.removal.delete({ where: { id: proposal.revival.removalId } });

  const durationMs = Math.round(performance.now() - startedAt);
  await recordDefinitions(change, preparation, { actor, durationMs });
  await applyRoles(change, transition);
  await applyViews(session, transition);
  await applyLocales(change, transition);
  await outdate(change, preparation, touched);
  return { plan: preparation.plan, catalog: await change.read() };
}
