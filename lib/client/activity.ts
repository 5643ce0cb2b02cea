import type { Actor } from '../core/access/caller';
import type { Row } from '../core/schema/model';
import { type CallOptions, type Send, sendForData } from './transport';

/** What one transaction did in one way to one resource. */
export interface ActivityEntry {
  id: string;
  type: 'created' | 'updated' | 'deleted';
  at: string;
  actor: Actor;
  resource: string;
  /** The `id` and display field of the last record that it wrote. */
  record: Row;
  count: number;
  /** `count` is a lower bound. */
  countIsPartial: boolean;
}

export type DayOfWrites = { date: string } & Record<ActivityEntry['type'], number>;

export interface WriteCounts {
  data: DayOfWrites[];
  /** While `complete` is false, ask again: the server counts on from where it stopped. */
  meta: { resources: string[]; complete: boolean };
}

export interface ActivityClient {
  recent(limit: number, options?: CallOptions): Promise<ActivityEntry[]>;
  /** Undoes all that an entry's transaction did, or nothing. */
  undo(id: string, options?: CallOptions): Promise<void>;
  writes(days: number, timeZone: string, options?: CallOptions): Promise<WriteCounts>;
}

export function activityClient(send: Send): ActivityClient {
  return {
    recent(limit, options) {
      const params = new URLSearchParams({ _limit: String(limit) });
      return sendForData(send)('GET', '/api/_activity', { ...options, params });
    },
    async undo(id, options) {
      await send('POST', `/api/_activity/${encodeURIComponent(id)}/_undo`, options);
    },
    async writes(days, timeZone, options) {
      const params = new URLSearchParams({ days: String(days), timeZone });
      return (await send<WriteCounts>('GET', '/api/_activity/writes', { ...options, params })).body;
    },
  };
}
