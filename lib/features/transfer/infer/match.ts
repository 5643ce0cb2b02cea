import { quote } from '../../../core/errors';
import { didYouMean } from '../../../core/query/problem';
import type { View } from '../../../core/query/view';
import type { Context } from '../../../records';
import { isDerivedMember } from '../../../records/write/body';
import type { FieldInput } from '../../../core/schema/definition';
import { fieldTypes } from '../../../core/schema/fields';
import type { Field, Resource } from '../../../core/schema/model';
import type { CellFormat } from '../../../core/cells/convert';
import type { ImportOptions } from '../options';
import { type ImportDetail, placeLabel, type Warn } from '../source';
import { warnOfCutTimes } from './advice';
import { holdsTimes, type Mapping } from './definition';
import type { Destination } from './destination';
import { idTypeFor } from './kinds';
import { type Labelled, labelledAs, spelledAs } from './labels';
import { overflowMembers } from './overflow';
import type { Column } from './profile';

/** Signs that give a header another meaning: `Growth %` is not `Growth`. */
const tellingSign = /[%#+<>=±\p{Sc}]/u;

function fieldsFor(column: Column, resource: Resource, isKey: boolean): Field[] {
  const { fields } = resource;
  if (column.choice.field) return fields.filter(({ name }) => name === column.choice.field);
  // It says whether a row is a draft, even beside a field named `status`.
  if (column.name === resource.status?.name) return [];
  const fieldOf = (found?: Labelled): Field | undefined =>
    found && resource.fieldsByName.get(found.name);
  const exact = resource.fieldsByName.get(column.name);
  if (exact && !exact.system) return [exact];
  const definitions = fields.map(({ name, definition: { displayName, description } }) => ({
    name,
    displayName,
    description,
  }));
  const renamed = fieldOf(
    labelledAs(column.name, definitions) ?? labelledAs(column.label ?? '', definitions),
  );
  const rivals: Labelled[] = renamed ? fields.filter(({ system }) => system) : definitions;
  const respelled = fieldOf(spelledAs(column.name, rivals, 'field'));
  const field = exact ?? renamed ?? respelled;
  if (!field) return column.keys ? [resource.id] : [];

  // An earlier import kept this column apart, because the system field could not hold it.
  const system = [exact, respelled].find((each) => each?.system);
  if (!system || !renamed) return [field];
  const { idType } = resource.definition;
  const holdsIds = isKey && (idType === 'string' || idTypeFor(column.kinds) === idType);
  return (system === resource.id ? holdsIds : holdsTimes(column)) ? [system, renamed] : [renamed];
}

/** Where an earlier import put a column for which the rows had no room. */
function overflowFor(
  { name, choice }: Column,
  { fields }: Resource,
): [Field, FieldInput] | undefined {
  for (const field of choice.field ? [] : fields) {
    const members = overflowMembers(field.definition);
    const member = members.find((each) => each.name === name) ?? labelledAs(name, members);
    if (member) return [field, member];
  }
  return undefined;
}

/** How to read a column's cells, so that its field takes them. Null when it has no field. */
export function cellFormatFor(column: Column, resource: Resource): CellFormat | null {
  const [, member] = overflowFor(column, resource) ?? [];
  if (member) return fieldTypes[member.type].cell;
  const field = fieldsFor(column, resource, false).at(-1);
  if (!field) return resource.relations.has(column.name) ? 'json' : null;
  if (field.relation?.many) return 'keys';
  return field.type.list ? 'list' : field.type.cell;
}

/** Finds each column's field in a resource that exists. */
export function matchColumns(
  { rules }: Context,
  view: View | null,
  { table, key }: Destination,
  resource: Resource,
  { mode, warn }: Pick<ImportOptions, 'mode'> & { warn: Warn },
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
    const [outer, member] = overflowFor(column, resource) ?? [];
    if (outer && member) {
      mapping.push([column.name, outer.name, member.name]);
      continue;
    }
    const wanted = column.choice.field ?? column.name;
    const fields = fieldsFor(column, resource, column === key);
    const names = fields.map(({ name }) => name);
    const field = fields.at(-1);
    if (field && readable.includes(field)) {
      warnOfCutTimes(table, column, field.definition, warn);
      const label = field.definition.displayName ?? '';
      if (!column.choice.field && tellingSign.test(column.name) && !tellingSign.test(label)) {
        warn(
          `${quote(column.name)} of ${quote(table.name)} was taken to be the field ${field.name}.`,
        );
      }
    }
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
  for (const { name, definition } of mode === 'upsert' ? resource.fields : []) {
    const given = mapping.filter(([, field, member]) => field === name && member);
    const column = table.columns.get(given[0]?.[0] ?? '');
    if (!column || given.length === overflowMembers(definition).length) continue;
    refuse(
      column,
      'conflict',
      `it is one of the columns in ${name}, and an upsert needs all of those.`,
    );
  }
  return { mapping, unmatched };
}
