import { expect, test } from 'vitest';
import { report } from './report';

test("the share is the median of each round's own ratio, not the ratio of the medians", () => {
  const round = (floor, snapline) => ({
    floor: { rate: floor },
    snapline: { rate: snapline, p99: 2 },
  });
  const rounds = [round(10_000, 4_000), round(2_000, 1_800), round(9_000, 900)];
  const [, , row] = report(new Map([[{ title: 'Get', target: 0.45 }, rounds]])).split('\n');
  expect(row.replace(/ +/g, ' ')).toBe(
    '| Get | 9,000 | 1,800 | 40% (10% to 90%) | 45%, missed | 2.0 ms |',
  );
});
