import { actorOf } from '../../access/caller';
import type { CatalogStore } from '../../catalog/store';
import type { Limits } from '../../limits';
import { createResources } from '../../migration/create';
import { identify } from '../../schema/identify';
import { parseDefinition } from '../../schema/parse';
import { readObject } from '../body';
import { json } from '../message';
import { requireNoParameters } from '../parameters';
import type { Route } from '../router';
import { adminRoute } from './admin-route';

export function resourceRoutes(
  catalogs: CatalogStore,
  limits: Limits,
  tableSchema: string,
): Route[] {
  return [
    adminRoute('GET', '/api/_resources', async () => {
      const { schema } = await catalogs.refresh();
      return json({ data: schema.resources.map((resource) => resource.definition) });
    }),

    adminRoute('GET', '/api/_resources/:name', async ({ param }) => {
      const catalog = await catalogs.refresh();
      return json({ data: catalog.resourceNamed(param('name')).definition });
    }),

    adminRoute('POST', '/api/_resources', async ({ incoming, caller }) => {
      requireNoParameters(incoming.query);
      const definition = identify(parseDefinition(await readObject(incoming, limits)));
      const options = { tableSchema, actor: actorOf(caller) };
      await catalogs.change((change) => createResources(change, [definition], options));
      return json({ data: definition }, 201);
    }),
  ];
}
