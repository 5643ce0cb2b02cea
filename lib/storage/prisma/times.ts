import { isFilledIn } from './fields';
import { attribute, type SchemaField } from './schema';

const createdName = /^created_?at$/i;
const otherCreatedNames =
  /^((created|inserted|creation|create)_?(at|on|date|time)?|date_?created)$/i;

export interface TimeColumns {
  /** By the name of the system field. */
  columns: Map<string, SchemaField>;
  /** Those that stay fields of their own too, so that a null can be told from a time. */
  alsoFields: SchemaField[];
}

/** The columns that are a model's `created_at` and `updated_at`. */
export function timeColumns(fields: SchemaField[]): TimeColumns {
  const all = fields.filter(({ type, isList }) => type === 'DateTime' && !isList);
  const times = [
    ...all.filter((each) => !each.isOptional),
    ...all.filter((each) => each.isOptional),
  ];
  const isStamped = (each: SchemaField): boolean => attribute(each, 'updatedAt') !== undefined;
  const updatedAmong = (some: SchemaField[]): SchemaField | undefined =>
    some.find(isStamped) ?? some.find(({ name }) => /^updated_?at$/i.test(name));

  const updated = updatedAmong(times.filter((each) => !each.isOptional)) ?? updatedAmong(times);
  const named = times.find(({ name }) => createdName.test(name));
  const created =
    named ??
    times.find((each) => otherCreatedNames.test(each.name) && isFilledIn(each) && each !== updated);
  const columns = new Map<string, SchemaField>();
  if (created) columns.set('created_at', created);
  if (updated) columns.set('updated_at', updated);
  const alsoFields = [...columns.values()].filter(
    (each) => each.isOptional || (each === created && !named),
  );
  return { columns, alsoFields };
}
