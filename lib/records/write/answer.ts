import { bindShape, type Shape } from '../../core/query/bind/plan';
import { and, everything, type Filter, oneOf } from '../../core/query/filter';
import { emptyQuery, type Query } from '../../core/query/query';
import { adapterOf, idOf, type Resource, type Row } from '../../core/schema/model';
import type { Context } from '../context';
import { type Answer, etagOf, versionFields } from '../etag';
import { present } from '../present';
import { derivedMembers, selectionFor, testsOf } from '../selection';
import { requireObject } from './body';
import type { Write } from './pending';
import type { Step } from './steps';
import { warningsAbout } from './warnings';

/** How written records are shown to their writer: as a read would show them. */
export interface AnswerPlan {
  shape: Shape;
  rows: Filter;
}

function systemFieldsOnly(resource: Resource): Shape {
  const fields = resource.fields.filter((field) => field.system);
  return { resource, fields: fields.map((field) => ({ field, on: everything })), related: [] };
}

export async function planAnswer(
  { policy, limits }: Context,
  resource: Resource,
  query: Query = emptyQuery(),
): Promise<AnswerPlan> {
  const asksForMore = query.fields !== null || query.populate.size > 0 || !!query.counts;
  if (!asksForMore && !(await policy.view(resource)))
    return { shape: systemFieldsOnly(resource), rows: everything };
  return policy.bind(resource, (scope) => ({
    shape: bindShape(scope, query, limits),
    rows: scope.view.rows,
  }));
}

/** An adapter may store other values than it was given, such as its own defaults. */
const needsRereading = ({ shape, rows }: AnswerPlan): boolean =>
  rows !== everything ||
  shape.resource.status !== null ||
  testsOf(shape).length > 0 ||
  derivedMembers(shape).length > 0 ||
  adapterOf(shape.resource.definition) !== undefined;

/** A record that its writer may not read is answered with its system fields alone. */
export async function answer(
  context: Context,
  plan: AnswerPlan,
  written: Row[],
  mayHaveChanged = false,
): Promise<Answer[]> {
  const { shape } = plan;
  const { resource } = shape;
  const where = (): Filter => and(oneOf(resource.id, written.map(idOf)), plan.rows);
  const found =
    mayHaveChanged || needsRereading(plan)
      ? await context.adapter.find(resource, {
          ...selectionFor(shape, versionFields(resource)),
          where: where(),
        })
      : written.map((row) => ({ row, passed: [] }));
  const records = await present(context, shape, found);
  const byId = new Map(found.map(({ row }, at) => [idOf(row), { row, record: records[at] }]));

  return written.map((row) => {
    const { id = null, created_at = null, updated_at = null } = row;
    const shown = byId.get(idOf(row));
    const record = shown?.record ?? { id, created_at, updated_at };
    return { record, etag: etagOf(context, { ...row, ...shown?.row }, shape, record) };
  });
}

/** One that reads is part of the transaction: an answer that fails must not leave a write committed. */
export const answerWriter: Step<Write> = {
  needsTransaction: ({ plan }) =>
    plan !== null &&
    (needsRereading(plan) || plan.shape.related.length > 0 || plan.shape.inside !== undefined),
  async run(context, write) {
    const { resource, plan, records, inputs, extras } = write;
    const rows = records.map(({ next }) => next.row);
    // A hook, or a nested record's, may have written to these records again.
    const mayHaveChanged =
      (context.state?.writeCount(resource) ?? 0) > (write.writeCount ?? Infinity);
    write.answers = plan
      ? await answer(context, plan, rows, mayHaveChanged)
      : rows.map((record) => ({ record, etag: '' }));
    for (const [at, each] of write.plain ? [] : write.answers.entries()) {
      const states = {
        old: records[at]?.old ?? null,
        written: rows[at] ?? {},
        shown: plan ? each.record : {},
      };
      const dropped = await warningsAbout(context, resource, requireObject(inputs[at]), states);
      if (dropped.length === 0 && !extras[at]) continue;
      // Records that stood in a field until its hooks had run were written after all.
      const written = extras[at]?.related.map(({ relation }) => relation) ?? [];
      const warnings = [
        ...dropped.filter(
          ({ field }) => !written.some((each) => each === resource.relations.get(field)),
        ),
        ...(extras[at]?.warnings ?? []),
      ];
      if (warnings.length > 0) each.warnings = warnings;
    }
  },
};
