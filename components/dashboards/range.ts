import type { DateRange } from '@/lib/core/views/shapes';
import { addDays, addMonths, today } from '../records/views/days';

/** The first and the last day. An empty one leaves that end open. */
export type Days = [first: string, last: string];

const lastDays = (count: number) => (): Days => [addDays(today(), 1 - count), today()];
const month = (): string => today().slice(0, 7);
const year = (): string => today().slice(0, 4);

export const ranges: Record<DateRange, { label: string; days(): Days }> = {
  all: { label: 'All time', days: () => ['', ''] },
  '7d': { label: 'Last 7 days', days: lastDays(7) },
  '30d': { label: 'Last 30 days', days: lastDays(30) },
  '90d': { label: 'Last 90 days', days: lastDays(90) },
  '12m': { label: 'Last 12 months', days: () => [`${addMonths(month(), -11)}-01`, today()] },
  month: {
    label: 'This month',
    days: () => [`${month()}-01`, addDays(`${addMonths(month(), 1)}-01`, -1)],
  },
  year: { label: 'This year', days: () => [`${year()}-01-01`, `${year()}-12-31`] },
};

export const rangeChoices = Object.entries(ranges).map(([value, { label }]) => ({
  // These are the keys of `ranges`.
  value: value as DateRange,
  label,
}));
