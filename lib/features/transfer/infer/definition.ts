import { quote } from '../../../core/errors';
import type {
  DefinitionInput,
  FieldInput,
  IdType,
  RelationOptions,
} from '../../../core/schema/definition';
import { fieldTypes } from '../../../core/schema/fields';
import { isValidName, systemFieldNames } from '../../../core/schema/names';
import { mostInnerFields } from '../../../core/schema/structure/layout';
import type { Warn } from '../source';
import { roomInRow } from '../../../storage/postgres/row-size';
import { adviseOnEnvelope, adviseOnKey, adviseOnTimes, warnOfCutTimes } from './advice';
import type { Destination } from './destination';
import { allAre, idTypeFor, typeFor } from './kinds';
import { labelsFor } from './labels';
import { overflowName } from './overflow';
import type { Column, Table } from './profile';
import { losesLetters, Names, stemOf, validName, wordsOf } from './words';

/**
 * The field that a column fills. A time that is finer than Snapline's fills two.
 * With `member`, the column is that inner field of an object.
 */
export type Mapping = [column: string, field: string, member?: string][];

export interface NewResource {
  definition: DefinitionInput;
  mapping: Mapping;
}

function wantedName({ name, choice }: Column): string {
  const valid = choice.field ?? validName(name, 'field');
  const isLeftOver = !choice.field && systemFieldNames.includes(valid) && losesLetters(name);
  return isLeftOver ? `field_${valid}` : valid;
}

const systemNameOf = (column: Column): string | undefined =>
  systemFieldNames.find((system) => system === wantedName(column).toLowerCase());

export const holdsTimes = ({ kinds }: Column): boolean =>
  kinds.size === 0 || allAre(kinds, 'date', 'datetime', 'fineTime');

function systemMapping({ table, key }: Destination): Map<Column, string> {
  const mapping = new Map<Column, string>(key ? [[key, 'id']] : []);
  const columns = [...table.columns.values()];
  for (const name of ['created_at', 'updated_at']) {
    const alike = columns.filter((each) => systemNameOf(each) === name);
    const column = alike.find((each) => wantedName(each) === name) ?? alike[0];
    if (column && holdsTimes(column)) mapping.set(column, name);
  }
  return mapping;
}

function fieldFor(column: Column, name: string, relations?: RelationOptions): FieldInput {
  const type = relations ? 'relation' : (column.choice.type ?? typeFor(column.kinds));
  const { compare, textual } = fieldTypes[type];
  return {
    name,
    type,
    ...(!column.choice.field && labelsFor(column.label || column.name, name)),
    ...((compare || relations?.type === 'many-to-one') && { sortable: true }),
    ...(textual && { searchable: true }),
    ...(relations && { relations }),
  };
}

function idTypeOf({ choice, kinds }: Column): IdType {
  if (choice.type === undefined) return idTypeFor(kinds);
  return fieldTypes[choice.type].idType ?? 'string';
}

/** A person goes by their name rather than their job title, and an invoice by its id. */
function displayFieldFor(resourceName: string, fields: FieldInput[]): string {
  const own = stemOf(wordsOf(resourceName));
  const patterns = [
    `^(${own}|full|display)?name$`,
    '^(last|family|sur)name$',
    `^(${own})?(title|label|subject|headline)$`,
    '^(username|email)$',
    `^(${own})?(number|code|sku|slug|text|body|description)?$`,
    '(name|title)$',
  ].map((pattern) => new RegExp(pattern));
  const texts = fields.filter(({ searchable }) => searchable);
  const best = patterns.flatMap((pattern) =>
    texts.filter(({ name }) => pattern.test(wordsOf(name).join(''))),
  );
  return (best[0] ?? (fields.length === 1 ? texts[0] : undefined))?.name ?? 'id';
}

function warningsAbout(column: Column, field: FieldInput): string[] {
  const warnings: string[] = [];
  if (systemNameOf(column) === 'id' && column.keys?.hasRepeats()) {
    warnings.push(`has a value more than once, so it is not the key, but the field ${field.name}`);
  } else if (systemNameOf(column)) {
    warnings.push(`cannot be kept exactly as ${systemNameOf(column)}, so it is in ${field.name}`);
  } else if (column.keys && !field.relations) {
    warnings.push('is not the key: it has gaps or repeats, or the table has another');
  }
  const hasValues = (['boolean', 'integer', 'number', 'decimal'] as const).some((kind) =>
    column.kinds.has(kind),
  );
  if (field.searchable && hasValues && !column.choice.type)
    warnings.push('has values of several types, kept as text');
  if (column.nestsLongNumbers && !field.relations) {
    warnings.push('holds numbers too long for JSON fields, kept as strings of their digits');
  }
  return warnings;
}

/** The last columns of a table whose rows are too wide for a field each. Relations stay fields. */
function overflowOf(
  table: Table,
  columns: Column[],
  relations: Map<Column, RelationOptions>,
): Set<Column> {
  const overflow = new Set<Column>();
  if (table.widest <= roomInRow) return overflow;
  // A number may need a gap before it, and the objects need room too.
  const bytesOf = ({ widest, kinds }: Column): number =>
    allAre(kinds, 'string', 'text') ? widest : widest + 7;
  let bytes = columns.reduce((sum, column) => sum + bytesOf(column), 100);
  for (const column of columns.toReversed()) {
    if (bytes <= roomInRow || relations.has(column) || column.choice.field) continue;
    overflow.add(column);
    bytes -= bytesOf(column);
  }
  return overflow;
}

/** The definition for a table that has no resource yet. */
export function propose(
  destination: Destination,
  relations: Map<Column, RelationOptions>,
  warn: Warn,
): NewResource {
  const { table, key, name } = destination;
  const system = systemMapping(destination);
  const columns = [...table.columns.values()].filter(
    (column) => column !== key && (!system.has(column) || column.kinds.has('fineTime')),
  );
  const taken = new Names(systemFieldNames);
  const names = taken.claimAll(
    columns.map((column) => column.name),
    (original) => {
      const column = table.columns.get(original);
      const valid = column ? wantedName(column) : original;
      return systemFieldNames.includes(valid.toLowerCase()) ? `source_${valid}` : valid;
    },
  );

  const mapping: Mapping = [...system].map(([column, field]) => [column.name, field]);
  const overflow = overflowOf(table, columns, relations);
  const fields = columns
    .filter((column) => !overflow.has(column))
    .map((column) => {
      const field = fieldFor(column, names.get(column.name) ?? column.name, relations.get(column));
      mapping.push([column.name, field.name]);
      for (const warning of warningsAbout(column, field)) {
        warn(`${quote(column.name)} of ${quote(table.name)} ${warning}.`);
      }
      if (!system.has(column)) adviseOnTimes(table, column, warn);
      warnOfCutTimes(table, column, field, warn);
      return field;
    });
  const inner = [...overflow].toReversed();
  for (let start = 0; start < inner.length; start += mostInnerFields) {
    const shared = taken.claim(overflowName);
    const members = inner.slice(start, start + mostInnerFields).map((column) => {
      const { sortable, searchable, ...member } = fieldFor(column, names.get(column.name) ?? '');
      mapping.push([column.name, shared, member.name]);
      return member;
    });
    fields.push({ name: shared, type: 'object', fields: members });
    warn(
      `The rows of ${quote(table.name)} are wider than PostgreSQL can store, so ${members.length} columns, from ${quote(inner[start]?.name)} on, are inside the object field ${shared}.`,
    );
  }
  adviseOnKey(
    destination,
    [...relations.values()].some(({ resource }) => resource === name),
    warn,
  );
  adviseOnEnvelope(table, warn);
  if (table.columns.size === 0 && table.rowCount === 0)
    warn(`${quote(table.name)} has no rows, so ${name} has no fields yet.`);

  const wasRespelled = table.choice.resource
    ? validName(table.name, 'table') === name
    : name.startsWith(validName(table.name, 'table')) && !isValidName(table.name);
  const definition: DefinitionInput = {
    name,
    ...(wasRespelled && labelsFor(table.name, name)),
    idType: key ? idTypeOf(key) : 'uuid',
    ...(fields.length > 0 && { displayField: displayFieldFor(name, fields) }),
    fields,
  };
  return { definition, mapping };
}
