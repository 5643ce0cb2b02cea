import { useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { type DateRange, dateRanges } from '@/lib/core/views/shapes';
import { isDay } from '../records/views/days';
import { Input, Select } from '../ui/inputs';
import { type Days, rangeChoices, ranges } from './range';

interface ChosenRange {
  range: DateRange | 'custom';
  days: Days;
}

/** The range in the URL, or else the dashboard's own. */
export function useRange(standard: DateRange): ChosenRange {
  const params = useSearchParams();
  const day = (name: string): string =>
    isDay(params.get(name) ?? '') ? `${params.get(name)}` : '';
  if (params.get('range') === 'custom') return { range: 'custom', days: [day('from'), day('to')] };
  const range = dateRanges.find((each) => each === params.get('range')) ?? standard;
  return { range, days: ranges[range].days() };
}

function show({ range, days: [from, to] }: ChosenRange): void {
  const params = new URLSearchParams(range === 'custom' ? { range, from, to } : { range });
  history.replaceState(null, '', `?${params}`);
}

export function RangePicker({ range, days }: ChosenRange): ReactNode {
  const end = (position: 0 | 1, label: string): ReactNode => (
    <Input
      type="date"
      aria-label={label}
      className="w-36!"
      defaultValue={days[position]}
      onChange={({ target }) =>
        show({ range, days: position === 0 ? [target.value, days[1]] : [days[0], target.value] })
      }
    />
  );
  return (
    <div className="flex flex-wrap items-center gap-2">
      <Select<ChosenRange['range']>
        aria-label="Date range"
        className="w-40"
        value={range}
        choices={[...rangeChoices, { value: 'custom', label: 'Between dates…' }]}
        onChange={(next) => show({ range: next, days })}
      />
      {range === 'custom' && (
        <span className="flex items-center gap-2">
          {end(0, 'From')}
          <span className="text-muted">to</span>
          {end(1, 'To')}
        </span>
      )}
    </div>
  );
}
