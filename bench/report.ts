import type { Workload } from './workloads';
import type { Measurement } from './wrk';

export const contenderTitles = {
  floor: 'Floor',
  snapline: 'Snapline',
  ruled: 'Snapline, row rule',
  next: 'Snapline in Next.js',
  payload: 'Payload',
};

export type ContenderName = keyof typeof contenderTitles;
export type Round = Map<ContenderName, Measurement>;
export type Results = Map<Workload, Round[]>;

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? NaN) + (sorted[Math.ceil(middle)] ?? NaN)) / 2;
}

export const whole = (value: number): string => Math.round(value).toLocaleString('en-US');
const percent = (share: number): string => `${Math.round(share * 100)}%`;
const times = (multiple: number): string => `${multiple.toFixed(1)}x`;

export const ratesOf = (rounds: Round[], name: ContenderName): number[] =>
  rounds.map((round) => round.get(name)?.rate ?? NaN);

export const namesIn = (results: Results): ContenderName[] => [
  ...([...results.values()][0]?.[0]?.keys() ?? []),
];

/** Markdown. The first row is the head. */
export function table(rows: string[][]): string {
  const [head = [], ...body] = rows;
  const widths = head.map((_, at) => Math.max(...rows.map((cells) => cells[at]?.length ?? 0)));
  const line = (cells: string[]): string =>
    `| ${cells.map((cell, at) => cell.padEnd(widths[at] ?? 0)).join(' | ')} |`;
  return [head, widths.map((width) => '-'.repeat(width)), ...body].map(line).join('\n');
}

/** A ratio is taken within each round, because the machine's speed drifts between rounds. */
function ratio(rounds: Round[], name: ContenderName, base: ContenderName, target?: number): string {
  const bases = ratesOf(rounds, base);
  const ratios = ratesOf(rounds, name).map((rate, round) => rate / (bases[round] ?? NaN));
  const show = base === 'payload' ? times : percent;
  const spread = `${show(median(ratios))} (${show(Math.min(...ratios))} to ${show(Math.max(...ratios))})`;
  if (target === undefined) return spread;
  return `${spread}; ${show(target)} ${median(ratios) >= target ? 'met' : 'missed'}`;
}

export function report(results: Results): string {
  const names = namesIn(results);
  const row = (title: string, cell: (rounds: Round[], workload: Workload) => string): string[] => [
    title,
    ...[...results].map(([workload, rounds]) => cell(rounds, workload)),
  ];
  const p99 = (rounds: Round[]): number =>
    median(rounds.map((round) => round.get('snapline')?.p99 ?? NaN));
  const againstPayload = [
    row('Snapline / Payload', (all, { targets }) =>
      ratio(all, 'snapline', 'payload', targets.payload),
    ),
    row('In Next.js / Payload', (all) => ratio(all, 'next', 'payload', 1)),
  ];
  return table([
    row('Requests a second', (_, { title }) => title),
    ...names.map((name) => row(contenderTitles[name], (all) => whole(median(ratesOf(all, name))))),
    row('Snapline / floor', (all, { targets }) => ratio(all, 'snapline', 'floor', targets.floor)),
    ...(names.includes('payload') ? againstPayload : []),
    row('Row rule / Snapline', (all) => ratio(all, 'ruled', 'snapline')),
    row("Snapline's p99", (all) => `${p99(all).toFixed(1)} ms`),
  ]);
}
