import { parseLocales } from '../../../core/schema/locales/list';
import { readJson } from '../body';
import { json } from '../message';
import { readParameters, requireNoParameters } from '../parameters';
import type { Route } from '../router';
import type { Services } from '../routes';
import { adminRoute } from './admin-route';
import { changeOptions, changeParameters } from './schema-change';

export function localeRoutes({ config, catalogs, migrator }: Services): Route[] {
  return [
    // Open to everyone, since a site's language menu is made from it.
    {
      method: 'GET',
      path: '/api/_locales',
      async handle({ incoming }) {
        requireNoParameters(incoming.query);
        return json({ data: (await catalogs.current()).locales });
      },
    },

    adminRoute('PUT', '/api/_locales', async (call) => {
      const options = changeOptions(call, readParameters(call.incoming.query, changeParameters));
      const locales = parseLocales(await readJson(call.incoming, config.limits));
      const { plan } = await migrator.change(() => ({ definitions: [], locales }), options);
      return json({ data: options.dryRun ? plan : locales });
    }),
  ];
}
