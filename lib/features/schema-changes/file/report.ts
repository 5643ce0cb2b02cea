import { quote } from '../../../core/errors';
import type { Plan, PlannedStep } from '../../../core/schema/diff';
import { recordsInWords } from '../warnings';

function stepLines(step: PlannedStep, withSql: boolean): string[] {
  const { description, rows, dropsValues, problems, sql } = step;
  const notes = [rows > 0 && recordsInWords(rows), dropsValues && 'drops values'].filter(Boolean);
  const unseen = (problems?.count ?? 0) - (problems?.sample.length ?? 0);
  return [
    `  ${description}${notes.length > 0 ? ` (${notes.join('; ')})` : ''}`,
    ...(problems?.sample ?? []).map(
      ({ id, value, message }) => `    ! ${id} has ${JSON.stringify(value)}: ${message}`,
    ),
    ...(unseen > 0 ? [`    ! and ${unseen} more`] : []),
    ...(withSql ? sql.map((statement) => `      ${statement};`) : []),
  ];
}

const heading = ({ resource, kind }: PlannedStep): string =>
  resource ?? (kind === 'changeView' ? 'Views and dashboards' : 'Roles');

/** A plan as text for a terminal. */
export function reportPlan({ steps, warnings, ambiguities }: Plan, withSql: boolean): string {
  const lines = steps.flatMap((step, position) => {
    const isFirst = position === 0 || heading(steps[position - 1] ?? step) !== heading(step);
    return [...(isFirst ? [heading(step)] : []), ...stepLines(step, withSql)];
  });
  const questions = ambiguities.map(
    ({ resource, field, candidates }) =>
      `Ambiguous: "${field}" of ${resource} is dropped, or renamed to ${candidates.map(quote).join(' or ')}.`,
  );
  const notes = [...questions, ...warnings.map((warning) => `Warning: ${warning}`)];
  return [
    ...(lines.length > 0 ? lines : ['No differences.']),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ].join('\n');
}
