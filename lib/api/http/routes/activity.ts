import { refusal } from '../../../core/access/policy';
import { recentActivity, undoOperation, WriteCounter } from '../../../features/history/activity';
import { quote } from '../../../core/errors';
import { invalidQuery } from '../../../core/query/problem';
import type { Records } from '../../../records';
import { json, noContent } from '../message';
import { readParameters, requireNoParameters } from '../parameters';
import type { Route, RouteCall } from '../router';

function readCount(name: string, text: string, most: number): number {
  const count = /^\d+$/.test(text) ? Number(text) : 0;
  if (count >= 1 && count <= most) return count;
  const message = `${name} must be a whole number from 1 to ${most}, not ${quote(text)}.`;
  throw invalidQuery(name, 'type', message);
}

function readZone(timeZone: string): string {
  try {
    return new Intl.DateTimeFormat('en', { timeZone }).resolvedOptions().timeZone;
  } catch {
    const message = `timeZone must be a zone such as Europe/Paris, not ${quote(timeZone)}.`;
    throw invalidQuery('timeZone', 'type', message);
  }
}

function requireCredentials({ caller }: RouteCall): void {
  if (caller.via === 'anonymous') throw refusal(caller, '');
}

export function activityRoutes(records: Records): Route[] {
  const counter = new WriteCounter();
  return [
    {
      method: 'GET',
      path: '/api/_activity',
      async handle(call) {
        requireCredentials(call);
        const given = readParameters(call.incoming.query, ['_limit']);
        const limit = readCount('_limit', given.text('_limit') ?? '20', 100);
        const data = await records.run(call.caller, (context) => recentActivity(context, limit));
        return json({ data });
      },
    },
    {
      method: 'POST',
      path: '/api/_activity/:id/_undo',
      async handle(call) {
        requireCredentials(call);
        requireNoParameters(call.incoming.query);
        await records.run(call.caller, (context) => undoOperation(context, call.param('id')));
        return noContent();
      },
    },
    {
      method: 'GET',
      path: '/api/_activity/writes',
      async handle(call) {
        requireCredentials(call);
        const given = readParameters(call.incoming.query, ['days', 'timeZone']);
        const length = readCount('days', given.text('days') ?? '30', 366);
        const timeZone = readZone(given.text('timeZone') ?? 'UTC');
        const { days, ...meta } = await records.run(call.caller, (context) =>
          counter.count(context, length, timeZone),
        );
        return json({ data: days, meta });
      },
    },
  ];
}
