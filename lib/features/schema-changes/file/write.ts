import type { Catalog } from '../../../platform/catalog/catalog';
import { isPlainObject } from '../../../core/json/value';
import { storedResource } from '../../../core/views/names';
import { isDashboard, named, type Stored } from '../../views/store';

export const fileFormat = 1;

/** What identifies a thing comes first, its lists last, and the rest by the alphabet. */
const leading = ['name', 'uid', 'type', 'role', 'action', 'rule', 'field', 'operator', 'resource'];
const trailing = ['fields', 'indexes', 'filters', 'checks', 'permissions'];

function rank(key: string): number {
  return leading.includes(key) ? leading.indexOf(key) - leading.length : trailing.indexOf(key) + 1;
}

/** PostgreSQL orders an object's keys by length. One fixed order keeps a file's diffs small. */
function ordered(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(ordered);
  if (!isPlainObject(value)) return value;
  const keys = Object.keys(value).sort((a, b) => rank(a) - rank(b) || (a < b ? -1 : 1));
  return Object.fromEntries(keys.map((key) => [key, ordered(value[key])]));
}

/** In the order in which they were made, which is also that of the sidebar. */
function viewsOf({ schema }: Catalog, stored: Stored[]): object {
  const all = stored
    .filter((each) => isDashboard(each) || storedResource(schema, each))
    .map(({ id, ...content }) => named(schema, content));
  const views = all.filter((each) => !isDashboard(each));
  const dashboards = all.filter(isDashboard);
  return {
    ...(views.length > 0 && { views: ordered(views) }),
    ...(dashboards.length > 0 && { dashboards: ordered(dashboards) }),
  };
}

/** All languages, definitions, roles and permissions, without what differs between equal environments. */
export function schemaFileOf(catalog: Catalog, views: Stored[]): object {
  const byName = (a: { name: string }, b: { name: string }): number =>
    a.name.toLowerCase() < b.name.toLowerCase() ? -1 : 1;
  const resources = catalog.schema.resources.toSorted(byName).map((resource) => {
    const { version, source, locales, ...definition } = resource.definition;
    return { ...definition, permissions: catalog.permissionsOf(resource) };
  });
  return {
    format: fileFormat,
    ...(catalog.locales.length > 0 && { locales: ordered(catalog.locales) }),
    roles: ordered(catalog.roles.toSorted(byName)),
    resources: ordered(resources),
    ...viewsOf(catalog, views),
  };
}
