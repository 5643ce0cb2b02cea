import { isPlainObject, own } from '../../../core/json/value';
import { numberValue } from '../../../core/cells/numbers';
import type { TableReading } from '../cells/table';
import type { Batch, SourceRow } from '../source';

function timeAt(milliseconds: unknown): string | undefined {
  const time = new Date(typeof milliseconds === 'number' ? milliseconds : NaN);
  const year = time.getUTCFullYear();
  return year >= 1 && year <= 9_999 ? time.toISOString() : undefined;
}

const numberIn = (text: unknown): unknown =>
  typeof text === 'string' && /^-?\d+(\.\d+)?(e[-+]?\d+)?$/i.test(text)
    ? numberValue(text)
    : undefined;
const textIn = (text: unknown): unknown => (typeof text === 'string' ? text : undefined);

/** MongoDB's Extended JSON, and a Firestore tool's time. Each gives undefined for anything else. */
const wrappers = new Map<string, (inner: unknown) => unknown>([
  ['$oid', textIn],
  ['$uuid', textIn],
  ['__time__', textIn],
  ['$date', (inner) => textIn(inner) ?? timeAt(scalarIn(inner) ?? inner)],
  ['$numberInt', numberIn],
  ['$numberLong', numberIn],
  ['$numberDouble', numberIn],
  ['$numberDecimal', numberIn],
]);

/** Firestore counts nanoseconds, and all the digits are kept. */
function firestoreTime({ _seconds: seconds, _nanoseconds: nanoseconds }: SourceRow): unknown {
  if (typeof seconds !== 'number' || !Number.isInteger(nanoseconds)) return undefined;
  const fraction = String(nanoseconds)
    .padStart(9, '0')
    .replace(/0{1,6}$/, '');
  return timeAt(seconds * 1_000)?.replace(/000Z$/, `${fraction}Z`);
}

function scalarIn(value: unknown): unknown {
  if (!isPlainObject(value)) return undefined;
  const [first = '', ...others] = Object.keys(value);
  if (others.length === 0) return wrappers.get(first)?.(value[first]);
  if (others.length > 1) return undefined;
  return value.__datatype__ === 'timestamp' ? scalarIn(value.value) : firestoreTime(value);
}

function plain(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(plain);
  if (!isPlainObject(value)) return value;
  const members = (): unknown[][] =>
    Object.entries(value).map(([name, each]) => [name, plain(each)]);
  return scalarIn(value) ?? Object.fromEntries(members());
}

/** The members of a row's object as its own columns. One whose name is taken keeps its path. */
function unwrapped(row: SourceRow, column: string): SourceRow {
  const inner = own(row, column);
  if (!isPlainObject(inner)) return row;
  const outer = Object.entries(row).filter(([name]) => name !== column);
  const lifted = Object.entries(inner).map(([name, value]) => [
    Object.hasOwn(row, name) ? `${column}.${name}` : name,
    value,
  ]);
  return Object.fromEntries([...outer, ...lifted]);
}

/**
 * Reads the objects that databases export in place of ids, times and numbers. Inside a value that
 * happens only in a MongoDB document, so that other JSON is stored as it is.
 */
export async function* withPlainValues(
  batches: AsyncIterable<Batch>,
  readingFor: (table: string) => TableReading,
): AsyncGenerator<Batch> {
  for await (const batch of batches) {
    const { choice, expected } = readingFor(batch.table);
    const { unwrap, nulls, columns } = choice;
    if (unwrap !== undefined) batch.rows = batch.rows.map((row) => unwrapped(row, unwrap));
    const takesJson = new Map<string, boolean>();
    for (const row of batch.rows) {
      for (const name of Object.keys(row)) {
        const value = row[name];
        if (typeof value === 'string') {
          const words = (columns && own(columns, name)?.nulls) ?? nulls;
          if (words?.includes(value)) row[name] = null;
        } else if (typeof value === 'object' && value !== null) {
          const scalar = scalarIn(value);
          if (scalar === undefined) {
            if (Object.hasOwn(row, '_id')) row[name] = plain(value);
            continue;
          }
          if (!takesJson.has(name)) takesJson.set(name, expected(name) === 'json');
          if (!takesJson.get(name)) row[name] = scalar;
        }
      }
    }
    yield batch;
  }
}
