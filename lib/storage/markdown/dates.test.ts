import { expect, test } from 'vitest';
import { statedCreation, timeIn } from './dates';

test.each([
  ['2013-05-06 02:12:52 +0200', '2013-05-06T00:12:52.000Z'],
  ['2013-05-06 2:12:52.5 -05:30', '2013-05-06T07:42:52.500Z'],
  ['2013-05-06 02:12:52 +0800 CST', '2013-05-05T18:12:52.000Z'],
  ['2013-05-06 02:12 UTC', '2013-05-06T02:12:00.000Z'],
  ['2013-05-06T02:12:52-5', '2013-05-06T07:12:52.000Z'],
  ['2017-2-5', '2017-02-05T00:00:00.000Z'],
  ['2020/07/08 13:00', '2020-07-08T13:00:00.000Z'],
  ['Jul 08 2022', '2022-07-08T00:00:00.000Z'],
  ['September 3rd, 2022 12:30 am', '2022-09-03T00:30:00.000Z'],
  ['Mon, 02 Jan 2006 15:04:05 MST', '2006-01-02T22:04:05.000Z'],
  ['03/04/2026', undefined],
  ['2026-02-30', undefined],
  ['Room 12 2020', undefined],
  ['2013-05-06 02:12 IST', undefined],
  ['2013-05-06 and later', undefined],
])('%s is %s', (text, time) => {
  expect(timeIn(text)).toBe(time);
});

test('a date in the front matter counts before one in the name', () => {
  expect(statedCreation('2020-01-02-a', { pubDate: '2021-01-01' })).toBe(
    '2021-01-01T00:00:00.000Z',
  );
  expect(statedCreation('2020-01-02-a', { date: 'soon' })).toBe('2020-01-02T00:00:00.000Z');
  expect(statedCreation('a', { updated: '2021-01-01' })).toBeUndefined();
});
