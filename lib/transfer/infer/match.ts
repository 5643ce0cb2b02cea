import { quote, validationFailed } from '../../errors';
import { didYouMean } from '../../query/problem';
import type { Field, Resource } from '../../schema/model';
import { sameName } from '../../schema/names';
import { holdsTimes, type Mapping } from './definition';
import type { Destination } from './destination';
import type { Column } from './profile';
import { displayNameOf, validName } from './words';

function fieldsFor(column: Column, resource: Resource, isKey: boolean): Field[] {
  const { fields } = resource;
  const shown = displayNameOf(column.name, '');
  const renamed = shown && fields.find(({ definition }) => definition.displayName === shown);
  const respelled = fields.find(({ name }) => sameName(name, validName(column.name, 'field')));
  const exact = resource.fieldsByName.get(column.name);
  const field = exact ?? (renamed || respelled);
  if (!field) return column.keys ? [resource.id] : [];

  // An earlier import kept this column apart, because the system field could not hold it.
  const system = [exact, respelled].find((each) => each?.system);
  if (!system || !renamed) return [field];
  return (system === resource.id ? isKey : holdsTimes(column)) ? [system, renamed] : [renamed];
}

/**
 * Finds each column's field in a resource that exists. `inputs` are the names, such as `password`,
 * that its writes take besides its fields.
 */
export function matchColumns(
  { table, key }: Destination,
  resource: Resource,
  inputs: string[],
): Mapping {
  const mapping: Mapping = [];
  const refuse = (column: Column, rule: string, problem: string): Error => {
    const message = `Table ${quote(table.name)}, column ${quote(column.name)}: ${problem}`;
    return validationFailed([{ field: column.name.slice(0, 200), rule, message }]);
  };
  for (const column of table.columns.values()) {
    const names = fieldsFor(column, resource, column === key).map(({ name }) => name);
    const isPassedOn = inputs.includes(column.name) || resource.relations.has(column.name);
    if (names.length === 0 && isPassedOn) names.push(column.name);
    if (names.length === 0) {
      const hint = didYouMean(column.name, [...resource.fieldsByName.keys()]);
      throw refuse(column, 'unknown', `${resource.name} has no such field.${hint}`);
    }
    for (const name of names) {
      const [rival] = mapping.find(([, field]) => field === name) ?? [];
      if (rival !== undefined) {
        throw refuse(column, 'conflict', `the column ${quote(rival)} already fills ${name}.`);
      }
      mapping.push([column.name, name]);
    }
  }
  return mapping;
}
