import { actorOf } from '../../../core/access/caller';
import type { Definition } from '../../../core/schema/definition';
import type { Plan, PlannedStep } from '../../../core/schema/diff';
import { shown as cutShort } from '../../../core/schema/diff/field-steps';
import { isAdmin } from '../../../features/auth/accounts/guards';
import type { Propose } from '../../../features/schema-changes/migrator';
import { listRemovals } from '../../../features/schema-changes/removals';
import { askingToConfirm, confirms } from '../confirmation';
import * as inputs from '../inputs';
import { inverseEdit, proposalOf, type SchemaEdit, schemaEdit } from '../schema-edit';
import { defineTool, destructive, readOnly, type Session, type ToolCall } from '../tool';

const applying = 'apply_schema_change';
const problemsShown = 5;

class NotConfirmed extends Error {}

/** One attempt at a change, and what it started from and proposed. */
class Change {
  before: Definition | undefined;
  uid: string | undefined;

  constructor(
    private readonly session: Session,
    readonly edit: SchemaEdit,
  ) {}

  readonly propose: Propose = async (catalog, tables) => {
    const { retention } = this.session.config.migration;
    const proposal = await proposalOf(this.edit, retention)(catalog, tables);
    this.uid = proposal.definitions[0]?.uid ?? proposal.deleted?.[0];
    this.before = catalog.schema.byUid(this.uid ?? '')?.definition;
    return proposal;
  };

  /** What a code stands for. It leaves out the numbers of records, which a busy table never keeps. */
  shown({ steps }: Plan): object {
    return {
      edit: this.edit,
      from: [this.before?.uid, this.before?.version],
      steps: steps.map(({ description, dropsValues, rows }) => [
        description,
        dropsValues && rows > 0,
      ]),
    };
  }
}

function stepInBrief({ description, rows, dropsValues, problems }: PlannedStep): object {
  const sample = problems?.sample.slice(0, problemsShown);
  return {
    step: description,
    records: rows || undefined,
    dropsValues: dropsValues || undefined,
    blockedBy: problems?.count,
    examples: sample?.map(
      ({ id, value, message }) => `Record ${id} has ${cutShort(value)}: ${message}`,
    ),
  };
}

async function dryRun(session: Session, edit: SchemaEdit, code?: string): Promise<object> {
  const change = new Change(session, edit);
  const options = { actor: actorOf(session.caller), dryRun: true };
  const { plan } = await session.migrator.change(change.propose, options);
  const answer = { dryRun: true, steps: plan.steps.map(stepInBrief), warnings: plan.warnings };
  if (plan.steps.length === 0) return { ...answer, next: 'The schema is already like this.' };
  if (!plan.blocked)
    return { ...answer, ...askingToConfirm(session, applying, change.shown(plan), code) };
  const next =
    'Nothing was changed. Correct the records that are in the way, or plan again with "resolutions".';
  return { ...answer, blocked: true, next };
}

async function apply(session: Session, edit: SchemaEdit, code: string): Promise<object> {
  const { database, catalogs, config, migrator, caller } = session;
  const removals = async (): ReturnType<typeof listRemovals> =>
    listRemovals(database.prisma, await catalogs.current(), config.migration.retention);
  const earlier = new Set((await removals()).map(({ id }) => id));
  const change = new Change(session, edit);
  const { plan, catalog } = await migrator.change(change.propose, {
    actor: actorOf(caller),
    confirm: true,
    approve(final) {
      if (final.blocked || !confirms(session, code, change.shown(final))) throw new NotConfirmed();
    },
  });

  const { before, uid = '' } = change;
  const now = catalog.schema.byUid(uid)?.definition;
  const resource = now?.name ?? before?.name ?? edit.resource;
  const restores = (await removals())
    .filter((removal) => !earlier.has(removal.id) && removal.resource === resource)
    .map(({ id }): SchemaEdit => ({ action: 'restore', resource, removal: id }));
  const back = before ? now && inverseEdit(before, now) : ({ action: 'delete', resource } as const);
  const undo = [...restores, ...(back ? [back] : [])];
  return {
    applied: plan.steps.map(({ description }) => description),
    warnings: plan.warnings,
    undo: undo.map((each): ToolCall => ({ tool: applying, arguments: each })),
  };
}

export const planSchemaChange = defineTool({
  name: 'plan_schema_change',
  title: 'Plan a schema change',
  description:
    'Shows what creating, changing or deleting a resource would do to its records, and changes nothing. The answer has a "confirm" code for apply_schema_change. ' +
    'Example: {"action": "update", "resource": "posts", "addFields": [{"name": "views", "type": "number", "sortable": true}]}.',
  input: schemaEdit,
  annotations: readOnly,
  isOffered: ({ caller }) => isAdmin(caller),
  run: (session, edit) => dryRun(session, edit),
});

export const applySchemaChange = defineTool({
  name: applying,
  title: 'Apply a schema change',
  description:
    'Carries out a plan. Give the same arguments as to plan_schema_change, and its "confirm" code. Without a code that fits, it answers with the plan and changes nothing. ' +
    'The answer lists the calls that undo the change, in order.',
  input: schemaEdit.extend({ confirm: inputs.confirm }),
  annotations: destructive,
  isOffered: ({ caller }) => isAdmin(caller),
  async run(session, { confirm, ...edit }) {
    if (confirm === undefined) return dryRun(session, edit);
    return apply(session, edit, confirm).catch((error: unknown) => {
      if (error instanceof NotConfirmed) return dryRun(session, edit, confirm);
      throw error;
    });
  },
});
