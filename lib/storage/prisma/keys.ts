import { own } from '../../core/json/value';
import type { IdType } from '../../core/schema/definition';
import { StartupError } from '../../platform/config/startup-error';
import { attribute, type Block, mainArgument, namesIn, type SchemaField } from './schema';

export type PrimaryKey = string | Record<string, string> | undefined;

/** The columns that tell a model's records apart. */
export interface ModelKey {
  parts: SchemaField[];
  /** Present when the one column is the `id` itself. Otherwise the `id` is made from the parts. */
  idType?: IdType;
}

export const mistake = (message: string): Error => new StartupError(`prismaAdapter: ${message}`);

/** The sets of fields that are unique in the whole table, with the primary key first. */
export function uniqueSetsOf(model: Block): SchemaField[][] {
  return ['id', 'unique'].flatMap((kind) => [
    ...model.fields
      .filter((field) =>
        field.attributes.some(({ name, args }) => name === kind && !args.has('where')),
      )
      .map((field) => [field]),
    ...model.attributes
      .filter(({ name, args }) => name === kind && !args.has('where'))
      .map((call) => namesIn(mainArgument(call, 'fields')))
      .map((names) =>
        names.flatMap((name) => model.fields.find((each) => each.name === name) ?? []),
      ),
  ]);
}

export const isUniqueIn = (model: Block, field: SchemaField): boolean =>
  uniqueSetsOf(model).some((set) => set.length === 1 && set[0] === field);

/** One name for all models applies to those that have such a field. */
function chosenKey(model: Block, primaryKey: PrimaryKey): SchemaField | undefined {
  const name = typeof primaryKey === 'object' ? own(primaryKey, model.name) : primaryKey;
  const chosen = model.fields.find((field) => field.name === name);
  if (!chosen && (name === undefined || typeof primaryKey === 'string')) return undefined;
  if (chosen && (model.kind === 'view' || (!chosen.isOptional && isUniqueIn(model, chosen))))
    return chosen;
  throw mistake(`the primaryKey of ${model.name}, "${name}", must be a required, unique field.`);
}

function idTypeOf(key: SchemaField): IdType | undefined {
  if (key.isOptional) return undefined;
  if (key.type === 'String') return attribute(key, 'db.Uuid') ? 'uuid' : 'string';
  return key.type === 'Int' || key.type === 'BigInt' ? 'integer' : undefined;
}

/** `usable` are the fields that hold single values and may be shown. Null if no key is among them. */
export function keyOf(
  model: Block,
  usable: SchemaField[],
  primaryKey: PrimaryKey,
): ModelKey | null {
  const isView = model.kind === 'view';
  const named = isView ? usable.find(({ name }) => name === 'id') : undefined;
  const only =
    chosenKey(model, primaryKey) ?? model.fields.find((each) => attribute(each, 'id')) ?? named;
  if (only) return { parts: [only], idType: idTypeOf(only) };

  const fits = (part: SchemaField): boolean =>
    usable.includes(part) && (isView || !part.isOptional);
  // A view need not declare a key, and then only all its values tell its rows apart.
  const parts = uniqueSetsOf(model).find((set) => set.every(fits)) ?? (isView ? usable : []);
  return parts.length > 0 ? { parts } : null;
}
