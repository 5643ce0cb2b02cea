import type { Join, Selection } from '../storage/adapter';
import type { RelatedPlan, Shape } from '../core/query/bind/plan';
import { everything, type Filter } from '../core/query/filter';
import { type Field, joinedFields } from '../core/schema/model';

/** The conditions under which parts of a shape show, which the adapter tests for each record. */
export function testsOf({ fields, related }: Shape): Filter[] {
  const conditions = [...fields, ...related].map(({ on }) => on);
  return [...new Set(conditions.filter((on) => on !== everything))];
}

/** What must be fetched to present a shape. */
export function selectionFor(
  shape: Shape,
  also: Field[] = [],
): Pick<Selection, 'fields' | 'tests'> {
  const shown = shape.fields
    .map(({ field }) => field)
    .filter(({ storage }) => storage !== 'children');
  const counts = shape.counts?.map(({ field }) => field) ?? [];
  const joined = shape.related.map(({ relation }) => joinedFields(relation).source);
  return {
    fields: [...new Set([shape.resource.id, ...shown, ...counts, ...joined, ...also])],
    tests: testsOf(shape),
  };
}

const mostJoins = 8;

const isSmall = ({ field }: Shape['fields'][number]): boolean =>
  field.storage === 'column' && !field.type.unbounded && !field.derived;

/** A joined record is read once for each parent that has it, so only small ones are worth it. */
export function joinedPlans({ related }: Shape): RelatedPlan[] {
  const isJoinable = ({ relation, shape, limit, offset }: RelatedPlan): boolean =>
    !relation.many &&
    limit > 0 &&
    offset === 0 &&
    shape?.fields.every(isSmall) === true &&
    !shape.counts;
  return related.filter(isJoinable).slice(0, mostJoins);
}

/** What can be fetched along with `selectionFor(shape)`. */
export function joinsFor(shape: Shape): Join[] {
  return joinedPlans(shape).flatMap(({ relation, where, shape: inner }) =>
    inner ? { relation, where, ...selectionFor(inner) } : [],
  );
}

/** The members of a record that no column holds as they are shown. Some change without a write. */
export function derivedMembers({ resource, fields, counts, inside = [] }: Shape): string[] {
  const rollups =
    resource.rollups.size > 0 || resource.definition.locales
      ? fields.filter(({ field }) => field.derived)
      : [];
  return [
    ...rollups.map(({ field }) => field.name),
    ...(counts ? ['_counts'] : []),
    ...inside.map(({ holder }) => holder.name),
  ];
}
