import type { Json } from '../json/value';
import type { PermissionAction } from '../schema/definition';

/** Compares a field, or a path through relations, with a fixed value or with a caller's claim. */
export interface Comparison {
  field: string;
  operator: string;
  /** For a date or a time, it can be `$now` or `$now-7d`. */
  value?: Json;
  claim?: string;
}

/** One record of the relation in `field` meets all the conditions, or no record does. */
export type RelatedCondition =
  { field: string; some: Condition[] } | { field: string; none: Condition[] };

export type Condition = Comparison | RelatedCondition | { any: Condition[] };

/** How deep `some`, `none` and `any` can stand inside each other. */
export const deepestGroup = 4;

export interface Permission {
  role: string;
  action: PermissionAction;
  /** Omitted means all. */
  fields?: string[];
  /** Choose the stored rows. */
  filters?: Condition[];
  /** Must hold for the row as written. */
  checks?: Condition[];
}

export const builtInRoles = ['admin', 'public', 'user'];

export function isComparison(condition: Condition): condition is Comparison {
  return 'operator' in condition;
}

/** The conditions directly inside one. */
export function innerConditions(condition: Condition): Condition[] {
  if (isComparison(condition)) return [];
  if ('any' in condition) return condition.any;
  return 'some' in condition ? condition.some : condition.none;
}

/** At any depth. */
export function comparisonsIn(conditions: Condition[]): Comparison[] {
  return conditions.flatMap((condition) =>
    isComparison(condition) ? condition : comparisonsIn(innerConditions(condition)),
  );
}

export function conditionsOf({ filters = [], checks = [] }: Permission): Condition[] {
  return [...filters, ...checks];
}

export function claimsIn(conditions: Condition[]): string[] {
  return comparisonsIn(conditions).flatMap(({ claim }) => claim ?? []);
}

export function hasClaim(...conditions: Condition[]): boolean {
  return claimsIn(conditions).length > 0;
}
