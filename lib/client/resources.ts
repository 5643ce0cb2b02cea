import type { Definition, DefinitionInput } from '../schema/definition';
import { type CallOptions, type Send, switches } from './transport';

export interface ConfirmOptions extends CallOptions {
  /** Allows a change that drops values. */
  confirm?: boolean;
}

export interface ResourcesClient {
  list(options?: CallOptions): Promise<Definition[]>;
  create(definition: DefinitionInput, options?: CallOptions): Promise<Definition>;
  update(name: string, definition: DefinitionInput, options?: ConfirmOptions): Promise<Definition>;
}

export function resourcesClient(send: Send): ResourcesClient {
  const list = '/api/_resources';
  const one = (name: string): string => `${list}/${encodeURIComponent(name)}`;
  return {
    async list(options) {
      return (await send<{ data: Definition[] }>('GET', list, options)).body.data;
    },
    async create(body, options) {
      return (await send<{ data: Definition }>('POST', list, { ...options, body })).body.data;
    },
    async update(name, body, { confirm, signal } = {}) {
      const call = { body, signal, params: switches({ confirm }) };
      return (await send<{ data: Definition }>('PUT', one(name), call)).body.data;
    },
  };
}
