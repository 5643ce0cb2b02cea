import { displayFieldOf } from '@/lib/core/schema/display';
import type { Field, Resource } from '@/lib/core/schema/model';
import { fieldLabel } from '../../data/labels';
import { controlsOf } from '../../fields';
import type { Choice } from '../../ui/inputs';

/** A number that it makes sense to add up. */
export function isAmount({ system, relation, definition, type }: Field): boolean {
  return (
    !system && !relation && type.numeric === true && controlsOf(definition.type).numeric === true
  );
}

export function fieldChoices(fields: Field[]): Choice<string>[] {
  return fields.map((field) => ({ value: field.name, label: fieldLabel(field) }));
}

export function sortChoices(fields: Field[]): Choice<string>[] {
  return fieldChoices(fields.filter(({ relation }) => !relation)).flatMap(({ value, label }) => [
    { value, label: `${label}, ascending` },
    { value: `-${value}`, label: `${label}, descending` },
  ]);
}

/** What stands beside a record's name until someone chooses: its first few short values. */
export function briefFields(resource: Resource, fields: Field[], most: number): Field[] {
  const name = displayFieldOf(resource);
  return fields
    .filter((field) => field !== name && !field.system && field.storage !== 'children')
    .filter(({ type, structure }) => !type.unbounded && !type.schemaless && !structure)
    .slice(0, most);
}
