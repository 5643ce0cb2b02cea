import { traitsOf } from '@/lib/core/schema/built-in';
/** A resource's name only ever follows a fixed segment, so no name can collide with a screen. */
import type { Resource } from '@/lib/core/schema/model';

export const paths = {
  home: '/admin',
  import: '/admin/import',
  media: '/admin/media',
  newResource: '/admin/new-resource',
  templates: '/admin/templates',
  schema: '/admin/schema',
  removed: '/admin/schema/removed',
  schemaFile: '/admin/schema/file',
  access: '/admin/access',
  users: '/admin/access/users',
  roles: '/admin/access/roles',
  viewAs: '/admin/access/view-as',
  releases: '/admin/releases',
  languages: '/admin/languages',
  keys: '/admin/keys',
  webhooks: '/admin/webhooks',
  webhook: (id: string): string => `/admin/webhooks/${id}`,
  dashboards: '/admin/dashboards',
  dashboard: (id: string): string => `/admin/dashboards/${id}`,
  account: '/admin/account',
  otherSignIn: '/account/sign-in',
  forgotPassword: '/account/forgot',
  /** Where a resource opens: files in their library, other records in the grid. */
  resource: (resource: Resource): string =>
    traitsOf(resource).holdsFiles ? paths.media : paths.records(resource.name),
  importInto: (resource: string): string => `/admin/import?into=${resource}`,
  records: (resource: string): string => `/admin/records/${resource}`,
  record: (resource: string, id: string | number): string =>
    `/admin/records/${resource}?record=${encodeURIComponent(id)}`,
  /** Without an id it is the page of a new record, which may start as a copy of another. */
  recordPage(resource: string, id?: string | number, copy?: string | null): string {
    const page = `/admin/records/${resource}/edit`;
    if (id !== undefined) return `${page}?record=${encodeURIComponent(id)}`;
    return copy ? `${page}?copy=${encodeURIComponent(copy)}` : page;
  },
  versions: (resource: string): string => `/admin/resources/${resource}/history`,
  definition: (resource: string): string => `/admin/resources/${resource}`,
};
