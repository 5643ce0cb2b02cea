import { actingReach } from '../../core/access/abilities';
import { draftGrantsOf, DraftPolicy } from '../../core/access/drafts';
import type { Policy } from '../../core/access/policy';
import type { Catalog } from '../../platform/catalog/catalog';
import { bindRollup } from '../../core/query/bind/where';
import { everything, nothing } from '../../core/query/filter';
import { traitsOf } from '../../core/schema/built-in';
import { type Action, actions, type ValueOptions } from '../../core/schema/definition';
import { fieldTypeOf } from '../../core/schema/fields';
import {
  type Field,
  isNullable,
  isSortable,
  type Relation,
  type Resource,
} from '../../core/schema/model';
import { uniqueKeysOf } from '../../records';
import { inEveryLanguage, withFallbacks } from '../../core/schema/locales/translations';
import { assignNames, type Names } from './names';
import {
  canFollow,
  type WritableField,
  writableFields,
  type WritableRelation,
  writableRelations,
  type WriteAction,
} from './writes';

export interface ReadableField {
  field: Field;
  /** It is in every record that the caller may read. */
  always: boolean;
  nullable: boolean;
  sortable: boolean;
}

/** What one caller may use of a resource. The GraphQL schema and the OpenAPI document show this. */
export interface Capabilities {
  resource: Resource;
  names: Names;
  actions: Action[];
  /** For a caller who may write but not read, the system fields, with which a write is answered. */
  readable: ReadableField[];
  relations: Relation[];
  writable: Record<WriteAction, WritableField[]>;
  nested: Record<WriteAction, WritableRelation[]>;
  /** The names of the fields by which an upsert can find a record. */
  upsertKeys: string[][];
  /** A write can be answered with the system fields alone, when its record is hidden from them. */
  writesBlindly: boolean;
  takesPassword: boolean;
  searchable: boolean;
  /** Null unless the resource has drafts, and the caller may work on some. */
  drafts: { publishes: boolean } | null;
  /** The codes of the project's languages. A call about any resource can name one. */
  locales: string[];
}

const namesByCatalog = new WeakMap<Catalog, Map<string, Names>>();

/** Every resource takes part, so that no name depends on who is calling. */
function namesIn(catalog: Catalog): Map<string, Names> {
  let names = namesByCatalog.get(catalog);
  if (!names) {
    names = assignNames(catalog.oldestFirst().map(({ name }) => name));
    namesByCatalog.set(catalog, names);
  }
  return names;
}

function readableFields(policy: Policy, resource: Resource): ReadableField[] {
  const view = policy.viewer(resource);
  const isDraft = policy.showsDrafts && resource.status;
  return [...resource.fields, ...(isDraft ? [isDraft] : [])].flatMap((field) => {
    const rows = field.system ? everything : view?.field(field);
    if (!rows) return [];
    if (field.storage === 'children' && field.relation && !canFollow(policy, field.relation)) {
      return [];
    }
    const always = rows === everything;
    // A language whose fallbacks do not lead to the default one can show null.
    const isMissing = (each: Field): boolean => withFallbacks(each).every(isNullable);
    const nullable =
      field.storage === 'column' &&
      (inEveryLanguage(field).some(isMissing) || (!!isDraft && !field.system));
    // A record has a translation as a member only when that is asked for by name.
    return [
      {
        field,
        always: always && !field.translates,
        nullable: nullable || !!field.translates,
        sortable: always && isSortable(field),
      },
    ];
  });
}

/** Only their declarations: the values are bound for each request. */
function readableRollups(policy: Policy, resource: Resource): ReadableField[] {
  if (resource.rollups.size === 0 || !policy.viewer(resource)) return [];
  return [...resource.rollups.values()].flatMap((field) => {
    const rollup = bindRollup(policy.scope(resource), field);
    if (!rollup) return [];
    return { field, always: rollup.on === everything, nullable: isNullable(field), sortable: true };
  });
}

function upsertKeys(resource: Resource, allowed: Action[], readable: ReadableField[]): string[][] {
  if (!allowed.includes('create') || !allowed.includes('read')) return [];
  if (traitsOf(resource).createdByUpload) return [];
  return uniqueKeysOf(resource)
    .filter((key) => key.every((field) => readable.some((each) => each.field === field)))
    .map((key) => key.map(({ name }) => name));
}

function draftCapabilities(
  { rulebook, caller, code }: Policy,
  resource: Resource,
): Capabilities['drafts'] {
  if (draftGrantsOf(rulebook, resource, 'update', caller).length === 0) return null;
  const publishing = new DraftPolicy(rulebook, caller, code, true);
  return { publishes: actingReach(publishing, resource, 'update') !== 'none' };
}

function resourceCapabilities(
  policy: Policy,
  resource: Resource,
  names: Names,
  catalog: Catalog,
): Capabilities | null {
  const view = policy.viewer(resource);
  const allowed = actions.filter((action) =>
    action === 'read' ? view !== null : actingReach(policy, resource, action) !== 'none',
  );
  if (allowed.length === 0) return null;
  const readable = [...readableFields(policy, resource), ...readableRollups(policy, resource)];
  const { role, key } = policy.caller;
  const writes = allowed.some((action) => action !== 'read');
  return {
    resource,
    names,
    actions: allowed,
    readable,
    relations: [...new Set(resource.relations.values())].filter((each) => canFollow(policy, each)),
    writable: {
      create: writableFields(policy, resource, 'create'),
      update: writableFields(policy, resource, 'update'),
    },
    nested: {
      create: writableRelations(policy, resource, 'create'),
      update: writableRelations(policy, resource, 'update'),
    },
    locales: catalog.locales.map(({ code }) => code),
    upsertKeys: upsertKeys(resource, allowed, readable),
    writesBlindly: writes && (view?.rows ?? nothing) !== everything,
    takesPassword: traitsOf(resource).takesPassword && role === 'admin' && !key?.scope,
    searchable: readable.some(({ field }) => field.definition.searchable),
    drafts: draftCapabilities(policy, resource),
  };
}

export function capabilitiesOf(policy: Policy, catalog: Catalog): Capabilities[] {
  const names = namesIn(catalog);
  return catalog.schema.resources.flatMap((resource) => {
    const own = names.get(resource.name);
    return (own && resourceCapabilities(policy, resource, own, catalog)) ?? [];
  });
}

/** Equal for callers who have the same capabilities under one catalog, whichever records are theirs. */
export function fingerprintOf(allCapabilities: Capabilities[]): string {
  return JSON.stringify(allCapabilities, (key, value: { name: string }) => {
    if (key === 'names') return undefined;
    if (key === 'resource' || key === 'field' || key === 'relation') return value.name;
    return key === 'relations' && Array.isArray(value) ? value.map(({ name }) => name) : value;
  });
}

/** The type of a field's value or keys. A key's enum belongs to a resource that may be hidden. */
export function valueOptionsOf({ options, relation }: Field): ValueOptions {
  return relation && fieldTypeOf(options).enumerated ? { type: 'string' } : options;
}
