import { graphqlErrorReply } from '../graphql-error';
import { once } from '../once';
import { explorerPage } from '../pages/explorer';
import { assetRoutes, pageReply } from '../pages/page';
import type { Route } from '../router';
import type { Services } from '../routes';

export function graphqlRoutes({ config, catalogs, records, logger, custom }: Services): Route[] {
  const load = once(async () => {
    const { createGraphql } = await import('../../graphql');
    const { limits } = config;
    return createGraphql({
      ...custom,
      catalogs,
      records,
      limits,
      logger: logger.child({ component: 'graphql' }),
    });
  });
  const handle: Route['handle'] = async ({ incoming, caller }) => {
    const isBrowser =
      incoming.method !== 'POST' && incoming.header('accept')?.includes('text/html');
    if (isBrowser) return pageReply(explorerPage, incoming.path);
    return (await load())(incoming, caller);
  };
  return [
    { method: 'GET', path: '/graphql', handle, errorReply: graphqlErrorReply },
    { method: 'POST', path: '/graphql', handle, errorReply: graphqlErrorReply },
    ...assetRoutes(explorerPage),
  ];
}
