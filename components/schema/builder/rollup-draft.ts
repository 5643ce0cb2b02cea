import { isPlainObject, type Json } from '@/lib/core/json/value';
import { rollupValue } from '@/lib/core/query/derived/derived';
import { everything } from '@/lib/core/query/filter';
import { ignoresValue, operatorNamed } from '@/lib/core/query/operators';
import type { FieldTypeName, Rollup, RollupFunction } from '@/lib/core/schema/definition';
import { takesRanges } from '@/lib/core/schema/fields/field-type';
import type { Field, Relation, Resource } from '@/lib/core/schema/model';
import { type Filters, isGroup, type Term, whereOf } from '../../records/filters/condition';
import { type GroupDraft, readGroup } from '../../records/filters/group-draft';
import { subjectAt } from '../../records/filters/subject';
import type { DraftContext } from './abilities';

export interface RollupDraft extends Rollup {
  /** Takes the place of `where` once someone edits the filter. */
  group?: GroupDraft;
}

/** The saved relations that lead to many records, each under its shortest name. */
export function rollupRelations({ draft, schema }: DraftContext): Relation[] {
  const all = [...new Set(schema.byUid(draft.uid)?.relations.values())].filter(({ many }) => many);
  const isAlias = ({ link, forward, name }: Relation): boolean =>
    all.some(
      (each) => each.link === link && each.forward === forward && each.name.length < name.length,
    );
  return all.filter((relation) => !isAlias(relation));
}

export function relationOf(rollup: Rollup, { draft, schema }: DraftContext): Relation | undefined {
  return schema.byUid(draft.uid)?.relations.get(rollup.relation);
}

export function fieldsFor(fn: RollupFunction, { fields }: Resource): Field[] {
  const isOrdering = fn === 'min' || fn === 'max';
  return fields.filter(({ uid, storage, relation, type }) => {
    if (uid === 'id' || storage !== 'column') return false;
    return fn === 'count' || (!relation && (isOrdering ? takesRanges(type) : type.numeric));
  });
}

/** The rollup with a field that fits its function, and the type of its values. */
export function settled(
  rollup: RollupDraft,
  context: DraftContext,
): { rollup: RollupDraft; type?: FieldTypeName } {
  const relation = relationOf(rollup, context);
  if (!relation) return { rollup };
  const fitting = fieldsFor(rollup.function, relation.target);
  const of =
    fitting.find(({ name }) => name === rollup.field) ??
    (rollup.function === 'count' ? undefined : fitting[0]);
  const { options } = rollupValue(relation, everything, rollup.function, of ?? relation.target.id);
  return { rollup: { ...rollup, field: of?.name }, type: options.type };
}

export function newRollup(context: DraftContext): { rollup: RollupDraft; type: FieldTypeName } {
  return {
    type: 'number',
    rollup: { relation: rollupRelations(context)[0]?.name ?? '', function: 'count' },
  };
}

/** Null while a condition is incomplete. */
export function toRollup({ group, ...rollup }: RollupDraft, context: DraftContext): Rollup | null {
  const target = relationOf(rollup, context)?.target;
  if (!group || !target) return rollup;
  const { filters } = readGroup(target, group);
  // A condition's values are JSON.
  return filters && { ...rollup, where: whereOf(filters) as Rollup['where'] };
}

function termsOf(target: Resource, key: string, value: Json): (Term | null)[] {
  if ((key === '$and' || key === '$or') && Array.isArray(value)) {
    const groups = value.map((each) => filtersOf(target, each));
    const conditions = groups.flatMap((each) =>
      each?.conditions.length === 1 ? each.conditions : (each ?? []),
    );
    return [
      groups.includes(null) || value.length === 0
        ? null
        : { match: key === '$or' ? 'any' : 'all', conditions },
    ];
  }
  const tests: [string, Json][] = isPlainObject(value) ? Object.entries(value) : [['$eq', value]];
  return tests.map(([name, operand]) => {
    const operator = name.startsWith('$') ? operatorNamed(name.slice(1)) : undefined;
    const isOffered = subjectAt(target, key)?.operators.some((each) => each.operator === operator);
    if (!operator || !isOffered || operand === null) return null;
    return ignoresValue(operator) && operand !== true
      ? null
      : { path: key, operator, value: operand };
  });
}

/** A stored filter as conditions, or null if the pickers cannot say it. */
export function filtersOf(target: Resource, where: Json = {}): Filters | null {
  if (!isPlainObject(where)) return null;
  const terms = Object.entries(where).flatMap(([key, value]) => termsOf(target, key, value));
  if (!terms.every((term) => term !== null)) return null;
  const [only, another] = terms;
  return only && !another && isGroup(only) ? only : { match: 'all', conditions: terms };
}
