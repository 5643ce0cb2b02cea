import { quote } from '../../../core/errors';
import { isPlainObject } from '../../../core/json/value';
import type { Limits } from '../../../core/limits';
import { mostTables } from '../infer/profile';
import { type Batch, rowLabel, type SourceRow, unreadable } from '../source';
import { JsonCursor } from './json-cursor';
import { expectedShape, type Found, JsonReader, type NextRow } from './json-reader';
import {
  areAlike,
  areObjects,
  groupedRows,
  isGeneratedKey,
  isGroup,
  isTable,
  keyedRow,
  type Member,
} from './json-shapes';
import { textOf } from './text';
import type { Bytes } from './upload';

const mongoDocument = /^\{\s*"_id"\s*:\s*(\{\s*"\$|ObjectId)/;
const phpMyAdminHeader = /^\{\s*"type"\s*:\s*"header"[^}]*phpMyAdmin/i;
/** An object with this many alike objects in it is a table, whatever their names are. */
const manyMembers = 20;

/** Leaving a loop over this does not end the iterator. */
const keptOpen = <T>(iterator: AsyncIterator<T>): AsyncIterable<T> => ({
  [Symbol.asyncIterator]: () => ({ next: () => iterator.next() }),
});

/** One reading of the file, which finds its tables in the shapes that tools export. */
class JsonTables extends JsonReader {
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
      const isFull = seen.size > mostTables || this.charactersRead > this.limits.bodySize;
      if (isRecord || (waiting && isFull && areAlike(waiting))) {
        const first: Member[] = [
          ...(waiting ?? []),
          [table, await this.value(`The value of ${quote(table)}`)],
        ];
        yield* this.keyed(this.ownTable(), first, names);
        return this.requireEnd();
      }
      const isArray = await this.cursor.take('[');
      if (isArray || isFull) {
        for (const [name, row] of waiting ?? []) yield* this.oneRow(name, row);
        waiting = null;
      }
      if (isArray) yield* this.array(table);
      else if (!(await this.cursor.take('{'))) {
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
        else if (waiting) waiting.push([table, row]);
        else yield* this.oneRow(table, row);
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
          ? (isGeneratedKey(name) && areObjects(members)) || isGroup(members[0]?.[1])
          : members.length === manyMembers && areAlike(members);
      if (isKeyed) {
        yield* this.keyed(table, members, names);
        return null;
      }
      if (this.charactersRead - start > this.limits.bodySize) throw this.tooLarge(label);
    }
    if (!areObjects(members) || !members.every(([name]) => /^\d+$/.test(name))) {
      return Object.fromEntries(members);
    }
    yield* this.keyed(table, members, []);
    return null;
  }

  private oneRow(table: string, row: unknown): AsyncGenerator<Batch> {
    if (areAlike(Object.entries(row ?? {}))) {
      this.found.warnings.add(
        `${quote(table)} was read as one record. If its members are records, import it as a file of its own.`,
      );
    }
    return this.inMemory(table, [row]);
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

  private async *array(table: string): AsyncGenerator<Batch> {
    if ((await this.cursor.peek()) === 'n') return yield* this.numbered(table);
    yield* this.batches(table, async (index) =>
      (await this.hasMore(']', index === 0)) ? this.value(rowLabel(table, index)) : undefined,
    );
  }

  /** Firebase exports records whose keys count from 1 as an array, with null for each unused key. */
  private numbered(table: string): AsyncGenerator<Batch> {
    this.found.warnings.add(
      `${quote(table)} starts with null, so its records got their positions as ids, and its nulls were left out.`,
    );
    let key = 0;
    return this.batches(table, async () => {
      while (await this.hasMore(']', key === 0)) {
        const row = await this.value(rowLabel(table, key++));
        if (row !== null)
          return isPlainObject(row) ? { ...keyedRow(String(key - 1), row), id: key - 1 } : row;
      }
      return undefined;
    });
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
    let position = 0;
    let grouped: SourceRow[] = [];
    return this.batches(table, async (index) => {
      if (grouped.length > 0) return grouped.pop();
      let member = first[position++];
      const next = member || Array.isArray(others) ? null : await others.next();
      if (next && !next.done) member = [next.value, await this.value(rowLabel(table, index))];
      if (!member) return undefined;
      const [key, value] = member;
      if (!isGroup(value)) return isPlainObject(value) ? keyedRow(key, value) : value;
      this.found.warnings.add(
        `The records of ${quote(table)} are in groups, whose keys are in the column group_key.`,
      );
      grouped = groupedRows(key, value).reverse();
      return grouped.pop();
    });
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
  return { ...found, batches: () => new JsonTables(cursor(), limits, fileTable, found).file() };
}
