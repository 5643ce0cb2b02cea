import { expect, it } from 'vitest';
import { daysOfPeriod, periodsBetween } from './periods';

it.each([
  ['day', '2024-02-29', ['2024-02-29', '2024-02-29']],
  ['week', '2020-W53', ['2020-12-28', '2021-01-03']],
  ['month', '2025-02', ['2025-02-01', '2025-02-28']],
  ['quarter', '2025-Q1', ['2025-01-01', '2025-03-31']],
  ['year', '2025', ['2025-01-01', '2025-12-31']],
] as const)('a click on the %s %s leads to its own days', (part, name, days) => {
  expect(daysOfPeriod(part, name)).toEqual(days);
});

it('a timeline has the periods without records too, and the latest of too many', () => {
  expect(periodsBetween('week', '2020-W52', '2021-W01')).toEqual([
    '2020-W52',
    '2020-W53',
    '2021-W01',
  ]);
  const days = periodsBetween('day', '1990-01-01', '2025-12-31');
  expect([days.length, days[0], days.at(-1)]).toEqual([400, '2024-11-27', '2025-12-31']);
});
