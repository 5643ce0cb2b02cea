import { chunkSize } from '../../../storage/chunks';
import { quote, type SnaplineError } from '../../../core/errors';
import { JsonTooDeep, parseJson } from '../../../core/json/parse';
import { isPlainObject } from '../../../core/json/value';
import { limitExceeded, type Limits } from '../../../core/limits';
import { mostTables } from '../infer/profile';
import { type Batch, charactersInBatch, rowLabel, type SourceRow, unreadable } from '../source';
import { JsonCursor, ValueTooLong } from './json-cursor';
import { faultIn } from './json-faults';
import {
  areAlike,
  areObjects,
  isGeneratedKey,
  isTable,
  keyedRow,
  type Member,
} from './json-shapes';
import { countLineBreaks, textOf } from './text';
import type { Bytes } from './upload';

const expectedShape = 'Import a JSON array of records, or an object of such arrays.';

const mongoDocument = /^\{\s*"_id"\s*:\s*(\{\s*"\$|["\d]|ObjectId)/;
const phpMyAdminHeader = /^\{\s*"type"\s*:\s*"header"[^}]*phpMyAdmin/i;
/** An object with this many alike objects in it is a table, whatever their names are. */
const manyMembers = 20;

/** Undefined after the last. */
type NextRow = (index: number) => Promise<unknown>;

/** Complete after one reading. */
interface Found {
  tables: Set<string>;
  warnings: Set<string>;
}

/** Leaving a loop over this does not end the iterator. */
const keptOpen = <T>(iterator: AsyncIterator<T>): AsyncIterable<T> => ({
  [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }),
});

/** One reading of the file. */
class JsonReader {
  private charactersRead = 0;

  constructor(
    private readonly cursor: JsonCursor,
    private readonly limits: Limits,
    private readonly fileTable: string | null,
    private readonly found: Found,
  ) {}

  async *file(): AsyncGenerator<Batch> {
    const { cursor } = this;
    if ((await cursor.peek()) === null) throw unreadable(`The file is empty. ${expectedShape}`);
    if ((await cursor.peek()) === '{' && (await cursor.startsWith(mongoDocument)))
      return yield* this.batches(this.ownTable(), this.documents());
    if (await cursor.take('{')) return yield* this.tables();
    if (!(await cursor.take('['))) throw await this.notJson();
    if (await cursor.startsWith(phpMyAdminHeader)) yield* this.phpMyAdminTables();
    else yield* this.array(this.ownTable());
    await this.requireEnd();
  }

  private ownTable(): string {
    if (this.fileTable) return this.fileTable;
    throw unreadable('The file is one table: name its resource with resource or filename.');
  }

  private async *tables(): AsyncGenerator<Batch> {
    // Until an array shows that this is an object of tables, its objects may yet be records.
    let waiting: Member[] | null = [];
    let hasKeyed = false;
    const names = this.names();
    const seen = new Set<string>();
    for await (const table of names) {
      if (seen.has(table)) throw unreadable(`The file has ${quote(table)} twice.`);
      seen.add(table);
      const isRecord =
        seen.size === 1 &&
        this.fileTable !== null &&
        isGeneratedKey(table) &&
        (await this.cursor.peek()) === '{';
      if (isRecord || (waiting && seen.size > mostTables && areAlike(waiting))) {
        const first: Member[] = [
          ...(waiting ?? []),
          [table, await this.value(`The value of ${quote(table)}`)],
        ];
        yield* this.keyed(this.ownTable(), first, names);
        return this.requireEnd();
      }
      if (await this.cursor.take('[')) {
        for (const [name, row] of waiting ?? []) yield* this.inMemory(name, [row]);
        waiting = null;
        yield* this.array(table);
      } else if (!(await this.cursor.take('{'))) {
        await this.value(`The value of ${quote(table)}`);
        this.skip(table);
      } else if (table === '__collections__') {
        for await (const name of this.names()) {
          if (await this.cursor.take('[')) yield* this.array(name);
          else if (await this.cursor.take('{')) yield* this.keyed(name, [], this.names());
          else throw await this.expected('a collection');
        }
        hasKeyed = true;
      } else {
        const row = yield* this.object(table);
        if (!row) hasKeyed = true;
        else if (waiting && waiting.length <= mostTables) waiting.push([table, row]);
        else yield* this.inMemory(table, [row]);
      }
    }
    await this.requireEnd();
    if (waiting) yield* this.withoutArrays(waiting, hasKeyed);
  }

  /** Reads on from an opening brace. Yields a table of keyed records, or else returns the object. */
  private async *object(table: string): AsyncGenerator<Batch, SourceRow | null> {
    const label = `The value of ${quote(table)}`;
    const names = this.names();
    const members: Member[] = [];
    const start = this.charactersRead;
    for await (const name of keptOpen(names)) {
      members.push([name, await this.value(label)]);
      const isKeyed =
        members.length === 1
          ? isGeneratedKey(name) && areObjects(members)
          : members.length === manyMembers && areAlike(members);
      if (isKeyed) {
        yield* this.keyed(table, members, names);
        return null;
      }
      if (this.charactersRead - start > this.limits.bodySize) throw this.tooLarge(label);
    }
    return Object.fromEntries(members);
  }

  /** In a file without arrays, an object of objects is a table, and so is an array inside one. */
  private async *withoutArrays(objects: Member[], hasKeyed: boolean): AsyncGenerator<Batch> {
    const inside = ([, value]: Member): Member[] => Object.entries(value ?? {});
    if (!hasKeyed && areAlike(objects) && !objects.every((each) => areObjects(inside(each)))) {
      return yield* this.keyed(this.ownTable(), objects, []);
    }
    const holdsTables = (each: Member): boolean => inside(each).some(([, value]) => isTable(value));
    if (!hasKeyed && !objects.some((each) => holdsTables(each) || areObjects(inside(each)))) {
      throw unreadable(`The file holds no table. ${expectedShape}`);
    }
    for (const object of objects) {
      const [table, row] = object;
      if (areObjects(inside(object))) yield* this.keyed(table, inside(object), []);
      else if (!holdsTables(object)) yield* this.inMemory(table, [row]);
      else {
        for (const [name, value] of inside(object)) {
          if (isTable(value)) yield* this.inMemory(name, value);
          else this.skip(`${table}.${name}`);
        }
      }
    }
  }

  /** `[{"type": "header"}, {"type": "table", "name": "posts", "data": […]}]` */
  private async *phpMyAdminTables(): AsyncGenerator<Batch> {
    for (let first = true; await this.hasMore(']', first); first = false) {
      if (!(await this.cursor.take('{'))) throw await this.expected('"{"');
      let table = this.fileTable ?? 'data';
      for await (const name of this.names()) {
        if (name === 'data' && (await this.cursor.take('['))) yield* this.array(table);
        else if (name === 'name') table = String(await this.value('A name'));
        else await this.value(`The value of ${quote(name)}`);
      }
    }
  }

  /** The names in an object whose brace has been read. The caller reads each one's value. */
  private async *names(): AsyncGenerator<string> {
    for (let first = true; await this.hasMore('}', first); first = false) {
      if ((await this.cursor.peek()) !== '"') throw await this.expected('a name in double quotes');
      const name = String(await this.value('A name'));
      if (!(await this.cursor.take(':'))) throw await this.expected('":"');
      yield name;
    }
  }

  private array(table: string): AsyncGenerator<Batch> {
    return this.batches(table, async (index) =>
      (await this.hasMore(']', index === 0)) ? this.value(rowLabel(table, index)) : undefined,
    );
  }

  /** Objects one after another, each over several lines, as `mongoexport --pretty` writes them. */
  private documents(): NextRow {
    return async (index) =>
      (await this.cursor.peek()) === null
        ? undefined
        : this.value(rowLabel(this.ownTable(), index));
  }

  private inMemory(table: string, rows: unknown[]): AsyncGenerator<Batch> {
    return this.batches(table, async (index) => rows[index]);
  }

  /** Records under their keys: those that have been read, and then those with the other names. */
  private keyed(
    table: string,
    first: Member[],
    others: AsyncIterator<string> | [],
  ): AsyncGenerator<Batch> {
    return this.batches(table, async (index) => {
      let member = first[index];
      const next = member || Array.isArray(others) ? null : await others.next();
      if (next && !next.done) member = [next.value, await this.value(rowLabel(table, index))];
      return member && (isPlainObject(member[1]) ? keyedRow(member[0], member[1]) : member[1]);
    });
  }

  private async *batches(table: string, next: NextRow): AsyncGenerator<Batch> {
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

  private skip(name: string): void {
    const most = 100;
    if (this.found.warnings.size === most)
      throw unreadable(`The file is not tables. ${expectedShape}`);
    this.found.warnings.add(`${quote(name)} is a single value, not a table, and was left out.`);
  }

  /** Steps to the next member of an array or an object, or over its end. */
  private async hasMore(end: string, isFirst: boolean): Promise<boolean> {
    if (await this.cursor.take(end)) return false;
    if (isFirst) return true;
    if (!(await this.cursor.take(','))) throw await this.expected(`"," or "${end}"`);
    if ((await this.cursor.peek()) !== end) return true;
    throw await this.expected('a value', faultIn(`,${end}`));
  }

  private async value(label: string): Promise<unknown> {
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

  private tooLarge(label: string): Error {
    return limitExceeded(this.limits, 'bodySize', `${label} is too large for one record.`);
  }

  private async requireEnd(): Promise<void> {
    if ((await this.cursor.peek()) === null) return;
    throw unreadable(
      `The file goes on after its first JSON value, on line ${this.cursor.line}. ${expectedShape}`,
    );
  }

  private async notJson(): Promise<SnaplineError> {
    const start = (await this.cursor.peek()) ?? '';
    return unreadable(`The file is not JSON.${faultIn(start)} ${expectedShape}`);
  }

  private async expected(what: string, advice = ''): Promise<SnaplineError> {
    const next = await this.cursor.peek();
    const found = next === null ? 'the file ends' : `found ${quote(next)}`;
    return unreadable(
      `The file is not valid JSON: expected ${what} on line ${this.cursor.line}, but ${found}.${advice}`,
    );
  }
}

/** An object of tables, or one table, which is called `fileTable`. */
export function jsonSource(
  bytes: Bytes,
  fileTable: string | null,
  limits: Limits,
  encoding?: string,
): Found & { batches(): AsyncIterable<Batch> } {
  const found: Found = { tables: new Set(), warnings: new Set() };
  const cursor = (): JsonCursor => new JsonCursor(textOf(bytes, encoding));
  return { ...found, batches: () => new JsonReader(cursor(), limits, fileTable, found).file() };
}
