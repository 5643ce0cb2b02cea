import type { PlannedStep } from '../../core/schema/diff';
import { hasFormula } from '../../core/schema/sources';
import { canOverflow, wideRowAdvice } from '../../storage/postgres/row-size';
import { hasSameTarget, type Move } from './moves';
import type { Staging } from './stage/staging';
import type { Pair } from './transition';

export const recordsInWords = (count: number): string =>
  `${count.toLocaleString('en')} ${count === 1 ? 'record' : 'records'}`;

/** What a step that needs `confirm` would drop. */
export function lossInWords({
  kind,
  resource,
  field,
  rows,
  property,
  description,
}: PlannedStep): string {
  if (property === 'localized' && kind === 'convertValues') return `In ${resource}: ${description}`;
  if (kind === 'changeOption' && property === 'adapter') {
    return `Changing the adapter of ${resource} moves ${recordsInWords(rows)} out of the present one.`;
  }
  if (kind === 'deleteResource') return `Deleting ${resource} drops ${recordsInWords(rows)}.`;
  if (kind === 'deleteRole') return 'Deleting a role drops its permissions.';
  if (kind === 'removeField') {
    return `Removing "${field}" from ${resource} drops the values of ${recordsInWords(rows)}.`;
  }
  const what = field === undefined ? resource : `"${field}" of ${resource}`;
  return `Some values of ${what} are replaced, or lose detail.`;
}

function stepWarnings(step: PlannedStep): string[] {
  const { kind, resource, field, problems } = step;
  const warnings = step.dropsValues ? [lossInWords(step)] : [];
  if (problems)
    warnings.push(
      `${recordsInWords(problems.count)} of ${resource} cannot take this step: ${step.description}`,
    );
  if (kind === 'renameResource') warnings.push(`Clients must use the new path, /api/${resource}.`);
  if (kind === 'renameField')
    warnings.push(`Clients of ${resource} must use the new name "${field}".`);
  return warnings;
}

function moveWarnings(staging: Staging, move: Move): string[] {
  const { old, field, resource } = move;
  const { altered, overwritten } = staging.tallyOf(move);
  const what = `"${field.name}" of ${resource.name}`;
  const warnings: string[] = [];
  if (hasFormula(old) && hasFormula(field) && altered > overwritten) {
    warnings.push(`${what} gets a new value in ${recordsInWords(altered - overwritten)}.`);
  } else if (old && altered > overwritten) {
    warnings.push(
      `${what} is filled in for ${recordsInWords(altered - overwritten)} without a value.`,
    );
  }
  if (old?.relation && field.relation && !hasSameTarget(move)) {
    warnings.push(
      `${what} keeps its keys, which now refer to ${field.relation.target.name} and not to ${old.relation.target.name}.`,
    );
  }
  return warnings;
}

/** It is no refusal, since records that leave enough fields empty do fit. */
function widthWarnings({ old, next: resource }: Pair): string[] {
  if (!resource || (resource.definition.adapter ?? 'postgres') !== 'postgres') return [];
  if (!canOverflow(resource) || (old && old.fields.length >= resource.fields.length)) return [];
  return [
    `A record of ${resource.name} that fills all its fields may be refused. ${wideRowAdvice}`,
  ];
}

export function warningsOf(staging: Staging, steps: PlannedStep[]): string[] {
  const { moves, pairs } = staging.transition;
  return [
    ...steps.flatMap(stepWarnings),
    ...pairs.flatMap(widthWarnings),
    ...moves.flatMap((move) => moveWarnings(staging, move)),
  ];
}
