import { z } from 'zod';
import { type Json, own } from '../json/value';
import type { Report } from './check/report';
import type { Field, Resource, Row } from './model';
import { checkFieldValue } from './record';

export const conditionOperators = ['in', 'nin', 'is_null', 'is_not_null'] as const;
export type ConditionOperator = (typeof conditionOperators)[number];

export interface LayoutSection {
  /** Sections that name the same tab share it. */
  tab?: string;
  title?: string;
  description?: string;
  /** The fields of a row stand side by side. */
  rows: string[][];
}

/** Shows `field` only while the value of `when` passes. Several for one field must all pass. */
export interface LayoutCondition {
  field: string;
  when: string;
  operator: ConditionOperator;
  values?: (string | number | boolean)[];
}

/** How the console arranges a record's form. It has no bearing on what the API takes or gives. */
export interface FormLayout {
  sections?: LayoutSection[];
  conditions?: LayoutCondition[];
}

export const mostFieldsInRow = 4;

export function formLayoutShape(
  name: z.ZodType<string>,
  text: (longest: number) => z.ZodString,
): z.ZodType<FormLayout> {
  const section = z.strictObject({
    tab: text(60).min(1).optional(),
    title: text(200).optional(),
    description: text(500).optional(),
    rows: z.array(z.array(name).min(1).max(mostFieldsInRow)).min(1).max(1_000),
  });
  const condition = z.strictObject({
    field: name,
    when: name,
    operator: z.enum(conditionOperators),
    values: z
      .array(z.union([text(500), z.number(), z.boolean()]))
      .max(100)
      .optional(),
  });
  return z.strictObject({
    sections: z.array(section).max(50).optional(),
    conditions: z.array(condition).max(200).optional(),
  });
}

/** The layout under other names. What needs a field that has none goes, and so does what that empties. */
export function renameInLayout(
  layout: FormLayout | undefined,
  rename: (name: string) => string | null | undefined,
): FormLayout | undefined {
  const sections = (layout?.sections ?? []).flatMap((section) => {
    const rows = section.rows
      .map((row) => row.flatMap((name) => rename(name) ?? []))
      .filter((row) => row.length > 0);
    return rows.length > 0 ? { ...section, rows } : [];
  });
  const conditions = (layout?.conditions ?? []).flatMap((condition) => {
    const [field, when] = [rename(condition.field), rename(condition.when)];
    return field && when ? { ...condition, field, when } : [];
  });
  if (sections.length + conditions.length === 0) return undefined;
  return { ...(sections.length > 0 && { sections }), ...(conditions.length > 0 && { conditions }) };
}

export const takesValues = (operator: ConditionOperator): boolean =>
  operator === 'in' || operator === 'nin';

/** As the field stores it, so that `1.5` and `"1.50"` can be one decimal. */
function asStored(source: Field, value: Json): Json {
  const checked = checkFieldValue(source, value);
  const stored = checked.problems ? value : checked.value;
  return typeof stored === 'string' ? (source.type.canonical?.(stored) ?? stored) : stored;
}

function passes({ operator, values = [] }: LayoutCondition, source: Field, value: Json): boolean {
  if (takesValues(operator)) {
    return (
      values.some((each) => asStored(source, each) === asStored(source, value)) ===
      (operator === 'in')
    );
  }
  const isEmpty = value === null || value === '' || (Array.isArray(value) && value.length === 0);
  return isEmpty === (operator === 'is_null');
}

/** The names of the fields that a form with these values does not show. */
export function hiddenFields({ definition, fieldsByName }: Resource, row: Row): Set<string> {
  const failing = (definition.layout?.conditions ?? []).filter((condition) => {
    const source = fieldsByName.get(condition.when);
    return source && !passes(condition, source, own(row, source.name) ?? null);
  });
  return new Set(failing.map(({ field }) => field));
}

function dependsOn(conditions: LayoutCondition[], from: string, wanted: string): boolean {
  const reached = new Set([from]);
  for (const name of reached) {
    for (const { field, when } of conditions) if (field === name) reached.add(when);
  }
  return reached.has(wanted);
}

function valuesFault({ operator, values = [] }: LayoutCondition, source: Field): string | null {
  if (!takesValues(operator)) return values.length > 0 ? `takes no values with ${operator}` : null;
  if (source.storage !== 'column' || source.type.structured) {
    return `can only ask whether "${source.name}" is empty`;
  }
  if (values.length === 0) return 'needs at least one value';
  for (const value of values) {
    const [problem] = checkFieldValue(source, value).problems ?? [];
    if (problem) return `has ${JSON.stringify(value)}, but "${source.name}" ${problem.message}`;
  }
  return null;
}

export function checkLayout({ definition, fieldsByName }: Resource, report: Report): void {
  const { sections = [], conditions = [] } = definition.layout ?? {};
  const find = (name: string, path: string): Field | undefined => {
    const field = fieldsByName.get(name);
    if (field && !field.system) return field;
    report(path, `The layout names "${name}", which is not one of the form's fields`);
  };
  const placed = new Set<string>();
  for (const [position, { rows }] of sections.entries()) {
    const path = `layout.sections.${position}.rows`;
    for (const name of rows.flat()) {
      find(name, path);
      if (placed.has(name)) report(path, `The layout places "${name}" twice`);
      placed.add(name);
    }
  }
  for (const [position, condition] of conditions.entries()) {
    const path = `layout.conditions.${position}`;
    const subject = `The condition for showing "${condition.field}"`;
    find(condition.field, `${path}.field`);
    const source = find(condition.when, `${path}.when`);
    const fault = source && valuesFault(condition, source);
    if (fault) report(`${path}.values`, `${subject} ${fault}`);
    if (dependsOn(conditions, condition.when, condition.field)) {
      report(`${path}.when`, `${subject} depends on that field itself, so it might never show`);
    }
  }
}
