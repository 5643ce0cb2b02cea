import type { Json } from '../json/value';
import type { FieldInput } from './definition';
import { compileFormula, type Formula } from './formula/compile';
import { mentionsIn } from './formula/syntax';
import { generate } from './generate';
import type { Field, Resource, Row } from './model';
import type { Problem } from './problem';

const namesByGeneration = new WeakMap<object, string[]>();
const formulas = new WeakMap<Field, Formula>();

/** The names of the fields that a field is generated from. */
export function sourceNames({ generatedFrom }: Pick<FieldInput, 'generatedFrom'>): string[] {
  if (!generatedFrom) return [];
  if (generatedFrom.formula === undefined) return [generatedFrom.sourceField];
  const names = namesByGeneration.get(generatedFrom) ?? [
    ...new Set(mentionsIn(generatedFrom.formula).map(({ name }) => name)),
  ];
  namesByGeneration.set(generatedFrom, names);
  return names;
}

export function sourcesOf({ fieldsByName }: Resource, field: Field): Field[] {
  return sourceNames(field.definition).flatMap((name) => fieldsByName.get(name) ?? []);
}

/** It is generated only to begin with. From then on it is written like any other field. */
export function isMadeOnce({ generatedFrom }: Pick<FieldInput, 'generatedFrom'>): boolean {
  return generatedFrom?.formula === undefined && generatedFrom?.when === 'create';
}

/** It always follows its sources, so no write can set it. */
export function isComputed(definition: Pick<FieldInput, 'generatedFrom'>): boolean {
  return definition.generatedFrom !== undefined && !isMadeOnce(definition);
}

/** Whether a write of `values` over `stored` generates the field. `row` has its sources' new values. */
export function isGeneratedBy(
  field: Field,
  values: ReadonlyMap<Field, unknown>,
  row: Row,
  stored?: Row | null,
): boolean {
  const { name, definition } = field;
  if (isMadeOnce(definition)) {
    if (values.has(field)) return (values.get(field) ?? '') === '';
    if ((stored?.[name] ?? null) !== null) return false;
  }
  return !stored || sourceNames(definition).some((source) => stored[source] !== row[source]);
}

export function hasFormula(field: Field | null): boolean {
  return field?.definition.generatedFrom?.formula !== undefined;
}

/**
 * For each field that a formula has a part in, the fields that its value would give away. A
 * transform of a plain field has none: it may be meant as the public form of a hidden one.
 */
export function revealedFields(resource: Resource): Map<Field, Field[]> {
  const revealed = new Map<Field, Field[]>();
  for (const field of resource.generated) {
    const sources = sourcesOf(resource, field);
    if (!hasFormula(field) && !sources.some((source) => revealed.has(source))) continue;
    const all = sources.flatMap((source) => [source, ...(revealed.get(source) ?? [])]);
    revealed.set(field, [...new Set(all)]);
  }
  return revealed;
}

/** A generated field's value in `row`. `copy` numbers a slug whose plain form is taken. */
export function generatedValue(
  resource: Resource,
  field: Field,
  row: Row,
  copy?: number,
): Json | Problem {
  const generation = field.definition.generatedFrom;
  if (!generation) return null;
  if (generation.formula === undefined) {
    return generate(generation, row[generation.sourceField] ?? null, copy);
  }
  const formula =
    formulas.get(field) ?? compileFormula(generation.formula, field.type, resource.fieldsByName);
  formulas.set(field, formula);
  return formula(row);
}
