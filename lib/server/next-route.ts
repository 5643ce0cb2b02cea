import type { Incoming } from '../http/message';
import { toFetchHandler } from '../http/mounts/fetch';
import { pathUnder } from '../http/rebase';
import { asArrived } from './arrival';
import { getApp } from './instance';
import { notStarted } from './not-started';

/** next.config.ts sends here the paths that only a project's code knows, such as an endpoint's. */
function asAddressed(incoming: Incoming): Incoming {
  const path = pathUnder('/api/_outside', incoming.path);
  return path ? { ...incoming, path } : incoming;
}

/** What each catch-all route under app/ exports, for every method. */
export const handle = toFetchHandler((incoming) =>
  getApp().then((app) => app.serve(asAddressed(asArrived(incoming))), notStarted),
);
