import type { Field, Resource, Row } from './model';
import { generatedValue, isMadeOnce } from './sources';

/**
 * The fields that are made once, and still hold what was made for `row`, numbered or not. Until a record
 * is first published they follow their sources, so that a half-typed title does not fix its address.
 */
export function provisionalFields(resource: Resource, row: Row): Field[] {
  return resource.generated.filter((field) => {
    if (!isMadeOnce(field.definition)) return false;
    const value = row[field.name];
    const numbers = String(value).match(/(?<=-)\d+/g) ?? [];
    return [1, ...numbers.map(Number)].some(
      (copy) => generatedValue(resource, field, row, copy) === value,
    );
  });
}
