import type { SchemaObject } from 'openapi3-ts/oas31';
import { statuses } from '../../core/schema/drafts';
import type { Capabilities } from '../capabilities';
import type { Relation } from '../../core/schema/model';
import { anyObject, asText, listOf, named, orNull, type Schema, whole } from './parts';
import { valueSchema } from './values';

/** Gives the schema of a relation's records. */
export type Related = (relation: Relation) => Schema;

export function relatedAmong(allCapabilities: Capabilities[], abridged: boolean): Related {
  const types = new Map(allCapabilities.map(({ resource, names }) => [resource, names.types]));
  return ({ target }) => {
    const names = types.get(target);
    // Swagger UI writes out every path through schemas that refer to each other.
    return names && !abridged ? named(names.partial) : { ...anyObject, title: names?.record };
  };
}

function recordProperties(
  { readable, relations }: Capabilities,
  related: Related,
): Map<string, Schema> {
  const properties = new Map<string, Schema>();
  for (const { field, nullable } of readable) {
    const schema = valueSchema(field, 'read');
    properties.set(field.name, nullable ? orNull(schema) : schema);
  }
  for (const relation of relations) {
    const records = relation.many ? listOf(related(relation)) : orNull(related(relation));
    const keys = properties.get(relation.name);
    properties.set(
      relation.name,
      keys
        ? { anyOf: [keys, records], description: 'Populating it puts records in place of keys.' }
        : { ...records, description: 'When it is populated.' },
    );
  }
  const counts = relations.filter(({ many }) => many).map(({ name }) => [name, orNull(whole)]);
  if (counts.length > 0) {
    const description = 'When `_counts` asks for it.';
    properties.set('_counts', {
      type: 'object',
      description,
      properties: Object.fromEntries(counts),
    });
  }
  return properties;
}

/** The schemas of a resource's answers, by name. */
export function recordSchemas(capabilities: Capabilities, related: Related): [string, Schema][] {
  const { resource, names, readable, writesBlindly } = capabilities;
  const { types } = names;
  const properties = Object.fromEntries(recordProperties(capabilities, related));
  if (capabilities.drafts)
    properties._status = { type: 'string', enum: [...statuses], description: 'With `_draft`.' };
  const sure = readable.filter(({ field, always }) => field.system || (always && !writesBlindly));
  const complete: SchemaObject = {
    type: 'object',
    description: asText(resource.definition.description),
    properties,
    required: sure.map(({ field }) => field.name),
  };
  const description = `A record of ${resource.name}. With \`fields\`, it has only those.`;
  return [
    [types.record, complete],
    [types.partial, { type: 'object', description, properties }],
  ];
}
