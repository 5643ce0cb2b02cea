import { type Draft, draftOf, fieldsOf } from '../models/compile/draft';
import { defineModel, defineSchema, isModel, type Model } from '../models/define';
import { attributed, mistakeIn } from '../models/mistake';
import { sameName } from '../../core/schema/names';
import type { Plugin, SchemaExtension, SchemaExtensionContext } from './define';
import { sourceOf } from './find';

/** A plain object counts as being in Datrix's shape. */
export function asModel(source: string, value: unknown): Model {
  if (isModel(value)) return value;
  if (typeof value !== 'object' || value === null || !('name' in value && 'fields' in value)) {
    throw mistakeIn(
      source,
      'a schema must come from defineModel or defineSchema, or have a name and fields.',
    );
  }
  // Compiling checks the rest.
  return defineSchema(value as Parameters<typeof defineSchema>[0]) as Model;
}

function expressionOf(pattern: RegExp | string): RegExp {
  if (typeof pattern !== 'string') return pattern;
  return new RegExp(`^${pattern.replace(/[^\w*]/g, '\\$&').replaceAll('*', '.*')}$`, 'i');
}

function extensionContext(drafts: Draft[]): SchemaExtensionContext {
  const schemas = drafts.flatMap(({ model, fields }) =>
    fields?.size ? { ...model, fields: Object.fromEntries(fields) } : [],
  );
  const extendWhere: SchemaExtensionContext['extendWhere'] = (predicate, modifier) =>
    schemas.filter(predicate).map((schema) => ({ ...modifier(schema), targetSchema: schema.name }));
  return {
    schemas,
    extendWhere,
    extendAll: (modifier) => extendWhere(() => true, modifier),
    extendByPattern: (pattern, modifier) =>
      extendWhere(({ name }) => name.search(expressionOf(pattern)) >= 0, modifier),
  };
}

function extend(source: string, drafts: Draft[], extension: SchemaExtension): void {
  const { targetSchema: name, removeFields = [], modifyFields = {}, indexes } = extension;
  if (typeof name !== 'string') throw mistakeIn(source, 'each extension needs targetSchema.');
  const added = fieldsOf(source, extension.fields ?? {});
  const touched = [...removeFields, ...Object.keys(modifyFields)];
  const target = drafts.find(({ model, fields }) => fields && sameName(model.name, name));
  if (!target?.fields) {
    if (touched.length > 0) {
      throw mistakeIn(source, `${name} is not a model in code, so fields can only be added to it.`);
    }
    drafts.push({ source, model: defineModel({ name, indexes }), fields: null, added });
    return;
  }

  const { fields, model } = target;
  const missing = touched.find((field) => !fields.has(field));
  if (missing) throw mistakeIn(source, `${name} has no field "${missing}" to change or remove.`);
  const changed = Object.entries(modifyFields).map(([key, change]) => [
    key,
    { ...fields.get(key), ...change },
  ]);
  for (const [key, field] of fieldsOf(source, Object.fromEntries(changed))) fields.set(key, field);
  for (const key of removeFields) fields.delete(key);
  for (const [key, field] of added) {
    if (fields.has(key)) {
      throw mistakeIn(
        source,
        `${name} has a field "${key}" already, in ${target.source}. Use modifyFields to change it.`,
      );
    }
    fields.set(key, field);
  }
  if (indexes) target.model = { ...model, indexes: [...(model.indexes ?? []), ...indexes] };
}

/** The project's models and the plugins' own, with every plugin's extensions. */
export async function withPluginSchemas(own: Draft[], plugins: Plugin[]): Promise<Draft[]> {
  const drafts = [...own];
  async function forEachPlugin(
    work: (plugin: Plugin, source: string) => Promise<void>,
  ): Promise<void> {
    for (const plugin of plugins) {
      await work(plugin, sourceOf(plugin)).catch((error: unknown) => {
        throw attributed(sourceOf(plugin), error);
      });
    }
  }
  await forEachPlugin(async (plugin, source) => {
    const schemas = (await (plugin.getSchemas ?? plugin.provideSchemas)?.call(plugin)) ?? [];
    drafts.push(...schemas.map((schema) => draftOf(source, asModel(source, schema))));
  });
  await forEachPlugin(async (plugin, source) => {
    const extensions = (await plugin.extendSchemas?.(extensionContext(drafts))) ?? [];
    for (const extension of extensions) extend(source, drafts, extension);
  });
  return drafts;
}
