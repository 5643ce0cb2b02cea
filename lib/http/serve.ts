import { randomUUID } from 'node:crypto';
import { anonymous } from '../access/caller';
import type { Admission } from '../auth/identity';
import { type Logger, withTrace } from '../logging';
import { errorReply, publicError } from './failure';
import type { Incoming, Reply, Serve } from './message';
import { createRouter, type Route } from './router';

export interface ServeOptions {
  routes: Route[];
  logger: Logger;
  admit(incoming: Incoming): Promise<Admission>;
}

/** The one handler behind every mount. It never throws. */
export function createServe({ routes, logger: parent, admit }: ServeOptions): Serve {
  const router = createRouter(routes);
  const logger = parent.child({ component: 'http' });

  async function answer(incoming: Incoming, traceId: string): Promise<Reply> {
    let admission: Admission = { caller: anonymous };
    let reply: Reply;
    try {
      const { route, param } = router(incoming.method, incoming.path);
      if (!route.ignoresCredentials) admission = await admit(incoming);
      reply = await route.handle({ incoming, caller: admission.caller, param });
    } catch (thrown) {
      const error = publicError(thrown);
      if (error.status >= 500) {
        logger[error.status === 500 ? 'error' : 'warn']({ err: error.cause ?? error }, error.code);
      }
      reply = errorReply(error, traceId);
    }
    Object.assign(reply.headers, admission.headers);
    return reply;
  }

  async function serve(incoming: Incoming, traceId: string): Promise<Reply> {
    const start = performance.now();
    const reply = await answer(incoming, traceId);
    reply.headers['x-trace-id'] = traceId;
    reply.headers['x-content-type-options'] = 'nosniff';
    reply.headers['cache-control'] ??= 'no-store';
    // The query string stays out of the log: it holds people's data, and sometimes a token.
    const { method, path } = incoming;
    const ms = Math.round((performance.now() - start) * 10) / 10;
    logger.info({ method, path, status: reply.status, ms }, 'request');
    return reply;
  }

  return (incoming) => {
    const traceId = randomUUID();
    return withTrace(logger, traceId, () => serve(incoming, traceId));
  };
}
