import { compile, sql } from '../../platform/database/sql';
import { scalarsAt } from '../../core/query/derived/json-path';
import type { OnDelete } from '../../core/schema/definition';
import {
  type Field,
  isNullable,
  isUnique,
  type Link,
  type Resource,
} from '../../core/schema/model';
import { indexesInEveryLanguage, withFallbacks } from '../../core/schema/locales/translations';
import { columnType, firstColumn, searchVector, textPrefix, valueHash } from './columns';
import { pathSql } from './derived';
import { idsTableOf, outlastsUnpublishing } from './drafts/ids';
import {
  columnOf,
  digest,
  identifier,
  isStandIn,
  joinTableOf,
  objectName,
  type Placements,
  sequenceOf,
  tableOf,
} from './names';

export interface Index {
  name: string;
  fields: Field[];
  /** Its fields and paths, if the definition lists it among its `indexes`. */
  names?: string[];
  unique: boolean;
  /** What follows `on <table>`. */
  body: string;
  /** Only a help, which a table that an earlier release made does not have. */
  mayBeAbsent?: boolean;
}

const orderKey = (field: Field): string => {
  if (!field.type.unbounded) return columnOf(field);
  return field.type.textual ? textPrefix(columnOf(field)) : valueHash(columnOf(field));
};
const uniqueKey = (field: Field): string =>
  field.type.unbounded ? valueHash(columnOf(field)) : columnOf(field);

/** The very expressions that a filter or a sort on the path uses. */
function pathKeys(field: Field, keys: string[]): string[] {
  return scalarsAt(field, keys).map((scalar) => {
    const value = compile(pathSql(scalar, keys, sql.raw(columnOf(field)))).sql;
    return scalar.type.unbounded ? textPrefix(value) : value;
  });
}

/** A reader sorts by a translation with its fallbacks, so that is what these hold. */
function fallbackIndexes(resource: Resource, field: Field): Index[] {
  const fields = withFallbacks(field);
  const value = firstColumn(fields.map(columnOf));
  const key = field.type.unbounded ? textPrefix(value) : value;
  const nulls = fields.every(isNullable) ? ' nulls last' : '';
  return Object.entries({ asc: key, desc: `${key} desc${nulls}` }).map(([kind, order]) => ({
    name: objectName(kind, resource, field.uid),
    fields,
    unique: false,
    body: `(${order}, id)`,
  }));
}

function fieldIndexes(resource: Resource, field: Field): Index[] {
  const { sortable = field.system, searchable } = field.definition;
  const index = (kind: string, body: string, unique = false): Index => ({
    name: objectName(kind, resource, field.uid),
    fields: [field],
    unique,
    body,
  });
  const indexes: Index[] = [];
  const unique = isUnique(field);
  if (unique) indexes.push(index('unique', `(${uniqueKey(field)})`, true));
  if (searchable && !field.relation)
    indexes.push(index('search', `using gin (${searchVector(columnOf(field))})`));

  if (sortable && field.translates?.fallback)
    return [...indexes, ...fallbackIndexes(resource, field)];

  // Nulls come last and ties go by rising id in both directions, so one index cannot serve both.
  const orderedByUnique = unique && !field.type.unbounded;
  if ((sortable || field.relation) && !orderedByUnique) {
    indexes.push(index('asc', `(${orderKey(field)}, id)`));
  }
  if (sortable && !(orderedByUnique && !isNullable(field)) && field.uid !== 'updated_at') {
    const nulls = isNullable(field) ? ' nulls last' : '';
    indexes.push(index('desc', `(${orderKey(field)} desc${nulls}, id)`));
  }
  if (sortable && field.type.fewValues && !unique) {
    // Without the id, equal values share an entry, so a count reads a fraction of the pages.
    indexes.push({ ...index('count', `(${columnOf(field)})`), mayBeAbsent: true });
  }
  return indexes;
}

/** Every index that a resource's table should have, but for its primary key. */
export function indexesOf(resource: Resource): Index[] {
  const columns = resource.fields.filter(
    (field) => field.storage === 'column' && field !== resource.id,
  );
  const compound = indexesInEveryLanguage(resource.definition).map(
    ({ fields: names, unique = false }) => {
      const parts = names.flatMap((name) => {
        const [head = '', ...keys] = name.split('.');
        const field = resource.fieldsByName.get(head);
        return field ? { field, keys } : [];
      });
      const uids = parts.map(({ field, keys }) => [field.uid, ...keys].join('.'));
      const keyOf = unique ? uniqueKey : orderKey;
      const body = parts.flatMap(({ field, keys }) =>
        keys.length > 0 ? pathKeys(field, keys) : keyOf(field),
      );
      return {
        name: objectName('index', resource, digest(uids.join())),
        fields: parts.map(({ field }) => field),
        names,
        unique,
        body: `(${body.join(', ')})`,
      };
    },
  );
  return [...columns.flatMap((field) => fieldIndexes(resource, field)), ...compound];
}

export function createIndex(placements: Placements, resource: Resource, index: Index): string {
  const kind = index.unique ? 'unique index' : 'index';
  return `create ${kind} ${identifier(index.name)} on ${tableOf(placements, resource)} ${index.body}`;
}

/** How a row inserted with plain SQL gets its id. */
export function idFilling(placements: Placements, resource: Resource): string {
  const largest = Number.MAX_SAFE_INTEGER;
  const sequence = `sequence name ${sequenceOf(placements, resource)} maxvalue ${largest}`;
  return {
    uuid: 'default gen_random_uuid()',
    string: 'default gen_random_uuid()::text',
    integer: `generated by default as identity (${sequence})`,
  }[resource.definition.idType];
}

function idColumn(placements: Placements, resource: Resource): string {
  const key = `constraint ${identifier(objectName('pk', resource))} primary key`;
  return `id ${columnType(resource.id)} ${idFilling(placements, resource)} ${key}`;
}

export function createTable(placements: Placements, resource: Resource): string {
  const columns = resource.fields
    .filter((field) => field.storage === 'column')
    .map((field) => {
      if (field === resource.id) return idColumn(placements, resource);
      const constraint = field.system
        ? ' not null default now()'
        : isNullable(field)
          ? ''
          : ' not null';
      return `${columnOf(field)} ${columnType(field)}${constraint}`;
    });
  return `create table ${tableOf(placements, resource)} (${columns.join(', ')})`;
}

export function createJoinTable(placements: Placements, link: Link): string[] {
  const { owner, field } = link;
  const table = joinTableOf(placements, link);
  const name = (kind: string): string => identifier(objectName(kind, owner, field.uid));
  const columns = [
    `source_id ${columnType(owner.id)} not null`,
    `target_id ${columnType(field)} not null`,
    'position integer not null default 0',
    `constraint ${name('pk')} primary key (source_id, target_id)`,
    `constraint ${name('source')} foreign key (source_id) references ${tableOf(placements, owner)} (id) on delete cascade deferrable`,
  ];
  return [
    `create table ${table} (${columns.join(', ')})`,
    `create index ${name('target')} on ${table} (target_id, source_id)`,
  ];
}

/** `no action` is `restrict` that can wait for the end of a transaction. */
const referentialActions: Record<OnDelete, string> = {
  restrict: 'no action',
  setNull: 'set null',
  cascade: 'cascade',
};

export function foreignKeyName({ owner, field }: Link): string {
  return objectName('link', owner, field.uid);
}

export function hasForeignKey(placements: Placements, { owner, target }: Link): boolean {
  return !isStandIn(placements, owner) && !isStandIn(placements, target);
}

export function addForeignKey(placements: Placements, link: Link): string {
  const isList = link.field.storage === 'links';
  const table = isList ? joinTableOf(placements, link) : tableOf(placements, link.owner);
  const column = isList ? 'target_id' : columnOf(link.field);
  const onDelete = isList && link.onDelete === 'setNull' ? 'cascade' : link.onDelete;
  const keys = outlastsUnpublishing(link)
    ? idsTableOf(link.target)
    : tableOf(placements, link.target);
  const target = `${keys} (${columnOf(link.key)})`;
  return (
    `alter table ${table} add constraint ${identifier(foreignKeyName(link))} foreign key (${column}) ` +
    `references ${target} on delete ${referentialActions[onDelete]} deferrable`
  );
}

/** The links that a resource's own fields store. */
export function linksOf(resource: Resource): Link[] {
  return resource.fields.flatMap(({ relation }) => (relation?.forward ? [relation.link] : []));
}
