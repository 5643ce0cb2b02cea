import { definePlugin, type Plugin, types } from 'snapline';

/** Adds `editedBy` to some resources, and keeps it filled in. */
export function stampEditor({ resources }: { resources: string[] }): Plugin {
  return definePlugin({
    name: 'stamp-editor',
    extendSchemas: ({ extendWhere }) =>
      extendWhere(
        ({ name }) => resources.includes(name),
        () => ({ fields: { editedBy: types.string({ access: { read: 'librarian' } }) } }),
      ),
    onBeforeQuery(query, { user }) {
      if (query.type !== 'insert' && query.type !== 'update') return;
      if (!resources.includes(query.table)) return;
      for (const values of [query.data].flat()) values.editedBy = user?.email ?? null;
    },
  });
}
