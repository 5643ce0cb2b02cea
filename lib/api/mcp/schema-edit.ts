import { z } from 'zod';
import { quote, SnaplineError } from '../../core/errors';
import { own, sameJson } from '../../core/json/value';
import { didYouMean } from '../../core/query/problem';
import type { Definition, FieldDefinition } from '../../core/schema/definition';
import { parseResolutions } from '../../core/schema/diff/resolutions';
import { fieldTypeNames } from '../../core/schema/fields';
import { formulaFunctions } from '../../core/schema/formula/functions';
import { identify } from '../../core/schema/identify';
import { newUid } from '../../core/schema/names';
import { parseDefinition } from '../../core/schema/parse';
import type { Propose } from '../../features/schema-changes/migrator';
import { proposeDeletion, proposeUpdate } from '../../features/schema-changes/proposal';
import { findRemoval } from '../../features/schema-changes/removals';
import { proposeRestore } from '../../features/schema-changes/restore';
import { anyObject } from './tool';

/** A change is given as edits and not as a whole definition, from which a model could drop a part. */
export const schemaEdit = z.strictObject({
  action: z.enum(['create', 'update', 'delete', 'restore']),
  resource: z.string().describe('The name of the resource to create, update or delete.'),
  addFields: z
    .array(anyObject)
    .optional()
    .describe(
      `For create and update. A field is {"name", "type"}, where type is one of ${fieldTypeNames.join(', ')}. ` +
        'It can also have required, unique, sortable, searchable, defaultValue, description, and validations: [{"rule": "minValue", "value": 0}]. ' +
        'An enum needs "enumValues": ["a", "b"], and an array "items": {"type": "string"}. Use decimal for money. ' +
        'A relation is {"name": "author_id", "type": "relation", "relations": {"resource": "authors", "type": "many-to-one"}}, or one-to-one or many-to-many. ' +
        `A computed field has "generatedFrom": {"formula": "price * qty"}, with & to join text and the functions ${formulaFunctions.map(({ name }) => name).join(', ')}. ` +
        'A figure about related records has "rollup": {"relation": "orders", "function": "sum", "field": "total", "where": {"paid": true}}, with count, sum, avg, min or max. Its type is that of "field", or number for a count. ' +
        'Do not add id, created_at or updated_at.',
    ),
  changeFields: z
    .record(z.string(), anyObject)
    .optional()
    .describe(
      'For update: the properties to set, by present field name. null removes a property, and a new "name" renames and keeps the values: {"title": {"name": "heading", "required": true}}.',
    ),
  removeFields: z.array(z.string()).optional().describe('For update: names of fields to remove.'),
  options: anyObject
    .optional()
    .describe(
      'For create and update: properties of the resource, such as name, description, displayField, idType ("uuid" or "integer"), softDelete, indexes, and access: {"read": "public"}. null removes one.',
    ),
  resolutions: z
    .array(anyObject)
    .optional()
    .describe(
      'What to do with records that block the plan: {"field", "action": "replace", "value"}, {"field", "action": "map", "from", "to"}, or {"field", "action": "keep"} to excuse them from a new rule.',
    ),
  removal: z
    .string()
    .optional()
    .describe('For restore: the id from the "undo" of an earlier change.'),
});

export type SchemaEdit = z.output<typeof schemaEdit>;

const takes: Record<SchemaEdit['action'], string[]> = {
  create: ['addFields', 'options'],
  update: ['addFields', 'changeFields', 'removeFields', 'options', 'resolutions'],
  delete: [],
  restore: ['removal', 'resolutions'],
};

const invalid = (message: string): Error => new SnaplineError('INVALID_BODY', message);

function patched(target: object, patch: object = {}): object {
  const members = Object.entries({ ...target, ...patch });
  return Object.fromEntries(members.filter(([, value]) => value !== null));
}

function edited(stored: Definition, edit: SchemaEdit): object {
  const { addFields = [], changeFields = {}, removeFields = [], options } = edit;
  const names = stored.fields.map(({ name }) => name);
  const stray = [...Object.keys(changeFields), ...removeFields].find(
    (name) => !names.includes(name),
  );
  if (stray !== undefined) {
    throw invalid(
      `${stored.name} has no field ${quote(stray)} that can be changed.${didYouMean(stray, names)}`,
    );
  }
  const kept = stored.fields
    .filter(({ name }) => !removeFields.includes(name))
    .map((field) => ({ ...patched(field, own(changeFields, field.name)), uid: field.uid }));
  const added = addFields.map((field) => ({ ...field, uid: newUid() }));
  return { ...patched(stored, options), fields: [...kept, ...added] };
}

export function proposalOf(edit: SchemaEdit, retention: number): Propose {
  const { action, resource: name, ...parts } = edit;
  const stray = Object.keys(parts).find((part) => !takes[action].includes(part));
  if (stray) throw invalid(`The action "${action}" does not take "${stray}".`);
  if (edit.options && 'fields' in edit.options) {
    throw invalid('Give fields in addFields, changeFields or removeFields, and not in options.');
  }
  const resolutions = parseResolutions(edit.resolutions);
  return async (catalog, tables) => {
    if (action === 'delete') return proposeDeletion(catalog, name);
    if (action === 'restore') {
      const removal = await findRemoval(tables, edit.removal ?? '', retention);
      return proposeRestore(catalog, removal, { resolutions });
    }
    if (action === 'create') {
      const input = { ...patched({ name }, edit.options), fields: edit.addFields ?? [] };
      return { definitions: [identify(parseDefinition(input))] };
    }
    const input = parseDefinition(edited(catalog.resourceNamed(name).definition, edit));
    return proposeUpdate(catalog, name, input, resolutions);
  };
}

/** The members to set on `now` to make it `then`, or undefined if there are none. */
function patchBack(then: object, now: object): Record<string, unknown> | undefined {
  const [old, present] = [new Map(Object.entries(then)), new Map(Object.entries(now))];
  const names = [...new Set([...old.keys(), ...present.keys()])];
  const differing = names.filter((name) => !sameJson(old.get(name), present.get(name)));
  if (differing.length === 0) return undefined;
  return Object.fromEntries(differing.map((name) => [name, old.get(name) ?? null]));
}

/** The update that leads back, but for removed fields, which are restored. Null if none is needed. */
export function inverseEdit(then: Definition, now: Definition): SchemaEdit | null {
  const was = ({ uid }: FieldDefinition): FieldDefinition | undefined =>
    then.fields.find((field) => field.uid === uid);
  const added = now.fields.filter((field) => !was(field)).map(({ name }) => name);
  const changes = now.fields.flatMap((field) => {
    const patch = patchBack(was(field) ?? field, field);
    return patch ? [[field.name, patch] as const] : [];
  });
  const bare = { fields: null, version: null };
  const options = patchBack({ ...then, ...bare }, { ...now, ...bare });
  if (added.length + changes.length === 0 && !options) return null;
  return {
    ...{ action: 'update', resource: now.name, options },
    removeFields: added.length > 0 ? added : undefined,
    changeFields: changes.length > 0 ? Object.fromEntries(changes) : undefined,
  };
}
