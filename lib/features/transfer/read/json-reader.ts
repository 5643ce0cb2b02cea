import { chunkSize } from '../../../storage/chunks';
import { quote, type SnaplineError } from '../../../core/errors';
import { JsonTooDeep, parseJson } from '../../../core/json/parse';
import { isPlainObject } from '../../../core/json/value';
import { limitExceeded, type Limits } from '../../../core/limits';
import { type Batch, charactersInBatch, rowLabel, type SourceRow, unreadable } from '../source';
import { type JsonCursor, ValueTooLong } from './json-cursor';
import { faultIn } from './json-faults';
import { countLineBreaks } from './text';

export const expectedShape = 'Import a JSON array of records, or an object of such arrays.';

/** Undefined after the last. */
export type NextRow = (index: number) => Promise<unknown>;

/** Complete after one reading. */
export interface Found {
  tables: Set<string>;
  warnings: Set<string>;
}

/** Reads values and rows from JSON text, and says where it is not valid. */
export class JsonReader {
  protected charactersRead = 0;

  constructor(
    protected readonly cursor: JsonCursor,
    protected readonly limits: Limits,
    protected readonly fileTable: string | null,
    protected readonly found: Found,
  ) {}

  /** The names in an object whose brace has been read. The caller reads each one's value. */
  protected async *names(): AsyncGenerator<string> {
    for (let first = true; await this.hasMore('}', first); first = false) {
      if ((await this.cursor.peek()) !== '"') throw await this.expected('a name in double quotes');
      const name = String(await this.value('A name'));
      if (!(await this.cursor.take(':'))) throw await this.expected('":"');
      yield name;
    }
  }

  protected async *batches(table: string, next: NextRow): AsyncGenerator<Batch> {
    const mostRows = Math.min(chunkSize, this.limits.writeRecords);
    let [start, from] = [0, this.charactersRead];
    let rows: SourceRow[] = [];
    this.found.tables.add(table);
    for (let index = 0, row; (row = await next(index)) !== undefined; index++) {
      if (!isPlainObject(row)) {
        throw unreadable(`${rowLabel(table, index)} is not an object. ${expectedShape}`);
      }
      if (
        rows.length === mostRows ||
        (rows.length > 0 && this.charactersRead - from > charactersInBatch)
      ) {
        yield { table, start, rows };
        [start, rows, from] = [index, [], this.charactersRead];
      }
      rows.push(row);
    }
    yield { table, start, rows };
  }

  protected skip(name: string): void {
    const most = 100;
    if (this.found.warnings.size === most)
      throw unreadable(`The file is not tables. ${expectedShape}`);
    this.found.warnings.add(`${quote(name)} is a single value, not a table, and was left out.`);
  }

  /** Steps to the next member of an array or an object, or over its end. */
  protected async hasMore(end: string, isFirst: boolean): Promise<boolean> {
    if (await this.cursor.take(end)) return false;
    if (isFirst) return true;
    if (!(await this.cursor.take(','))) throw await this.expected(`"," or "${end}"`);
    if ((await this.cursor.peek()) !== end) return true;
    throw await this.expected('a value', faultIn(`,${end}`));
  }

  protected async value(label: string): Promise<unknown> {
    const { cursor, limits } = this;
    let text = '';
    try {
      text = await cursor.value(limits.bodySize);
      this.charactersRead += text.length;
      return parseJson(text, limits.bodyDepth);
    } catch (error) {
      if (error instanceof ValueTooLong) throw this.tooLarge(label);
      if (error instanceof JsonTooDeep) {
        throw limitExceeded(limits, 'bodyDepth', `${label} is nested too deeply.`);
      }
      if (!(error instanceof SyntaxError)) throw error;
      if (text === '') throw await this.expected('a value');
      const position = Number(/position (\d+)/.exec(error.message)?.[1] ?? 0);
      const line = cursor.line - countLineBreaks(text.slice(position));
      throw unreadable(`${label} is not valid JSON (see line ${line}).${faultIn(text)}`);
    }
  }

  protected tooLarge(label: string): Error {
    return limitExceeded(this.limits, 'bodySize', `${label} is too large for one record.`);
  }

  protected async requireEnd(): Promise<void> {
    if ((await this.cursor.peek()) === null) return;
    throw unreadable(
      `The file goes on after its first JSON value, on line ${this.cursor.line}. ${expectedShape}`,
    );
  }

  protected async notJson(): Promise<SnaplineError> {
    const start = (await this.cursor.peek()) ?? '';
    return unreadable(`The file is not JSON.${faultIn(start)} ${expectedShape}`);
  }

  protected async expected(what: string, advice = ''): Promise<SnaplineError> {
    const next = await this.cursor.peek();
    const found = next === null ? 'the file ends' : `found ${quote(next)}`;
    return unreadable(
      `The file is not valid JSON: expected ${what} on line ${this.cursor.line}, but ${found}.${advice}`,
    );
  }
}
