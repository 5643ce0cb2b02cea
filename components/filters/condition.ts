import type { Where } from '@/lib/client';
import type { Json } from '@/lib/json/value';
import { ignoresValue, type Operator, operatorNamed } from '@/lib/query/operators';

/** One line of a filter. `path` is field names joined by dots, through relations. */
export interface Condition {
  path: string;
  operator: Operator;
  /** As the API takes it, so that a link means the same in every zone. */
  value: Json;
}

export interface Filters {
  conditions: Condition[];
  match: 'all' | 'any';
}

/** `Milliseconds:gt:300000`. The value is JSON. */
export function formatCondition({ path, operator, value }: Condition): string {
  const parts = [path, operator];
  return (ignoresValue(operator) ? parts : [...parts, JSON.stringify(value)]).join(':');
}

function readValue(text: string): Json {
  try {
    const value: Json = JSON.parse(text);
    // What does not print back as it was written, such as a long number, stays text.
    return JSON.stringify(value) === text ? value : text;
  } catch {
    return text;
  }
}

export function parseCondition(text: string): Condition | null {
  const [path = '', name = '', ...rest] = text.split(':');
  const operator = operatorNamed(name);
  if (!path || !operator) return null;
  return { path, operator, value: ignoresValue(operator) ? true : readValue(rest.join(':')) };
}

export function whereOf({ conditions, match }: Filters): Where | undefined {
  if (conditions.length === 0) return undefined;
  const terms = conditions.map(({ path, operator, value }) => ({
    [path]: { [`$${operator}`]: value },
  }));
  return match === 'any' ? { $or: terms } : { $and: terms };
}
