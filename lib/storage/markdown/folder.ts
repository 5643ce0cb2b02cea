import type { Dirent } from 'node:fs';
import { readdir, realpath } from 'node:fs/promises';
import path from 'node:path';
import { errorCode } from '../../platform/config/startup-error';
import { isPlainObject } from '../../core/json/value';
import { isInside } from '../files/commit';
import { readContent, stampOf } from '../files/read';
import { loadParserFor, type Parsed, parseMarkdown, Unreadable } from './document';
import { bundleSuffixOf, isFolderPage, isMarkdownName, rankOf, stemOf } from './file-names';

export const indexName = 'index.md';

export interface MarkdownFile {
  id: string;
  file: string;
  stamp: string;
  created: Date;
  modified: Date;
  content: Parsed | Unreadable;
}

/** Whether a folder exists and is within the root, wherever links on the way to either lead. */
export async function isFolderIn(root: string, folder: string): Promise<boolean> {
  try {
    return isInside(await realpath(root), await realpath(`${folder}${path.sep}.`));
  } catch {
    return false;
  }
}

/** Null when there is no such file. */
export async function readMarkdown(file: string, id = stemOf(file)): Promise<MarkdownFile | null> {
  const unread = (reason: string): MarkdownFile => {
    const never = new Date(0);
    return {
      id,
      file,
      stamp: '',
      created: never,
      modified: never,
      content: new Unreadable(reason),
    };
  };
  try {
    const read = await readContent(file);
    if (!read) return null;
    const { text, ...facts } = read;
    await loadParserFor(text);
    return { id, file, ...facts, content: parseMarkdown(text) };
  } catch (error) {
    if (error instanceof Unreadable) return unread(error.message);
    const code = errorCode(error);
    if (code === 'ELOOP') return unread('it is a symbolic link, which is never followed');
    if (['EACCES', 'EISDIR', 'EPERM'].includes(code)) return unread(`reading it fails (${code})`);
    throw error;
  }
}

/** An index.md that describes its folder is no page. A page's own `schema` may be a plain word. */
export function describesFolder(file: string, content: Parsed | Unreadable): boolean {
  if (path.basename(file) !== indexName || content instanceof Unreadable) return false;
  const { schema, access } = content.frontMatter;
  return isPlainObject(access) || (isPlainObject(schema) && !Object.hasOwn(schema, '@type'));
}

export interface Listing {
  /** Names of files and symbolic links. */
  files: string[];
  folders: string[];
}

/** What a folder holds, but for what is hidden. A folder that has gone holds nothing. */
export async function list(folder: string): Promise<Listing> {
  const all = await readdir(folder, { withFileTypes: true }).catch((error: unknown) => {
    if (errorCode(error) === 'ENOENT') return [];
    throw error;
  });
  const names = (test: (entry: Dirent) => boolean): string[] =>
    all
      .flatMap((entry) =>
        test(entry) && !/^(\.|node_modules$)/.test(entry.name) ? entry.name : [],
      )
      .sort();
  return {
    files: names((entry) => entry.isFile() || entry.isSymbolicLink()),
    folders: names((entry) => entry.isDirectory()),
  };
}

/** The root and every folder below it, but for hidden ones and symbolic links. */
export async function foldersIn(root: string): Promise<Map<string, Listing>> {
  const listings = new Map<string, Listing>();
  const folders = [root];
  for (const folder of folders) {
    const listing = await list(folder);
    listings.set(folder, listing);
    folders.push(...listing.folders.map((name) => path.join(folder, name)));
  }
  return listings;
}

/** The pages of a folder that is one document. None if it holds other documents too. */
export async function bundlePages(folder: string): Promise<string[]> {
  const names = (await list(folder)).files.filter(isMarkdownName);
  if (names.some((name) => bundleSuffixOf(name) === null)) return [];
  // Hugo's `_index.md` above other documents is the page that lists them.
  if (names.some((name) => name.startsWith('_'))) {
    const below = [...(await foldersIn(folder)).values()].slice(1);
    if (below.some(({ files }) => files.some(isMarkdownName))) return [];
  }
  return names;
}

type Place = Pick<MarkdownFile, 'id' | 'file'>;

/** Reads folders of documents, and each file again only once it has changed. */
export class FolderReader {
  private readonly known = new Map<string, Map<string, MarkdownFile>>();

  /**
   * A folder's own documents and then its bundles, so that the first with an id is the one to have
   * it. The folders in `apart` are resources of their own, and never bundles.
   */
  async read(folder: string, apart: ReadonlySet<string> = new Set()): Promise<MarkdownFile[]> {
    const places = await placesIn(folder, apart);
    const stamps = await Promise.all(places.map(({ file }) => stampOf(file)));
    const known = this.known.get(folder);
    const current = new Map<string, MarkdownFile>();
    for (const [position, { id, file }] of places.entries()) {
      const earlier = known?.get(file);
      const document = earlier?.stamp === stamps[position] ? earlier : await readMarkdown(file, id);
      if (document) current.set(file, document);
    }
    this.known.set(folder, current);
    return [...current.values()].filter(({ file, content }) => !describesFolder(file, content));
  }
}

async function placesIn(folder: string, apart: ReadonlySet<string>): Promise<Place[]> {
  const { files, folders } = await list(folder);
  const byRank = (a: string, b: string): number => rankOf(a) - rankOf(b);
  const own = files
    .filter((name) => isMarkdownName(name) && !isFolderPage(stemOf(name)))
    .sort(byRank)
    .map((name) => ({ id: stemOf(name), file: path.join(folder, name) }));
  const bundles = folders.map(async (name): Promise<Place[]> => {
    const inner = path.join(folder, name);
    const pages = apart.has(inner) ? [] : await bundlePages(inner);
    return pages
      .sort(byRank)
      .map((page) => ({ id: name + bundleSuffixOf(page), file: path.join(inner, page) }));
  });
  return [...own, ...(await Promise.all(bundles)).flat()];
}
