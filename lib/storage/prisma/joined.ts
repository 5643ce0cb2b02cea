import type { Comparison } from '../../core/query/filter';
import { fitsColumn, toPrisma, wireValue } from './columns';
import type { Arguments } from './mapping';
import { attribute, type SchemaField } from './schema';

/**
 * A key of several columns, as one id: `7~42`. Within a part, `!` is written `!!` and `~` is `!-`.
 * A null, which only a view can have there, is `!0`. A URL takes all of these as they are.
 */
export function joinKey(parts: SchemaField[], found: Arguments): string {
  const textOf = (part: SchemaField): string => {
    const value = wireValue(part, found[part.name]);
    return value === null ? '!0' : String(value).replaceAll('!', '!!').replaceAll('~', '!-');
  };
  return parts.map(textOf).join('~');
}

const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/;

/** Undefined for text that the column cannot hold, which Prisma would answer with an error. */
function partValue(part: SchemaField, text: string): unknown {
  if (text === '!0') return part.isOptional ? null : undefined;
  const plain = text.replace(/!([!-])/g, (_, sign) => (sign === '-' ? '~' : '!'));
  if (part.enumValues) return part.enumValues.find((value) => value === plain);
  if (part.type === 'Boolean') return plain === 'true';
  const isNumber = part.type === 'Int' || part.type === 'Float';
  const value = isNumber ? Number(plain) : plain;
  const isValid =
    fitsColumn(part, value) &&
    (!isNumber || Number.isFinite(value)) &&
    (part.type !== 'DateTime' || (/^\d{4}-/.test(plain) && !Number.isNaN(Date.parse(plain)))) &&
    (part.type !== 'Decimal' || /^-?\d+(\.\d*[1-9])?$/.test(plain)) &&
    (!attribute(part, 'db.Uuid') || uuid.test(plain));
  return isValid ? toPrisma(part, value) : undefined;
}

/** The columns' values, as the client takes them. Null for an id that no record can have. */
export function splitKey(parts: SchemaField[], id: unknown): Arguments | null {
  const texts = String(id).split('~');
  const entries = parts.map((part, at) => [part.name, partValue(part, texts[at] ?? '')] as const);
  if (entries.some(([, value]) => value === undefined)) return null;
  const values = Object.fromEntries(entries);
  return joinKey(parts, values) === id ? values : null;
}

/** Whether Prisma can both sort by these columns and ask for what comes after a value. */
export const isOrderable = (parts: SchemaField[]): boolean =>
  parts.every(({ type, enumValues }) => !enumValues && type !== 'Boolean' && type !== 'Bytes');

/** The alternatives under which a key comes before or after `values`, part by part with nulls last. */
export function comparedKeys(
  parts: SchemaField[],
  comparison: Exclude<Comparison, 'eq'>,
  values: Arguments,
): Arguments[] {
  const isAfter = comparison.startsWith('gt');
  const beyond = ({ name, isOptional }: SchemaField): unknown[] => {
    if (values[name] === null) return isAfter ? [] : [{ not: null }];
    return isAfter ? [{ gt: values[name] }, ...(isOptional ? [null] : [])] : [{ lt: values[name] }];
  };
  const alternatives = parts.flatMap((part, at) => {
    const same = Object.fromEntries(parts.slice(0, at).map(({ name }) => [name, values[name]]));
    return beyond(part).map((condition) => ({ ...same, [part.name]: condition }));
  });
  return comparison.endsWith('e') ? [...alternatives, values] : alternatives;
}
