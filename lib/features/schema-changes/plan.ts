import type { Permission } from '../../core/access/permission';
import type { Session } from '../../platform/database/session';
import type { Plan, Problems } from '../../core/schema/diff';
import { addStructureStatements } from './ddl';
import { indexChanges, indexSubject, isDeclared } from './ddl/indexes';
import { Script } from './ddl/script';
import { describeDraftsOff, type DraftTally, stageDrafts } from './drafts';
import { describeElsewhere } from './elsewhere/describe';
import { keepDropped, type Removal } from './keep';
import { hasSameTarget, type Move } from './moves';
import { Outline } from './outline';
import { roleSteps } from './roles';
import { carryRules } from './rules';
import { stageMoves } from './stage';
import { indexProblems, singletonProblems } from './stage/constraints';
import { movesToIndex, stageMissingMentions } from './stage/references';
import { isEmpty } from './stage/settle';
import { fillOf, Staging } from './stage/staging';
import { countEdited } from './stage/values';
import { holdsValue } from './stage/wire';
import { requireFreeNames } from './tables';
import type { Transition } from './transition';
import { viewSteps } from './views';
import { recordsInWords, warningsOf } from './warnings';
import { describeTranslations, localeSteps, recallTranslations } from './locales';

/** A change that is worked out in full, and has altered nothing yet. */
export interface Preparation {
  plan: Plan;
  staging: Staging;
  outline: Outline;
  statements: string[];
  removals: Removal[];
  /** By resource uid, where they change. */
  permissions: Map<string, Permission[]>;
}

async function rowsWritten(staging: Staging, move: Move): Promise<number> {
  const { old, field } = move;
  const isConverted =
    old && (old.options.type !== field.options.type || (!!field.relation && !hasSameTarget(move)));
  const isFilled = !old && !isEmpty(field, fillOf(move));
  if (!isConverted && !isFilled) return staging.tallyOf(move).changed;
  const holders = `${staging.present(move)} p where ${holdsValue(old ?? field, 'value')}`;
  return Math.max(await staging.count(holders), staging.tallyOf(move).changed);
}

function joined(a: Problems | null, b: Problems | null): Problems | null {
  if (!a || !b) return a ?? b;
  return { count: a.count + b.count, sample: [...a.sample, ...b.sample], values: a.values };
}

async function describeMoves(outline: Outline, staging: Staging): Promise<void> {
  for (const move of staging.transition.moves) {
    const subject = { resource: move.resource, fieldUid: move.field.uid };
    if (move.revived && move.field.uid === 'id') {
      outline.stepFor(subject).rows = await staging.count(staging.records(move));
    }
    if (!staging.isStaged(move)) continue;
    const { lost, problems } = staging.tallyOf(move);
    const rows = move.revived ? 0 : await rowsWritten(staging, move);
    const edited = await countEdited(staging, move);
    if (rows === 0 && lost === 0 && edited === 0 && !problems) continue;
    const step = outline.stepFor(subject);
    step.rows += rows;
    step.dropsValues ||= lost + edited > 0;
    if (edited > 0) {
      step.description += ` Edits made since stay, in ${recordsInWords(edited)}.`;
    }
    step.problems = joined(step.problems, problems);
  }
}

function describeDrafts(outline: Outline, tallies: DraftTally[]): void {
  for (const { move, changed, lost, problems } of tallies) {
    if (changed === 0 && !problems) continue;
    const step = outline.stepFor({ resource: move.resource, fieldUid: move.field.uid });
    step.rows += changed;
    step.dropsValues ||= lost > 0;
    if (lost > 0)
      step.description += ` What the drafts of ${recordsInWords(lost)} lose is not kept.`;
    step.problems = joined(step.problems, problems);
  }
}

async function describeIndexes(outline: Outline, staging: Staging): Promise<void> {
  for (const pair of staging.transition.pairs) {
    const { old, next } = pair;
    if (!next || (!old && !staging.transition.proposal.revival)) continue;
    for (const index of indexChanges(staging, pair).made.filter(isDeclared)) {
      const problems = index.unique ? await indexProblems(staging, index) : null;
      const step = outline.stepFor(indexSubject(next, index, 'addIndex'));
      step.problems = joined(step.problems, problems);
    }
  }
}

async function describeSingletons(outline: Outline, staging: Staging): Promise<void> {
  for (const move of staging.transition.moves) {
    const { resource, origin, field } = move;
    if (field !== resource.id || !resource.definition.singleton || origin.definition.singleton)
      continue;
    const step = outline.stepFor({ resource, kind: 'changeOption', property: 'singleton' });
    step.problems = joined(step.problems, await singletonProblems(staging, move));
  }
}

function describeRemovals(outline: Outline, removals: Removal[]): void {
  for (const { kind, resource, field, rows } of removals.filter((each) => each.kind !== 'values')) {
    const step = outline.stepFor({ resource, fieldUid: field?.uid });
    if (step.kind === 'createResource') continue;
    step.rows = rows;
    // A definition sent without a version may lack a field only because its sender never saw it.
    step.dropsValues = rows > 0 || kind === 'field';
  }
}

/** Looks at the records, and works out all that the change takes. It writes only temporary tables. */
export async function prepare(session: Session, transition: Transition): Promise<Preparation> {
  const { proposal, after } = transition;
  await requireFreeNames(session, transition);
  const staging = new Staging(session, transition);
  await recallTranslations(staging);
  await stageMoves(staging);
  await stageMissingMentions(staging, movesToIndex(staging));
  const { permissions, warnings } = await carryRules(staging);

  const script = new Script();
  const removals = await keepDropped(script, staging);
  const draftTallies = await stageDrafts(script, staging);
  addStructureStatements(script, staging);

  const outline = new Outline(transition);
  await describeTranslations(outline, staging);
  await describeMoves(outline, staging);
  describeRemovals(outline, removals);
  describeDrafts(outline, draftTallies);
  await describeDraftsOff(outline, staging);
  for (const statement of script.statements) outline.stepFor(statement).sql.push(statement.sql);
  await describeIndexes(outline, staging);
  await describeSingletons(outline, staging);
  warnings.push(...(await describeElsewhere(outline, staging)));
  for (const resource of after.schema.resources.filter(({ uid }) => permissions.has(uid))) {
    const description = `Update the permissions of ${resource.name}.`;
    outline.add(resource, { kind: 'changePermissions', description });
  }

  const steps = [
    ...localeSteps(transition),
    ...[...outline.steps.values()].flat(),
    ...(await roleSteps(session, transition)),
  ];
  steps.push(...(await viewSteps(session, transition)));
  const { ambiguities = [] } = proposal;
  const plan: Plan = {
    steps,
    warnings: [...(proposal.warnings ?? []), ...warningsOf(staging, steps), ...warnings],
    ambiguities,
    blocked: ambiguities.length > 0 || steps.some(({ problems }) => problems),
    needsConfirmation: steps.some(({ dropsValues }) => dropsValues),
  };
  const statements = script.statements.map(({ sql }) => sql);
  return { plan, staging, outline, statements, removals, permissions };
}
