import { SnaplineError } from './errors';

/** Each limit is the setting `limits.<name>`. */
export const defaultLimits = {
  pageSize: 1_000,
  relatedRecords: 100,
  responseRecords: 50_000,
  responseSize: 100 * 1024 * 1024,
  populateDepth: 5,
  populateSize: 100 * 1024 * 1024,
  filterDepth: 10,
  filterConditions: 1_000,
  inValues: 1_000,
  groupFields: 8,
  groupLists: 3,
  groupMemberships: 250_000,
  aggregateFigures: 100,
  aggregateRelations: 16,
  writeRecords: 1_000,
  bulkRecords: 100_000,
  bodySize: 10 * 1024 * 1024,
  bodyDepth: 64,
  importSize: 500 * 1024 * 1024,
  queryTimeout: 10_000,
  hookTimeout: 30_000,
  hookDepth: 16,
  graphqlCost: 500_000,
  graphqlFields: 2_000,
  graphqlSize: 100 * 1024,
};

export type Limits = Readonly<typeof defaultLimits>;

const sizeLimits: (keyof Limits)[] = ['bodySize', 'importSize'];

/** The refusal for input past a limit. It names the limit's value and its setting. */
export function limitExceeded(
  limits: Limits,
  name: keyof Limits,
  problem: string,
  cause?: unknown,
): SnaplineError {
  const variable = `SNAPLINE__LIMITS__${name.replace(/[A-Z]/g, '_$&').toUpperCase()}`;
  const isSize = sizeLimits.includes(name);
  const isBytes = name.endsWith('Size') && name !== 'pageSize';
  const unit = isBytes ? ' bytes' : name.endsWith('Timeout') ? ' ms' : '';
  return new SnaplineError(
    isSize ? 'PAYLOAD_TOO_LARGE' : 'LIMIT_EXCEEDED',
    `${problem} The limit is ${limits[name]}${unit} (setting limits.${name}, ${variable}).`,
    { cause },
  );
}
