import path from 'node:path';
import { z } from 'zod';
import { errorCode } from '../../platform/config/startup-error';
import { SnaplineError } from '../../core/errors';
import type { Resource } from '../../core/schema/model';
import { readContent, stampOf } from '../files/read';
import { type Replacement, Root, rootOptions } from '../files/root';
import { parseOptions } from '../options';
import type { StorageAdapter } from '../storage';
import { TableAdapter } from '../tables/adapter';
import type { Shelf, Table, TableChange, TableReshaping } from '../tables/shelf';
import {
  Damage,
  formatChange,
  formatReshaping,
  type JsonTable,
  noFile,
  parseTable,
} from './format';

const optionsShape = z.strictObject({
  ...rootOptions,
  cache: z.boolean().default(true),
  readLock: z.boolean().default(false),
});
export type JsonAdapterOptions = z.input<typeof optionsShape>;

class JsonShelf implements Shelf<JsonTable> {
  /** A new catalog has new resources, so a table is never read under another definition. */
  private readonly cache = new WeakMap<Resource, JsonTable>();

  constructor(
    private readonly root: Root,
    private readonly caches: boolean,
  ) {}

  lock(): Promise<() => Promise<void>> {
    return this.root.lock();
  }

  async read(resource: Resource): Promise<JsonTable> {
    await this.root.recover();
    const file = this.fileOf(resource);
    const cached = this.cache.get(resource);
    if (cached && cached.stamp === (await stampOf(file))) return cached;
    try {
      const content = await readContent(file);
      const table = content ? parseTable(resource, content) : noFile;
      if (this.caches) this.cache.set(resource, table);
      return table;
    } catch (cause) {
      const fault =
        cause instanceof Damage ? cause.message : `reading it fails (${errorCode(cause)})`;
      throw new SnaplineError(
        'UNAVAILABLE',
        `The file ${this.root.nameOf(file)} is damaged: ${fault}. It is left as it is until you repair or remove it.`,
        { cause },
      );
    }
  }

  async write(
    changes: TableChange<JsonTable>[],
    reshapings: TableReshaping<JsonTable>[],
  ): Promise<void> {
    const files = new Map<string, Replacement>();
    for (const { resource, before, after } of changes) {
      const file = this.fileOf(resource);
      files.set(file, { file, stamp: before.stamp, text: formatChange(resource, before, after) });
    }
    // Names can trade places, so every old file is given up before any new one is claimed.
    for (const { old, before } of reshapings) {
      const file = old && this.fileOf(old);
      if (file) files.set(file, { file, stamp: before?.stamp ?? null, text: null });
    }
    for (const reshaping of reshapings) {
      const { next } = reshaping;
      if (!next) continue;
      const file = this.fileOf(next);
      const stamp = files.get(file)?.stamp ?? null;
      if (!files.has(file) && (await stampOf(file)) !== null) {
        const message = `The file ${this.root.nameOf(file)} already exists, and would be overwritten. Move it away, or choose another name.`;
        throw new SnaplineError('SCHEMA_CONFLICT', message);
      }
      files.set(file, { file, stamp, text: formatReshaping(next, reshaping) });
    }
    await this.root.replace([...files.values()]);
  }

  /** A resource's name holds only letters, digits and underscores. */
  private fileOf({ name }: Resource): string {
    return path.join(/* turbopackIgnore: true */ this.root.folder, `${name}.json`);
  }
}

export class JsonAdapter extends TableAdapter<JsonTable> {
  readonly type = 'json';
  readonly migrates = true;
  protected readonly shelf: JsonShelf;
  private readonly root: Root;
  private readonly locksReads: boolean;

  constructor(options: JsonAdapterOptions) {
    super();
    const { cache, readLock, ...root } = parseOptions('jsonAdapter', optionsShape, options);
    this.root = new Root(root);
    this.shelf = new JsonShelf(this.root, cache);
    this.locksReads = readLock;
  }

  anchor(folder: string): void {
    this.root.anchor(folder);
  }

  /** Datrix's adapter can be used alone, starting with one of these two. */
  connect(): never {
    return this.executeQuery();
  }

  executeQuery(): never {
    throw new Error(
      "A JsonAdapter is not used alone. Name it in the config file, and use db from 'snapline'.",
    );
  }

  protected override async tableOf(resource: Resource): Promise<Table> {
    if (!this.locksReads) return this.shelf.read(resource);
    const unlock = await this.shelf.lock();
    return this.shelf.read(resource).finally(unlock);
  }
}

/** Keeps each resource in `<root>/<name>.json`. */
export function jsonAdapter(options: JsonAdapterOptions): StorageAdapter {
  return new JsonAdapter(options);
}
