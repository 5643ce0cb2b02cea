import { isPlainObject } from '../../../core/json/value';
import { scalarText } from '../infer/kinds';
import type { SourceRow } from '../source';

export type Member = [name: string, value: unknown];

/** A UUID, or an id that Firebase or a like service made up. */
export const isGeneratedKey = (name: string): boolean =>
  /^(-[\w-]{3,}|[\da-f]{8}(-[\da-f]{4}){3}-[\da-f]{12}|[\da-f]{24,})$/i.test(name) ||
  (/^[A-Za-z\d]{20,}$/.test(name) && (name.match(/[A-Z\d](?=[A-Z\d])/g)?.length ?? 0) > 1);

export const areObjects = (members: Member[]): boolean =>
  members.length > 0 && members.every(([, value]) => isPlainObject(value));

/** Whether several objects have enough names in common to be records of one table. */
export function areAlike(members: Member[]): boolean {
  if (members.length < 2 || !areObjects(members)) return false;
  const names = members.flatMap(([, value]) => Object.keys(value ?? {}));
  return names.length > 0 && new Set(names).size <= names.length * 0.7;
}

/** The key is the id. A record's own, different `id` is kept beside it. */
export function keyedRow(key: string, record: SourceRow): SourceRow {
  const { id, __collections__: nested, ...values } = record;
  const hasNested = nested !== undefined && JSON.stringify(nested) !== '{}';
  const isSame = id === undefined || scalarText(id) === key;
  return {
    id: key,
    ...(!isSame && { [Object.hasOwn(values, 'source_id') ? 'id (own)' : 'source_id']: id }),
    ...values,
    ...(hasNested && { __collections__: nested }),
  };
}

/** Firebase lists records under what they belong to: `messages/<room>/<pushed key>`. */
export function isGroup(value: unknown): value is Record<string, SourceRow> {
  if (!isPlainObject(value)) return false;
  const members = Object.entries(value);
  return areObjects(members) && members.every(([name]) => /^-[\w-]{19}$/.test(name));
}

/** The records of a group, each with the group's key. */
export function groupedRows(key: string, group: Record<string, SourceRow>): SourceRow[] {
  return Object.entries(group).map(([id, record]) => ({
    ...keyedRow(id, record),
    [Object.hasOwn(record, 'group_key') ? 'group_key (outer)' : 'group_key']: key,
  }));
}

export const isTable = (value: unknown): value is SourceRow[] =>
  Array.isArray(value) && value.length > 0 && value.every(isPlainObject);
