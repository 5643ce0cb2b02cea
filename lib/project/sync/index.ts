import type { AdapterRegistry } from '../../storage/registry';
import type { Catalog } from '../../platform/catalog/catalog';
import type { CatalogStore } from '../../platform/catalog/store';
import type { ResolvedConfig } from '../../platform/config';
import { type ErrorCode, isSnaplineError } from '../../core/errors';
import type { Logger } from '../../platform/logging';
import { reportPlan } from '../../features/schema-changes/file/report';
import type { Migrator } from '../../features/schema-changes/migrator';
import type { Proposal } from '../../features/schema-changes/proposal';
import { diffDefinitions, type Step } from '../../core/schema/diff';
import { requireSound } from './check';
import { proposeDeclared } from './propose';
import { safePartOf } from './safe-part';
import type { Declared } from './supplied';

export interface SyncServices {
  config: ResolvedConfig;
  adapters: AdapterRegistry;
  catalogs: CatalogStore;
  migrator: Migrator;
  logger: Logger;
}

type Propose = (catalog: Catalog) => Proposal;

const actor = { type: 'system' } as const;
const mostAttempts = 12;
const refusals: ErrorCode[] = ['SCHEMA_CONFLICT', 'CONFIRMATION_REQUIRED', 'VALIDATION_FAILED'];

const isRefusal = (error: unknown): error is Error =>
  isSnaplineError(error) && refusals.includes(error.code);

const isEmpty = ({ definitions, deleted = [] }: Proposal): boolean =>
  definitions.length + deleted.length === 0;

const addsRoles = (catalog: Catalog, { roles = [] }: Proposal): boolean =>
  roles.length > catalog.roles.length;

const inLines = (steps: Step[]): string =>
  steps.map(({ resource, description }) => `\n  ${resource ?? 'Roles'}: ${description}`).join('');

function stepsOf({ schema }: Catalog, { definitions }: Proposal): Step[] {
  return definitions.flatMap((each) =>
    diffDefinitions(schema.byUid(each.uid)?.definition ?? null, each),
  );
}

/** Another instance may be making the same change, and holding the catalog while it does. */
async function patiently<T>(work: () => Promise<T>): Promise<T> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await work();
    } catch (error) {
      const isBusy = isSnaplineError(error) && error.code === 'UNAVAILABLE';
      if (!isBusy || attempt === mostAttempts) throw error;
    }
  }
}

/** Never with `confirm`: whatever a dry run said, the migrator itself refuses to drop a value. */
async function apply({ migrator, logger }: SyncServices, propose: Propose): Promise<void> {
  const { plan } = await patiently(() => migrator.change(propose, { actor }));
  if (plan.steps.length > 0) logger.info(`The schema now follows the code.${inLines(plan.steps)}`);
  for (const warning of plan.warnings) logger.warn(warning);
}

async function applyWhatIsSafe(services: SyncServices, propose: Propose): Promise<void> {
  const { catalogs, migrator, logger } = services;
  const preview = () => patiently(() => migrator.change(propose, { actor, dryRun: true }));
  let { plan } = await preview();
  if (!plan.blocked && !plan.needsConfirmation) return apply(services, propose);

  const whole = plan;
  const safePart: Propose = (catalog) => safePartOf(catalog, propose(catalog), whole);
  if (!isEmpty(safePart(await catalogs.refresh()))) {
    // What is safe may depend on what waits, and then it all waits.
    await apply(services, safePart).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
    });
    ({ plan } = await preview());
  }
  const report = reportPlan({ ...plan, warnings: [] }, false);
  logger.warn(
    `These changes to the models could lose data, so they wait for \`snapline schema apply\`.\n${report}`,
  );
}

/** An adapter's own schema is a fact and not a migration: no table of Snapline's changes with it. */
function suppliedPart(proposal: Proposal, { suppliers }: Declared): Proposal {
  const definitions = proposal.definitions.filter(({ source = '' }) => suppliers.includes(source));
  const ambiguities = proposal.ambiguities?.filter(({ resource }) =>
    definitions.some(({ name }) => name === resource),
  );
  return { ...proposal, definitions, ambiguities, warnings: [] };
}

/** Brings the catalog in line with the code as far as that is safe, and says what is left. */
export async function syncSchema(services: SyncServices, declared: Declared): Promise<void> {
  const { config, catalogs, logger } = services;
  const { auto } = config.migration;
  const whole: Propose = (catalog) => proposeDeclared(catalog, declared);
  const allowed: Propose = auto ? whole : (catalog) => suppliedPart(whole(catalog), declared);
  const catalog = await catalogs.refresh();
  const proposal = whole(catalog);
  const needsRoles = !!declared.roles?.length && addsRoles(catalog, proposal);
  if (isEmpty(proposal) && !needsRoles) return;
  requireSound(catalog, proposal, declared.declarations, services.adapters);

  if (!isEmpty(allowed(catalog)) || needsRoles) {
    await applyWhatIsSafe(services, allowed).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      logger.warn(`The changes to the models were not applied. ${error.message}`);
    });
  }
  if (auto) return;
  const now = await catalogs.refresh();
  const steps = stepsOf(now, whole(now));
  const advice = 'Run `snapline schema apply`, or set migration.auto.';
  if (steps.length > 0)
    logger.warn(`The models differ from the database. ${advice}${inLines(steps)}`);
}
