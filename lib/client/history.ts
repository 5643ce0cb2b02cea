import type { Actor } from '../core/access/caller';
import type { Key, Row } from '../core/schema/model';
import type { CallOptions, Transport } from './transport';
import { pathSegment, resourcePath } from './write-requests';

export interface HistoryEntry {
  id: string;
  type: 'created' | 'updated' | 'deleted';
  at: string;
  actor: Actor;
  old: Row | null;
  new: Row | null;
  changes: Record<'added' | 'updated' | 'removed', string[]>;
}

export interface TrashEntry {
  id: Key;
  eventId: string;
  at: string;
  actor: Actor;
  record: Row;
}

export interface EntryPage<Entry> {
  data: Entry[];
  meta: { total: number | null; nextCursor: string | null };
}

export interface EntryOptions extends CallOptions {
  /** The `nextCursor` of the page before. */
  after?: string;
}

export interface RestoreOptions extends CallOptions {
  /** The version to go back to. A deleted record needs none. */
  eventId?: string;
  ifMatch?: string | null;
  idempotencyKey?: string;
}

export interface HistoryClient {
  list(id: Key, options?: EntryOptions): Promise<EntryPage<HistoryEntry>>;
  restore(id: Key, options?: RestoreOptions): Promise<{ data: Row; etag: string | null }>;
  trash(options?: EntryOptions): Promise<EntryPage<TrashEntry>>;
  /** The deleted records that can still be restored, with or without a trash. */
  deleted(options?: EntryOptions): Promise<EntryPage<TrashEntry>>;
  /** Erases a record in the trash, with its history. */
  purge(id: Key): Promise<void>;
  emptyTrash(): Promise<void>;
}

export function historyClient({ send, write }: Transport, resource: string): HistoryClient {
  const base = resourcePath(resource);
  const entries = async <Entry>(
    path: string,
    { after, signal }: EntryOptions = {},
  ): Promise<EntryPage<Entry>> => {
    const params = new URLSearchParams(after ? { _after: after } : {});
    return (await send<EntryPage<Entry>>('GET', base + path, { params, signal })).body;
  };
  return {
    list: (id, options) => entries(`/${encodeURIComponent(id)}/_history`, options),
    async restore(id, { eventId, ...options } = {}) {
      const path = `${base}/${pathSegment(id)}/_restore`;
      const answer = await write<{ data: Row }>('POST', path, { ...options, body: { eventId } });
      return { data: answer.body.data, etag: answer.headers.get('etag') };
    },
    trash: (options) => entries('/_trash', options),
    deleted: (options) => entries('/_deleted', options),
    async purge(id) {
      await write('DELETE', `${base}/_trash/${pathSegment(id)}`);
    },
    async emptyTrash() {
      await write('DELETE', `${base}/_trash`);
    },
  };
}
