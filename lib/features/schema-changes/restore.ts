import type { Catalog } from '../../platform/catalog/catalog';
import type { Removal } from '../../platform/database/generated/client';
import { buildSchema } from '../../core/schema/build';
import type { Definition, FieldDefinition } from '../../core/schema/definition';
import type { Resolution } from '../../core/schema/diff';
import { followField, followNames } from '../../core/schema/diff/follow';
import { fieldOfPath, sameName } from '../../core/schema/names';
import { originalOf } from '../../core/schema/locales/translations';
import { conflict, type Proposal } from './proposal';
import type { Snapshot } from './record';
import { proposeTranslation } from './locales';

export interface RestoreRequest {
  /** Another name, for when the old one has been taken. */
  name?: string;
  resolutions: Resolution[];
}

interface Restoring extends RestoreRequest {
  then: Definition;
  /** Every definition at the time of the removal, and now. */
  before: Definition[];
  present: Definition[];
}

const nameTaken = (what: string): Error =>
  conflict(`There is now another ${what}. Give "name" to restore this one under a new name.`);

function restoredResource({
  then,
  before,
  present,
  name = then.name,
  resolutions,
}: Restoring): Definition {
  if (present.some((other) => sameName(other.name, name)))
    throw nameTaken(`resource named ${name}`);
  const isDropped = (field: FieldDefinition): boolean =>
    resolutions.some((each) => each.action === 'drop' && each.field === field.name);
  const definition = { ...then, name, fields: then.fields.filter((field) => !isDropped(field)) };
  return followNames(definition, { before, after: [...present, definition] });
}

/** The field's labels and access rules are not what a conversion changed, so they stay. */
function reverted(then: FieldDefinition, now: FieldDefinition): FieldDefinition {
  const { name, displayName, description, access } = now;
  const kept = Object.entries({ displayName, description, access }).filter(
    ([, value]) => value !== undefined,
  );
  const { displayName: label, description: text, access: rules, ...rest } = then;
  return { ...rest, ...Object.fromEntries(kept), name };
}

function withRestoredField(restoring: Restoring, fieldUid: string): Definition {
  const { then, before, present } = restoring;
  const now = present.find(({ uid }) => uid === then.uid);
  const position = then.fields.findIndex(({ uid }) => uid === fieldUid);
  const kept = then.fields[position];
  if (!now || !kept) throw conflict(`${then.name} has been deleted. Restore it first.`);

  const existing = now.fields.find(({ uid }) => uid === fieldUid);
  const followed = followField(kept, then, now, { before, after: present });
  const restored = existing ? reverted(followed, existing) : followed;
  const field = { ...restored, name: restoring.name ?? restored.name };
  if (now.fields.some(({ uid, name }) => uid !== fieldUid && sameName(name, field.name))) {
    throw nameTaken(`field named "${field.name}" in ${now.name}`);
  }
  const fields = existing
    ? now.fields.with(now.fields.indexOf(existing), field)
    : now.fields.toSpliced(position, 0, field);
  if (existing) return { ...now, fields };

  const whole = { ...now, fields };
  const covering = (then.indexes ?? []).filter((index) =>
    index.fields.map(fieldOfPath).includes(kept.name),
  );
  const eras = { before, after: present };
  const { indexes = [] } = followNames({ ...whole, indexes: covering }, eras);
  return indexes.length > 0 ? { ...whole, indexes: [...(now.indexes ?? []), ...indexes] } : whole;
}

/** The change that brings back a removed resource, a removed field, or a field as it was. */
export function proposeRestore(
  catalog: Catalog,
  removal: Removal,
  request: RestoreRequest,
): Proposal {
  const { id: removalId, resourceUid, fieldUid, lastId } = removal;
  // It was stored from a `Snapshot`.
  const { definitions: before, permissions, tableSchema } = removal.snapshot as unknown as Snapshot;
  const schema = buildSchema(before);
  const resource = schema.byUid(resourceUid);
  if (!resource) throw new Error(`The removal ${removalId} lacks its own resource.`);

  const removed = resource.fields.find(({ uid }) => uid === fieldUid);
  if (removed?.translates && removal.kind === 'field')
    return proposeTranslation(catalog, resource, removed);

  const present = catalog.schema.resources.map(({ definition }) => definition);
  const isThere = catalog.schema.byUid(resourceUid)?.fields.some(({ uid }) => uid === fieldUid);
  if (removal.kind === 'values' && catalog.schema.byUid(resourceUid) && !isThere) {
    throw conflict(`The field "${removal.fieldName}" has been removed since. Restore it first.`);
  }
  const restoring = { ...request, then: resource.definition, before, present };
  const definition =
    fieldUid === null
      ? restoredResource(restoring)
      : withRestoredField(restoring, removed ? originalOf(removed).uid : fieldUid);
  return {
    definitions: [definition],
    resolutions: request.resolutions,
    revival: {
      removalId,
      undoesConversion: removal.kind === 'values',
      schema,
      resource,
      fieldUid,
      permissions,
      tableSchema,
      lastId,
    },
  };
}
