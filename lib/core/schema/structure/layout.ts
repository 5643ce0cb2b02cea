import type { BlockDefinition, FieldInput, ValueOptions } from '../definition';

export const deepestStructure = 5;
export const mostInnerFields = 100;
export const mostKinds = 100;
/** In all the lists of one field's value together. */
export const mostItems = 5_000;

/**
 * The kinds of object that a value holds, as a definition says them. An object, and a list of
 * objects, have one kind without a name. Empty for any other value.
 */
export function kindsOf({ blocks, fields, items }: ValueOptions): BlockDefinition[] {
  const own = fields ?? items?.fields;
  return blocks ?? (own ? [{ uid: '', name: '', fields: own }] : []);
}

/** The same options with each kind changed. */
export function mapKinds<Options extends ValueOptions>(
  options: Options,
  change: (kind: BlockDefinition) => BlockDefinition,
): Options {
  const kinds = kindsOf(options).map(change);
  const fields = kinds[0]?.fields;
  if (!fields) return options;
  if (options.blocks) return { ...options, blocks: kinds };
  if (options.fields || !options.items) return { ...options, fields };
  return { ...options, items: { ...options.items, fields } };
}

/** The same options with each inner field changed, at every depth. */
export function mapInnerFields<Options extends ValueOptions>(
  options: Options,
  change: (field: FieldInput) => FieldInput,
): Options {
  return mapKinds(options, (kind) => ({
    ...kind,
    fields: kind.fields.map((field) => change(mapInnerFields(field, change))),
  }));
}

/** Every inner field, at every depth. */
export function innerFieldsOf(options: ValueOptions): FieldInput[] {
  return kindsOf(options)
    .flatMap(({ fields }) => fields)
    .flatMap((field) => [field, ...innerFieldsOf(field)]);
}

/** The path of every field and kind, at every depth: `sections`, `sections.hero`, `sections.hero.title`. */
export function pathsIn(fields: FieldInput[], above = ''): string[] {
  return fields.flatMap((field) => {
    const own = pathOf(above, field.name);
    const kinds = kindsOf(field).map((kind) => ({ ...kind, path: pathOf(own, kind.name) }));
    return [
      ...new Set([own, ...kinds.flatMap(({ path, fields }) => [path, ...pathsIn(fields, path)])]),
    ];
  });
}

/** Joins the parts of a path, of which a kind without a name is none. */
export function pathOf(...parts: (string | number)[]): string {
  return parts.filter((part) => part !== '').join('.');
}
