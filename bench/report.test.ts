import { expect, test } from 'vitest';
import { report } from './report';

test("the share is the median of each round's own ratio, not the ratio of the medians", () => {
  const round = (floor, snapline) =>
    new Map([
      ['floor', { rate: floor }],
      ['snapline', { rate: snapline, p99: 2 }],
    ]);
  const rounds = [round(10_000, 4_000), round(2_000, 1_800), round(9_000, 900)];
  const text = report(new Map([[{ title: 'Get', targets: { floor: 0.45 } }, rounds]]));
  expect(text.replace(/ +/g, ' ').split('\n').slice(2, 5)).toEqual([
    '| Floor | 9,000 |',
    '| Snapline | 1,800 |',
    '| Snapline / floor | 40% (10% to 90%); 45% missed |',
  ]);
});
