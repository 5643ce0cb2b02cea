import type { z } from 'zod';
import { refusal } from '../../../core/access/policy';
import { dashboardShape, sharedViewShape } from '../../../core/views/shapes';
import { deleteShared, saveShared } from '../../../features/views/save';
import { type Content, isDashboard, readAll } from '../../../features/views/store';
import { visibleTo } from '../../../features/views/visible';
import { readShape } from '../body';
import { json, noContent } from '../message';
import { requireNoParameters } from '../parameters';
import type { Route, RouteCall } from '../router';
import type { Services } from '../routes';
import { adminRoute } from './admin-route';

export function sharedViewRoutes({ config, database, catalogs, records }: Services): Route[] {
  const { limits } = config;

  function routesOf(path: string, shape: z.ZodType<Content>, ofDashboards: boolean): Route[] {
    async function save({ incoming }: RouteCall, id?: string): Promise<object> {
      requireNoParameters(incoming.query);
      const given = await readShape(incoming, limits, shape);
      const catalog = await catalogs.refresh();
      const data = await database.systemTransaction((_, session) =>
        saveShared(session, { catalog, limits }, given, id),
      );
      return { data };
    }

    return [
      {
        method: 'GET',
        path,
        async handle({ incoming, caller }) {
          if (caller.userId === null || caller.key?.scope) {
            const message = 'Views and dashboards are for users, and for keys without permissions.';
            throw refusal(caller, message);
          }
          requireNoParameters(incoming.query);
          const all = (await readAll(database)).filter(
            (each) => isDashboard(each) === ofDashboards,
          );
          const data = await records.run(caller, (context) => visibleTo(context, caller.role, all));
          return json({ data });
        },
      },
      adminRoute('POST', path, async (call) => json(await save(call), 201)),
      adminRoute('PUT', `${path}/:id`, async (call) => json(await save(call, call.param('id')))),
      adminRoute('DELETE', `${path}/:id`, async ({ incoming, param }) => {
        requireNoParameters(incoming.query);
        await database.systemTransaction((_, session) =>
          deleteShared(session, param('id'), ofDashboards),
        );
        return noContent();
      }),
    ];
  }

  return [
    ...routesOf('/api/_shared-views', sharedViewShape, false),
    ...routesOf('/api/_dashboards', dashboardShape, true),
  ];
}
