import type { CallOptions, Send } from './transport';

export interface ViewValues {
  name: string;
  /** The server keeps these as they are, and does not read them. */
  settings: object;
}

export interface SavedView extends ViewValues {
  id: string;
  createdAt: string;
  updatedAt: string;
}

/** The caller's own saved views. */
export interface ViewsClient {
  list(resource: string, options?: CallOptions): Promise<SavedView[]>;
  create(resource: string, values: ViewValues): Promise<SavedView>;
  update(id: string, values: Partial<ViewValues>): Promise<SavedView>;
  delete(id: string): Promise<void>;
}

export function viewsClient(send: Send): ViewsClient {
  const list = '/api/_views';
  const one = (id: string): string => `${list}/${encodeURIComponent(id)}`;
  return {
    async list(resource, options) {
      const params = new URLSearchParams({ resource });
      return (await send<{ data: SavedView[] }>('GET', list, { ...options, params })).body.data;
    },
    async create(resource, { name, settings }) {
      const body = { resource, name, settings };
      return (await send<{ data: SavedView }>('POST', list, { body })).body.data;
    },
    async update(id, body) {
      return (await send<{ data: SavedView }>('PATCH', one(id), { body })).body.data;
    },
    async delete(id) {
      await send('DELETE', one(id));
    },
  };
}
