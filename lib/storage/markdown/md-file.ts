import { lstatSync } from 'node:fs';
import path from 'node:path';
import { quote } from '../../core/errors';
import { own } from '../../core/json/value';
import { BrokenLinkError } from '../adapter';
import { isInside } from '../files/commit';
import { readIndex } from './declared';
import { Unreadable } from './document';
import { bundleSuffixOf, extensions, isDocumentId, isMarkdownName, stemOf } from './file-names';
import { bundlePages, describesFolder, isFolderIn, readMarkdown } from './folder';

export interface MarkdownDocument {
  id: string;
  /** Relative to the root. */
  path: string;
  frontMatter: Record<string, unknown>;
  body: string;
  content: {
    /** The front matter's `title`, or else the first heading. */
    title(): string | null;
  };
}

function firstHeading(body: string): string | null {
  const prose = body.replace(/^(```|~~~).*?^\1/gms, '');
  return /^#{1,6}[ \t]+(.+)$/m.exec(prose)?.[1]?.replace(/\s#+$/, '').trim() ?? null;
}

function exists(file: string): boolean {
  try {
    return !lstatSync(file).isDirectory();
  } catch {
    return false;
  }
}

/** The file or the bundle's page that a path without an extension stands for. */
function findDocument(stem: string): string | undefined {
  const pages = ['index', '_index'].flatMap((name) => extensions.map((each) => name + each));
  return [
    ...extensions.map((extension) => stem + extension),
    ...[...pages, 'page.mdx'].map((page) => path.join(/* turbopackIgnore: true */ stem, page)),
  ].find(exists);
}

/** A Markdown file, read straight from the disk with no server and no permissions. */
export class MarkdownReference {
  /** Relative to the root. */
  readonly path: string;
  private readonly file: string;

  constructor(
    private readonly root: string,
    given: string,
  ) {
    const named = path.resolve(/* turbopackIgnore: true */ root, given);
    this.file = isMarkdownName(named) ? named : (findDocument(named) ?? `${named}.md`);
    if (!isInside(root, this.file)) throw new Error(`${quote(given)} is outside the root.`);
    this.path = path.relative(root, this.file).split(path.sep).join('/');
  }

  async read(): Promise<MarkdownDocument> {
    const isReachable = await isFolderIn(this.root, path.dirname(this.file));
    const found = isReachable ? await readMarkdown(this.file) : null;
    if (!found) throw new Error(`There is no file ${this.path} within the root.`);
    if (found.content instanceof Unreadable) {
      throw new Error(`${this.path} cannot be read: ${found.content.message}.`);
    }
    const { frontMatter, body } = found.content;
    const title = (): string | null =>
      typeof frontMatter.title === 'string' ? frontMatter.title : firstHeading(body);
    const bundle = await this.bundle();
    const id = bundle
      ? path.basename(bundle) + bundleSuffixOf(path.basename(this.file))
      : stemOf(this.file);
    return { id, path: this.path, frontMatter, body, content: { title } };
  }

  /** The file that a `relation` names, or null if it is empty. Throws `BrokenLinkError`. */
  async relation(key: string): Promise<MarkdownReference | null> {
    return (await this.follow(key, 'relation'))[0] ?? null;
  }

  /** The files that a `multi-relation` names, in order. Throws `BrokenLinkError`. */
  relations(key: string): Promise<MarkdownReference[]> {
    return this.follow(key, 'multi-relation');
  }

  /** The folder whose one document this file is. */
  private async bundle(): Promise<string | undefined> {
    const folder = path.dirname(this.file);
    if (folder === this.root || (await bundlePages(folder)).length === 0) return undefined;
    const page = await readMarkdown(this.file);
    return page && describesFolder(this.file, page.content) ? undefined : folder;
  }

  private async follow(key: string, type: string): Promise<MarkdownReference[]> {
    const { frontMatter } = await this.read();
    const folder = path.dirname((await this.bundle()) ?? this.file);
    const declared = (await readIndex(this.root, folder)).declared.get(key);
    if (declared?.type !== type || declared.folder === undefined) {
      throw new Error(`The index.md beside ${this.path} has no ${type} ${quote(key)} with a path.`);
    }
    const references: MarkdownReference[] = [];
    for (const id of [own(frontMatter, key) ?? []].flat().map(String)) {
      const stem = path.join(/* turbopackIgnore: true */ declared.folder, id);
      const file = isDocumentId(id) && findDocument(stem);
      if (!file) {
        throw new BrokenLinkError(
          `${this.path} has a broken link: ${key} refers to ${quote(id)}, and there is no such document.`,
        );
      }
      references.push(new MarkdownReference(this.root, file));
    }
    return references;
  }
}

/** `file` is relative to `root`, the working folder by default, and nothing outside that is read. */
export function mdFile(file: string, { root = '.' }: { root?: string } = {}): MarkdownReference {
  return new MarkdownReference(path.resolve(/* turbopackIgnore: true */ root), file);
}
