import type { Json } from '../json/value';
import type { Derived } from '../query/derived/derived';
import type {
  BlockDefinition,
  Definition,
  FieldDefinition,
  OnDelete,
  ValueOptions,
} from './definition';
import type { FieldType, Mentions } from './fields/field-type';
import type { ValueCheck } from './value';

/** A record as it is stored and sent: field names to wire values. */
export type Row = Record<string, Json>;

/** A record's `id`, or the value of another unique field that a relation refers to. */
export type Key = string | number;

export interface Field {
  uid: string;
  name: string;
  definition: FieldDefinition;
  /** `id`, `created_at` and `updated_at`. */
  system: boolean;
  /** A column; a list of keys in a join table; or the keys of the records that point here. */
  storage: 'column' | 'links' | 'children';
  /** The type of the value; for a relation, of each key. */
  type: FieldType;
  options: ValueOptions;
  check: ValueCheck;
  /** Where a relation field leads. */
  relation: Relation | null;
  /** The inner fields of an object, of a list of objects, or of blocks. */
  structure?: Structure;
  /** The records that its own value refers to, where no foreign key can say so. */
  refers?: Referring;
  /** Of a localized field: the field that stores each language, by its code. The first is itself. */
  languages?: Map<string, Field>;
  /** Set on a field that stores another one's value in one language. */
  translates?: { original: Field; code: string; fallback?: Field };
  /** Set on a field that a query has bound to a value which no column holds. */
  derived?: Derived;
}

export interface Referring
  extends Pick<Mentions, 'keysIn'>, Pick<Reference, 'target' | 'onDelete' | 'loose'> {
  /** The value once these records are deleted. */
  without(value: Json, gone: ReadonlySet<Key>): Json;
}

export interface Structure {
  list: boolean;
  /** Each item has a `_type`, which names its kind, and a `_key`. Otherwise there is one kind. */
  tagged: boolean;
  kinds: Kind[];
}

/** One kind of object within a value. Only a block's has a name. */
export interface Kind extends Pick<BlockDefinition, 'name' | 'displayName' | 'description'> {
  uid: string;
  fields: Field[];
}

/** A stored reference: `field` of `owner` holds values of `key` of `target`. */
export interface Link {
  owner: Resource;
  field: Field;
  target: Resource;
  key: Field;
  /** At most one owner for each target. */
  exclusive: boolean;
  onDelete: OnDelete;
}

/** A link whose keys lie somewhere inside its field's values. `snapline.record_references` lists them. */
export interface Reference extends Link {
  id: string;
  /** It is only listed, as an address in a text is. It is not checked, grants nothing and holds up no delete. */
  loose?: boolean;
}

/** A link as seen from one of its ends. */
export interface Relation {
  name: string;
  source: Resource;
  target: Resource;
  link: Link;
  /** From the link's owner to its target, rather than back. */
  forward: boolean;
  many: boolean;
  /** The source's field that shows this relation's keys. An undeclared inverse has none. */
  field: Field | null;
}

/** A definition with its relations resolved. */
export interface Resource {
  uid: string;
  name: string;
  definition: Definition;
  id: Field;
  createdAt: Field;
  updatedAt: Field;
  /** `_status`, if it has drafts. It is known by name, but is not one of `fields`, and no table holds it. */
  status: Field | null;
  /** `id`, the definition's fields with their translations, `created_at`, `updated_at`. */
  fields: Field[];
  fieldsByName: Map<string, Field>;
  /** By name. Nothing stores them, so they are not among `fields`: a query binds each for its reader. */
  rollups: Map<string, Field>;
  /** Generated fields, each after any generated field that it is made from. */
  generated: Field[];
  /** Declared relations and inverses, by each name that they answer to. */
  relations: Map<string, Relation>;
  /** The links that point at this resource. */
  incoming: Link[];
  /** The references inside its values, and those inside any values that point at it. */
  references: Reference[];
  referrers: Reference[];
  /** These are in neither of the lists above. */
  looseReferences: Reference[];
  /** Null unless its records are tenants, or belong to them. */
  tenancy: Tenancy | null;
}

/** A resource whose records are tenants, and where their members are listed. */
export interface Tenant {
  resource: Resource;
  /** From a tenant to its memberships. */
  members: Relation;
  /** From a membership to its user. */
  user: Relation;
  role: Field;
  /** Highest first. */
  roles: string[];
  /** Null when members cannot read each other. */
  memberFields: Field[] | null;
}

export interface Tenancy {
  tenant: Tenant;
  /** The next step towards the tenant. Null for the tenant itself. */
  parent: Relation | null;
}

export interface Schema {
  resources: Resource[];
  /** Finds a resource without regard to case. */
  find(name: string): Resource | undefined;
  byUid(uid: string): Resource | undefined;
}

export function isReference(link: Link): link is Reference {
  return 'id' in link;
}

/** The field of a relation's source, and of its target, whose values the link joins. */
export function joinedFields({ link, forward }: Relation): { source: Field; target: Field } {
  const ownerSide =
    link.field.storage === 'links' || isReference(link) ? link.owner.id : link.field;
  return forward
    ? { source: ownerSide, target: link.key }
    : { source: link.key, target: ownerSide };
}

/** Undefined for PostgreSQL. */
export function adapterOf({ adapter }: Pick<Definition, 'adapter'>): string | undefined {
  return adapter === 'postgres' ? undefined : adapter;
}

export function idOf(row: Row): Key {
  // Every id type parses and decodes to a string or a number.
  return row.id as Key;
}

/** The keys in a relation field's value, whether it holds one, a list or none. */
export function keysIn(value: Json | undefined): Key[] {
  if (value === null || value === undefined) return [];
  // A relation refers only to unique fields of scalar types.
  return (Array.isArray(value) ? value : [value]) as Key[];
}

export function isUnique(field: Field): boolean {
  const { unique, relations } = field.definition;
  return field.uid === 'id' || unique === true || relations?.type === 'one-to-one';
}

export function isSortable(field: Field): boolean {
  const { sortable, rollup } = field.definition;
  const isKey = field.relation !== null && field.storage === 'column';
  return field.system || sortable === true || isKey || rollup !== undefined;
}

export function isNullable(field: Field): boolean {
  return !field.system && !field.definition.required;
}

/** The fields that a record's own row holds: all but the lists of its children. */
export function storedFields(resource: Resource): Field[] {
  return resource.fields.filter((field) => field.storage !== 'children');
}

/** Every field that a read can show, and so a permission can name: the stored ones, then rollups. */
export function shownFields({ fields, rollups }: Resource): Field[] {
  return rollups.size === 0 ? fields : [...fields, ...rollups.values()];
}

export function shownField(resource: Resource, name: string): Field | undefined {
  return resource.fieldsByName.get(name) ?? resource.rollups.get(name);
}
