import { quote } from '../../../core/errors';
import { didYouMean } from '../../../core/query/problem';
import type { View } from '../../../core/query/view';
import type { Context } from '../../../records';
import { isDerivedMember } from '../../../records/write/body';
import type { Field, Resource } from '../../../core/schema/model';
import { sameName } from '../../../core/schema/names';
import type { CellFormat } from '../cells/convert';
import { type ImportDetail, placeLabel } from '../source';
import { holdsTimes, type Mapping } from './definition';
import type { Destination } from './destination';
import type { Column } from './profile';
import { displayNameOf, validName, wordsOf } from './words';

function fieldsFor(column: Column, resource: Resource, isKey: boolean): Field[] {
  const { fields } = resource;
  if (column.choice.field) return fields.filter(({ name }) => name === column.choice.field);
  const shown = displayNameOf(column.name, '');
  const renamed = shown && fields.find(({ definition }) => definition.displayName === shown);
  const respelled = fields.find(({ name }) => sameName(name, validName(column.name, 'field')));
  const exact = resource.fieldsByName.get(column.name);
  const field = exact ?? (renamed || respelled);
  if (!field) {
    const letters = column.words.join('');
    const alike = fields.filter(({ name }) => wordsOf(name).join('') === letters);
    if (alike.length === 1) return alike;
    return column.keys ? [resource.id] : [];
  }

  // An earlier import kept this column apart, because the system field could not hold it.
  const system = [exact, respelled].find((each) => each?.system);
  if (!system || !renamed) return [field];
  return (system === resource.id ? isKey : holdsTimes(column)) ? [system, renamed] : [renamed];
}

/** How to read the cells of a column, so that its field takes them. */
export function cellFormatFor(column: Column, resource: Resource): CellFormat {
  const field = fieldsFor(column, resource, false).at(-1);
  if (!field) return resource.relations.has(column.name) ? 'json' : 'text';
  return field.relation?.many ? 'keys' : field.type.cell;
}

/** Finds each column's field in a resource that exists. */
export function matchColumns(
  { rules }: Context,
  view: View | null,
  { table, key }: Destination,
  resource: Resource,
): { mapping: Mapping; unmatched: ImportDetail[] } {
  // Writes may take names besides the fields, such as `password`.
  const inputs = rules.get(resource.uid)?.inputs ?? [];
  const readable = resource.fields.filter((field) => view?.field(field));
  const mapping: Mapping = [];
  const unmatched: ImportDetail[] = [];
  const refuse = ({ name }: Column, rule: string, problem: string): void => {
    const place = { table: table.name, column: name };
    const message = `${placeLabel(place)}: ${problem}`;
    unmatched.push({ field: name.slice(0, 200), rule, message, ...place });
  };
  for (const column of table.columns.values()) {
    const wanted = column.choice.field ?? column.name;
    const names = fieldsFor(column, resource, column === key).map(({ name }) => name);
    const isPassedOn =
      inputs.includes(wanted) ||
      resource.relations.has(wanted) ||
      isDerivedMember(resource, wanted);
    if (names.length === 0 && isPassedOn) names.push(wanted);
    if (names.length === 0) {
      const hint = didYouMean(
        wanted,
        readable.map(({ name }) => name),
      );
      refuse(column, 'unknown', `${resource.name} has no such field.${hint}`);
    }
    for (const name of names) {
      const [rival] = mapping.find(([, field]) => field === name) ?? [];
      if (rival === undefined) mapping.push([column.name, name]);
      else refuse(column, 'conflict', `the column ${quote(rival)} already fills ${name}.`);
    }
  }
  return { mapping, unmatched };
}
