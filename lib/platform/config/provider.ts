import { isPlainObject } from '../../core/json/value';
import { nameIn } from './own';

/** Reads settings by key, in any spelling: `auth.tokenTtl`, `auth.token_ttl` or `AUTH__TOKEN_TTL`. */
export interface ConfigProvider {
  /** A value, or a whole group. Durations are in milliseconds, and sizes in bytes. */
  get<T = unknown>(key: string): T | undefined;
  get<T>(key: string, fallback: T): T;
  has(key: string): boolean;
}

function valueAt(values: object, key: string): unknown {
  return key.split(/\.|__/).reduce<unknown>((group, given) => {
    const name = isPlainObject(group) ? nameIn(group, given) : undefined;
    return name === undefined ? undefined : Reflect.get(Object(group), name);
  }, values);
}

/** Gives copies, so that no code can change the settings that the server runs on. */
export function configProvider(values: () => object): ConfigProvider {
  return {
    // `T` is the caller's own word for the value.
    get: <T>(key: string, fallback?: T) =>
      (structuredClone(valueAt(values(), key)) ?? fallback) as T,
    has: (key) => valueAt(values(), key) !== undefined,
  };
}
