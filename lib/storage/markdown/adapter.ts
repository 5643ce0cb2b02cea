import { z } from 'zod';
import { quote } from '../../core/errors';
import { buildSchema } from '../../core/schema/build';
import type { DefinitionInput } from '../../core/schema/definition';
import { identify } from '../../core/schema/identify';
import { idOf, keysIn } from '../../core/schema/model';
import { isValidName, nameRule } from '../../core/schema/names';
import { Root, rootOptions } from '../files/root';
import { overridesByName, requireOverridden } from '../found';
import { parseOptions } from '../options';
import { linksOf } from '../postgres/structure';
import { TableAdapter } from '../tables/adapter';
import { type Collection, findCollections, type Naming } from './collections';
import { FolderReader } from './folder';
import { MarkdownReference } from './md-file';
import { MarkdownShelf, type MarkdownTable } from './shelf';
import { findUnread, type LeftOut } from './unread';

const name = z.string().refine(isValidName, nameRule);
const optionsShape = z.strictObject({
  ...rootOptions,
  bodyField: name.default('body'),
  /** By the folder's path within the root, which itself is `.`. */
  routeNames: z.record(z.string(), name).default({}),
  resources: overridesByName,
});
export type MarkdownAdapterOptions = z.input<typeof optionsShape>;

export class MarkdownAdapter extends TableAdapter<MarkdownTable> {
  readonly type = 'markdown';
  protected readonly shelf: MarkdownShelf;
  private readonly root: Root;
  private readonly naming: Naming;
  private readonly reader = new FolderReader();
  private collections: Collection[] | undefined;

  constructor(options: MarkdownAdapterOptions) {
    super();
    const { bodyField, routeNames, resources, ...root } = parseOptions(
      'markdownAdapter',
      optionsShape,
      options,
    );
    this.naming = { bodyField, routeNames, resources };
    this.root = new Root(root);
    this.shelf = new MarkdownShelf(this.root, this.reader, () => this.known());
  }

  anchor(folder: string): void {
    this.root.anchor(folder);
  }

  async describe(): Promise<DefinitionInput[]> {
    this.collections = undefined;
    const definitions = (await this.known()).map(({ definition }) => definition);
    requireOverridden(definitions, this.naming.resources);
    return definitions;
  }

  /** The files that are left out, and the links that lead nowhere. */
  async problems(): Promise<string[]> {
    // A relation to a resource elsewhere finds no target here, and is passed over.
    const definitions = (await this.known()).map(({ definition }) => identify(definition));
    const problems: string[] = [];
    const read = new Set<string>();
    const described = ({ file, reason }: LeftOut): string =>
      `${this.root.nameOf(file)} is left out: ${reason}.`;
    for (const resource of buildSchema(definitions).resources) {
      const { rows, files, leftOut } = await this.shelf.read(resource);
      for (const { file } of [...files.values(), ...leftOut]) read.add(file);
      problems.push(...leftOut.map(described));
      for (const { field, target } of linksOf(resource)) {
        const targets = (await this.shelf.read(target)).rows;
        for (const row of rows.values()) {
          const file = this.root.nameOf(files.get(idOf(row))?.file ?? '');
          for (const key of keysIn(row[field.name]).filter((each) => !targets.has(each))) {
            problems.push(
              `${file} has a broken link: ${field.name} refers to ${quote(key)}, which ${target.name} does not have.`,
            );
          }
        }
      }
    }
    return [...problems, ...(await findUnread(this.root.folder, read)).map(described)];
  }

  /** `file` is relative to the root. */
  mdFile(file: string): MarkdownReference {
    return new MarkdownReference(this.root.folder, file);
  }

  private async known(): Promise<Collection[]> {
    return (this.collections ??= await findCollections(this.root.folder, this.reader, this.naming));
  }
}

/** Makes a resource of each folder of Markdown files under `root`. */
export function markdownAdapter(options: MarkdownAdapterOptions): MarkdownAdapter {
  return new MarkdownAdapter(options);
}
