import { SnaplineError } from '../../../core/errors';
import { once } from '../once';
import { requireNoParameters } from '../parameters';
import type { Route } from '../router';
import type { Services } from '../routes';

export function mcpRoute(services: Services): Route {
  const load = once(() => import('../../mcp'));
  return {
    method: 'POST',
    path: '/api/_mcp',
    async handle({ incoming, caller }) {
      // A browser sends its cookie unasked, so a page could otherwise speak for its visitor.
      if (caller.via === 'anonymous' || caller.via === 'session') {
        throw new SnaplineError(
          'UNAUTHENTICATED',
          'The MCP server needs an API key: send "Authorization: Bearer <key>".',
          { headers: { 'www-authenticate': 'Bearer' } },
        );
      }
      requireNoParameters(incoming.query);
      return (await load()).answerMcp(services, incoming, caller);
    },
  };
}
