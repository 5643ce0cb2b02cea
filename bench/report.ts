import type { Workload } from './workloads';
import type { Measurement } from './wrk';

export interface Round {
  floor: Measurement;
  snapline: Measurement;
}

function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
const percent = (share: number): string => `${Math.round(share * 100)}%`;

/** The share is taken within each round, because the machine's speed drifts between rounds. */
function row(workload: Workload, rounds: Round[]): string[] {
  const shares = rounds.map(({ floor, snapline }) => snapline.rate / floor.rate);
  const share = median(shares);
  return [
    workload.title,
    whole(median(rounds.map(({ floor }) => floor.rate))),
    whole(median(rounds.map(({ snapline }) => snapline.rate))),
    `${percent(share)} (${percent(Math.min(...shares))} to ${percent(Math.max(...shares))})`,
    `${percent(workload.target)}, ${share >= workload.target ? 'met' : 'missed'}`,
    `${median(rounds.map(({ snapline }) => snapline.p99)).toFixed(1)} ms`,
  ];
}

/** A Markdown table. */
export function report(results: Map<Workload, Round[]>): string {
  const head = ['Workload', 'Floor/s', 'Snapline/s', 'Share of floor', 'Target', 'Snapline p99'];
  const rows = [...results].map(([workload, rounds]) => row(workload, rounds));
  const widths = head.map((_, at) =>
    Math.max(...[head, ...rows].map((cells) => cells[at]?.length ?? 0)),
  );
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...rows].map(line).join('\n');
}
