import { proposeFile } from '../../../features/schema-changes/file/propose';
import { parseSchemaFile } from '../../../features/schema-changes/file/read';
import { schemaFileOf } from '../../../features/schema-changes/file/write';
import { readAll } from '../../../features/views/store';
import { readObject } from '../body';
import { json } from '../message';
import { readParameters, requireNoParameters } from '../parameters';
import type { Route } from '../router';
import type { Services } from '../routes';
import { adminRoute } from './admin-route';
import { changeOptions, changeParameters } from './schema-change';

/** The schema file, for a host where no command can be run. */
export function schemaFileRoutes({ config, catalogs, database, migrator }: Services): Route[] {
  return [
    adminRoute('GET', '/api/_schema', async ({ incoming }) => {
      requireNoParameters(incoming.query);
      return json({ data: schemaFileOf(await catalogs.refresh(), await readAll(database)) });
    }),

    adminRoute('PUT', '/api/_schema', async (call) => {
      const parameters = readParameters(call.incoming.query, [...changeParameters, 'prune']);
      const file = parseSchemaFile(await readObject(call.incoming, config.limits));
      const { plan } = await migrator.change(
        (before, tables) =>
          proposeFile(before, tables, file, {
            prune: parameters.flag('prune'),
            spares: (name) => before.schema.find(name)?.definition.source !== undefined,
          }),
        changeOptions(call, parameters),
      );
      return json({ data: plan });
    }),
  ];
}
