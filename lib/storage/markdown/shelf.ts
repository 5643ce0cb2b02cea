import path from 'node:path';
import { SnaplineError, validationFailed } from '../../core/errors';
import { idKinds } from '../../core/schema/fields/id';
import { slug } from '../../core/schema/generate';
import { idOf, type Key, type Resource, type Row } from '../../core/schema/model';
import { UniqueConstraintError } from '../adapter';
import type { Replacement, Root } from '../files/root';
import type { Shelf, Table, TableChange } from '../tables/shelf';
import type { Collection } from './collections';
import { CreationTimes } from './creation-times';
import { statedCreation, timeIn } from './dates';
import { parseMarkdown, Unreadable } from './document';
import { bundleSuffixOf, idRule, isDocumentId } from './file-names';
import { describesFolder, type FolderReader, isFolderIn, type MarkdownFile } from './folder';
import { needsDayInName, newFile } from './new-file';
import { rowOf, textOf } from './records';
import type { LeftOut } from './unread';

export interface MarkdownTable extends Table {
  collection: Collection;
  /** Every document in the folder, by its name in lower case, which some systems go by. */
  names: Set<string>;
  files: Map<Key, MarkdownFile>;
  leftOut: LeftOut[];
}

const longestSlug = 60;

export class MarkdownShelf implements Shelf<MarkdownTable> {
  private readonly rows = new WeakMap<Resource, WeakMap<MarkdownFile, Row | Unreadable>>();

  constructor(
    private readonly root: Root,
    private readonly reader: FolderReader,
    private readonly collections: () => Promise<Collection[]>,
  ) {}

  lock(): Promise<() => Promise<void>> {
    return this.root.lock();
  }

  async read(resource: Resource): Promise<MarkdownTable> {
    await this.root.recover();
    const collections = await this.collections();
    const collection = collections.find((each) => each.definition.name === resource.name);
    if (!collection || !(await isFolderIn(this.root.folder, collection.folder))) {
      throw new SnaplineError('UNAVAILABLE', `The folder of ${resource.name} is missing.`);
    }
    const known = this.rows.get(resource) ?? new WeakMap<MarkdownFile, Row | Unreadable>();
    this.rows.set(resource, known);

    const rows = new Map<Key, Row>();
    const table: MarkdownTable = {
      rows,
      lastId: 0,
      collection,
      names: new Set(),
      files: new Map(),
      leftOut: [],
    };
    const apart = new Set(collections.flatMap((each) => (each.isBundle ? [] : each.folder)));
    const documents = await this.reader.read(collection.folder, apart);
    // Read second: a save writes the list first, so it is never older than a document.
    const times = await CreationTimes.read(this.root.folder);
    const owners = new Map<string, string>();
    for (const file of documents) {
      const name = path.basename(file.file);
      const isOwnPage =
        path.dirname(file.file) === collection.folder && bundleSuffixOf(name) !== null;
      if (collection.isBundle && isOwnPage) continue;
      const owner = owners.get(file.id);
      const row = owner
        ? new Unreadable(`${this.root.nameOf(owner)} has the same id`)
        : (known.get(file) ??
          rowOf(resource, collection, file, times.get(this.root.nameOf(file.file))));
      if (!owner) known.set(file, row);
      owners.set(file.id, owner ?? file.file);
      table.names.add(file.id.toLowerCase());
      if (row instanceof Unreadable) {
        table.leftOut.push({ file: file.file, reason: row.message });
        continue;
      }
      rows.set(idOf(row), row);
      table.files.set(idOf(row), file);
      if (typeof row.id === 'number') table.lastId = Math.max(table.lastId, row.id);
    }
    return table;
  }

  /** A new file is named for its title. */
  idFor(
    resource: Resource,
    row: Row,
    { names, rows, collection }: MarkdownTable,
    taken: (id: Key) => boolean,
  ): Key | null {
    if (typeof row.id === 'string') {
      if (!isDocumentId(row.id)) {
        throw validationFailed([{ field: 'id', rule: 'type', message: `id ${idRule}.` }]);
      }
      const isOtherFile = names.has(row.id.toLowerCase()) && !rows.has(row.id);
      if (isOtherFile) throw new UniqueConstraintError(resource, [resource.id]);
    }
    if (row.id !== null || resource.definition.idType !== 'string') return null;
    const title = row[resource.definition.displayField ?? 'title'] ?? row.name;
    if (typeof title !== 'string') return idKinds.string.generate();
    const words = [...slug(title)].slice(0, longestSlug).join('').replace(/-$/, '');
    const day = (timeIn(row.date) ?? String(row.created_at)).slice(0, 10);
    const base = needsDayInName(collection.folder) ? `${day}-${words}` : words;
    for (let copy = 1; copy < Number.MAX_SAFE_INTEGER; copy++) {
      const id = copy === 1 ? base : `${base}-${copy}`;
      if (names.has(id) || taken(id) || id === 'index') continue;
      return isDocumentId(id) ? id : null;
    }
    return null;
  }

  async write(changes: TableChange<MarkdownTable>[]): Promise<void> {
    const times = await CreationTimes.read(this.root.folder);
    const documents: Replacement[] = [];
    for (const { resource, before, after } of changes) {
      for (const [id, { file, stamp }] of before.files) {
        if (after.rows.has(id)) continue;
        documents.push({ file, stamp, text: null });
        times.set(this.root.nameOf(file), undefined);
      }
      for (const [id, row] of after.rows) {
        if (before.rows.get(id) !== row)
          documents.push(await this.saved(resource, before, row, times));
      }
    }
    await this.root.replace([...times.replacements(), ...documents]);
  }

  private async saved(
    resource: Resource,
    { collection, files, rows }: MarkdownTable,
    row: Row,
    times: CreationTimes,
  ): Promise<Replacement> {
    const id = idOf(row);
    const old = rows.get(id);
    const {
      file = await newFile(collection.folder, String(id), collection.conventions),
      stamp = null,
      content,
    } = files.get(id) ?? {};
    const earlier =
      old && content && !(content instanceof Unreadable) ? { row: old, content } : undefined;
    const name = this.root.nameOf(file);
    try {
      const text = textOf(resource, collection, row, earlier);
      const next = parseMarkdown(text);
      if (describesFolder(file, next)) {
        throw new Unreadable('an object under "schema" or "access" would describe the folder');
      }
      const isDated = statedCreation(String(id), next.frontMatter) !== undefined;
      times.set(name, isDated ? undefined : String(row.created_at));
      return { file, stamp, text, modified: new Date(String(row.updated_at)) };
    } catch (cause) {
      if (!(cause instanceof Unreadable)) throw cause;
      const message = `In ${name}, ${cause.message}. Edit the file by hand.`;
      throw new SnaplineError('VALIDATION_FAILED', message, { cause });
    }
  }
}
