/** A resource's name only ever follows a fixed segment, so no name can collide with a screen. */
export const paths = {
  home: '/admin',
  import: '/admin/import',
  media: '/admin/media',
  newResource: '/admin/new-resource',
  forgotPassword: '/account/forgot',
  records: (resource: string): string => `/admin/records/${resource}`,
  definition: (resource: string): string => `/admin/resources/${resource}`,
};
