import path from 'node:path';
import { Unreadable } from './document';
import { isMarkdownName } from './file-names';
import { foldersIn, list, type MarkdownFile } from './folder';
import type { Format } from './formats/format';

/** How the documents of a folder are mostly written, which a new one follows. */
export interface Conventions {
  extension: string;
  format: Format | undefined;
  /** The name of a bundle's page, if the folder has bundles. */
  page: string | undefined;
}

function commonest<T>(values: T[]): T | undefined {
  const counts = new Map<T, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort(([, a], [, b]) => b - a)[0]?.[0];
}

export function conventionsOf(folder: string, documents: MarkdownFile[]): Conventions {
  const formats = documents.flatMap(({ content }) =>
    content instanceof Unreadable ? [] : (content.format ?? []),
  );
  const pages = documents
    .filter(({ id, file }) => path.dirname(file) === path.join(folder, id))
    .map(({ file }) => path.basename(file));
  return {
    extension: commonest(documents.map(({ file }) => path.extname(file))) ?? '.md',
    format: commonest(formats),
    page: commonest(pages),
  };
}

/** A deleted bundle leaves its folder and its images, to which a restore brings the page back. */
export async function newFile(
  folder: string,
  id: string,
  { extension, page }: Conventions,
): Promise<string> {
  const bundle = path.join(/* turbopackIgnore: true */ folder, id);
  if (!page || !(await list(folder)).folders.includes(id)) return bundle + extension;
  const isTaken = [...(await foldersIn(bundle)).values()].some(({ files }) =>
    files.some(isMarkdownName),
  );
  return isTaken ? bundle + extension : path.join(/* turbopackIgnore: true */ bundle, page);
}

/** Jekyll publishes a file in `_posts` only if its name starts with its day. */
export const needsDayInName = (folder: string): boolean =>
  folder.split(path.sep).includes('_posts');
