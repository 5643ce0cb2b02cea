import { fieldTypeOf } from './fields';
import type { Field, Resource } from './model';

const usualNames = /^(name|title|label|subject|display_?name|full_?name|username)$/i;

/** The field that stands for a record where people see it: `displayField`, or a likely one. */
export function displayFieldOf(resource: Resource): Field {
  const chosen = resource.fieldsByName.get(resource.definition.displayField ?? '');
  const candidates = resource.fields.filter(
    (f) => !f.system && !f.translates && fieldTypeOf(f.definition).namesRecord,
  );
  return chosen ?? candidates.find((f) => usualNames.test(f.name)) ?? candidates[0] ?? resource.id;
}
