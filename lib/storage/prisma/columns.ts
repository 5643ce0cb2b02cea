import type { Json } from '../../core/json/value';
import { largestInt } from './fields';
import { attribute, type SchemaField } from './schema';

/** Whether a column could hold a value. Prisma would refuse or round one that it could not. */
export function fitsColumn({ type }: SchemaField, value: Json): boolean {
  if (type === 'Int')
    return Number.isInteger(value) && Math.abs(Number(value) + 0.5) < largestInt + 1;
  if (type === 'Bytes') return Buffer.from(String(value), 'base64').toString('base64') === value;
  if (type !== 'BigInt') return true;
  const digits = /^(-?\d+)(\.0*)?$/.exec(String(value))?.[1];
  return digits !== undefined && BigInt.asIntN(64, BigInt(digits)) === BigInt(digits);
}

/** A value that is not null, as the client takes it. */
export function toPrisma(column: SchemaField, value: Json): unknown {
  if (column.type === 'Json') return value;
  if (Array.isArray(value)) return value.map((item) => toPrisma(column, item));
  if (column.type === 'DateTime') return new Date(String(value));
  if (column.type === 'Bytes') return new Uint8Array(Buffer.from(String(value), 'base64'));
  return column.type === 'BigInt' ? BigInt(String(value).replace(/\..*/, '')) : value;
}

function isDecimal(value: object): value is { toFixed(): string } {
  return 'toFixed' in value && typeof value.toFixed === 'function';
}

/** What the client gives for a column, as JSON. */
export function wireValue(column: SchemaField, value: unknown): Json {
  if (typeof value === 'bigint') return String(value);
  if (value instanceof Date) {
    const time = value.toISOString();
    return attribute(column, 'db.Date') ? time.replace(/T.*/, '') : time;
  }
  if (value instanceof Uint8Array) return Buffer.from(value).toString('base64');
  if (Array.isArray(value)) return value.map((item) => wireValue(column, item));
  if (typeof value === 'object' && value !== null && isDecimal(value)) return value.toFixed();
  // What is left is text, a number, a boolean or the content of a Json field.
  return (value ?? null) as Json;
}
