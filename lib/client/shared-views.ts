import type { CallOptions, Send } from './transport';

/** Shared views, or dashboards. Only admins change them. */
export interface SharedClient<Input, Saved> {
  /** Those that are shared with the caller's role, without the parts that the caller may not read. */
  list(options?: CallOptions): Promise<Saved[]>;
  create(values: Input): Promise<Saved>;
  replace(id: string, values: Input): Promise<Saved>;
  delete(id: string): Promise<void>;
}

export function sharedClient<Input extends object, Saved>(
  send: Send,
  path: string,
): SharedClient<Input, Saved> {
  const one = (id: string): string => `${path}/${encodeURIComponent(id)}`;
  return {
    list: async (options) => (await send<{ data: Saved[] }>('GET', path, options)).body.data,
    create: async (body) => (await send<{ data: Saved }>('POST', path, { body })).body.data,
    replace: async (id, body) => (await send<{ data: Saved }>('PUT', one(id), { body })).body.data,
    async delete(id) {
      await send('DELETE', one(id));
    },
  };
}
