import type { Json } from '../json/value';
import { limitExceeded, type Limits } from '../limits';
import type { Row } from '../schema/model';

/** How much more an answer may hold. */
export interface Budget {
  records: number;
  /** Of related records, in which one stored value can appear thousands of times. */
  bytes: number;
}

export function budgetOf(limits: Limits): Budget {
  return { records: limits.responseRecords, bytes: limits.populateSize };
}

export function spendRecords(limits: Limits, budget: Budget, records: number): void {
  budget.records -= records;
  if (budget.records >= 0) return;
  const problem = 'The answer would hold too many records; ask for fewer, or populate less.';
  throw limitExceeded(limits, 'responseRecords', problem);
}

const shortValue = 8;

export function roughSize(value: Json): number {
  if (typeof value === 'string') return value.length;
  return typeof value === 'object' && value !== null ? JSON.stringify(value).length : shortValue;
}

/** Pays for a related record that the answer shows `copies` times. */
export function spendBytes(limits: Limits, budget: Budget, row: Row, copies: number): void {
  for (const value of Object.values(row)) budget.bytes -= roughSize(value) * copies;
  if (budget.bytes >= 0) return;
  const problem = 'The related records are too large; ask for fewer records, or name their fields.';
  throw limitExceeded(limits, 'populateSize', problem);
}
