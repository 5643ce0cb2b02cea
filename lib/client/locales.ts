import type { Locale } from '../core/schema/definition';
import type { Plan } from '../core/schema/diff';
import type { CallOptions, Transport } from './transport';

export interface LocalesClient {
  /** The project's languages, the default first. Anyone may read them. */
  list(options?: CallOptions): Promise<Locale[]>;
  /** What `set` would do. It changes nothing. */
  preview(locales: Locale[], options?: CallOptions): Promise<Plan>;
  /** Replaces the list. Removing a language, or changing the default, needs `confirm`. */
  set(locales: Locale[], options?: CallOptions & { confirm?: boolean }): Promise<Locale[]>;
}

const path = '/api/_locales';

export function localesClient(send: Transport['send']): LocalesClient {
  async function put<Data>(body: Locale[], query: string, options?: CallOptions): Promise<Data> {
    const params = new URLSearchParams(query);
    return (await send<{ data: Data }>('PUT', path, { ...options, params, body })).body.data;
  }
  return {
    list: async (options) => (await send<{ data: Locale[] }>('GET', path, options)).body.data,
    preview: (locales, options) => put(locales, 'dryRun=true', options),
    set: (locales, { confirm, ...options } = {}) =>
      put(locales, confirm ? 'confirm=true' : '', options),
  };
}
