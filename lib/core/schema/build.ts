import type { ReportFor } from './check/report';
import type { Definition, FieldDefinition, FieldInput, ValueOptions } from './definition';
import { statusDefinition } from './drafts';
import { fieldTypes } from './fields';
import type { FieldType } from './fields/field-type';
import { idKinds } from './fields/id';
import type { Field, Resource, Schema, Structure } from './model';
import { connectRelations } from './relations';
import { checkStructure } from './structure/check-value';
import { kindsOf } from './structure/layout';
import { connectReferences } from './structure/references';
import { sourceNames } from './sources';
import { connectTenants } from './tenants/connect';
import { compileValueCheck, type ValueCheck } from './value';
import { connectTranslations, fieldsInEveryLanguage } from './locales/translations';

/** A definition that is only being checked may have inner fields without uids. */
function buildStructure(options: ValueOptions, type: FieldType): Structure | undefined {
  const inner = (field: FieldInput): Field =>
    buildField({ ...field, uid: field.uid ?? field.name }, false, fieldTypes[field.type]);
  const kinds = kindsOf(options).map((kind) => ({
    ...kind,
    uid: kind.uid ?? kind.name,
    fields: kind.fields.map(inner),
  }));
  if (kinds.length === 0) return undefined;
  return { list: type.list === true, tagged: options.blocks !== undefined, kinds };
}

function buildField(definition: FieldDefinition, system: boolean, type: FieldType): Field {
  let compiled: ValueCheck | undefined;
  const structure = buildStructure(definition, type);
  const field: Field = {
    uid: definition.uid,
    name: definition.name,
    definition,
    system,
    storage: 'column',
    type,
    options: definition,
    // Compiled on first use: by then a relation field has its key's type.
    check: structure
      ? (input, incomplete) => checkStructure(field, structure, input, incomplete)
      : (input) => (compiled ??= compileValueCheck(field.options, field.type))(input),
    relation: null,
    structure,
  };
  return field;
}

function systemField(
  name: string,
  type: ValueOptions['type'],
  fieldType = fieldTypes[type],
): Field {
  return buildField({ uid: name, name, type }, true, fieldType);
}

function generationOrder(fieldsByName: Map<string, Field>): Field[] {
  const ordered = new Set<Field>();
  const visit = (field: Field | undefined): void => {
    if (!field?.definition.generatedFrom || ordered.has(field)) return;
    for (const source of sourceNames(field.definition)) visit(fieldsByName.get(source));
    ordered.add(field);
  };
  fieldsByName.forEach(visit);
  return [...ordered];
}

function buildResource(definition: Definition): Resource {
  const idKind = idKinds[definition.idType];
  const id = systemField('id', idKind.looksLike, idKind.type);
  const createdAt = systemField('created_at', 'datetime');
  const updatedAt = systemField('updated_at', 'datetime');
  const own = fieldsInEveryLanguage(definition).map((field) =>
    buildField(field, false, fieldTypes[field.type]),
  );
  const rollups = own.filter((field) => field.definition.rollup);
  const fields = [id, ...own.filter((field) => !field.definition.rollup), createdAt, updatedAt];
  const fieldsByName = new Map(fields.map((field) => [field.name, field]));
  const status = definition.drafts ? buildField(statusDefinition, true, fieldTypes.enum) : null;
  if (status) fieldsByName.set(status.name, status);
  return {
    uid: definition.uid,
    name: definition.name,
    definition,
    id,
    createdAt,
    updatedAt,
    status,
    fields,
    fieldsByName,
    rollups: new Map(rollups.map((field) => [field.name, field])),
    generated: generationOrder(fieldsByName),
    relations: new Map(),
    incoming: [],
    references: [],
    referrers: [],
    looseReferences: [],
    tenancy: null,
  };
}

/** Resolves definitions that `checkDefinitions` accepts. */
export function buildSchema(definitions: Definition[], reportFor?: ReportFor): Schema {
  const resources = definitions.map(buildResource);
  const byName = new Map(resources.map((resource) => [resource.name.toLowerCase(), resource]));
  const byUid = new Map(resources.map((resource) => [resource.uid, resource]));
  const schema: Schema = {
    resources,
    find: (name) => byName.get(name.toLowerCase()),
    byUid: (uid) => byUid.get(uid),
  };
  resources.forEach(connectTranslations);
  connectRelations(schema);
  connectReferences(schema);
  connectTenants(schema, reportFor ?? (() => () => undefined));
  return schema;
}
