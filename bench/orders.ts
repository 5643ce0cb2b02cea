import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';

const firstNames = 'Ann Bob Chloé David Eva Farid Grace Hugo Ines Jon Kate Liam'.split(' ');
const lastNames = 'Lee Smith Okafor Rossi Novak Tanaka Silva Berg Khan Dubois Young'.split(' ');
const statuses = ['new', 'paid', 'shipped', 'returned'];
const dayLength = 86_400_000;

function line(id: number): string {
  // A multiplicative hash scatters the values, so that no index is filled in order.
  const scatter = Math.imul(id, 2_654_435_761) >>> 0;
  const pick = (list: string[]): string => list[scatter % list.length] ?? '';
  return [
    id,
    `"${pick(lastNames)}, ${pick(firstNames)}"`,
    `user${scatter}@example.com`,
    statuses[(scatter >>> 8) % statuses.length],
    (scatter % 50) + 1,
    ((scatter % 1_000_000) / 100).toFixed(2),
    scatter % 7 === 0,
    new Date(Date.UTC(2020, 0, 1) + (scatter % 2_000) * dayLength).toISOString().slice(0, 10),
  ].join(',');
}

/** A CSV file of orders: a key, three texts, two numbers, a boolean and a date. */
export function writeOrders(file: string, rows: number): Promise<void> {
  return pipeline(function* () {
    yield 'id,customer,email,status,quantity,total,gift,ordered_on\n';
    for (let id = 1; id <= rows; id++) yield `${line(id)}\n`;
  }, createWriteStream(file));
}
