import path from 'node:path';

/** Where two files would have one id, the earlier extension has it. */
export const extensions = ['.md', '.markdown', '.mdx', '.mdown', '.mkd', '.mkdn', '.mdoc'];

const longestId = 200;

export const idRule =
  `must be a file's name without ".md": up to ${longestId} bytes, not "index", ` +
  'not starting with a dot, and without control characters or any of / \\ : * ? " < > |';

/** The page of a folder itself. Hugo's is `_index`, with a language in a site that has several. */
export const isFolderPage = (stem: string): boolean => /^(index|_index(\..+)?)$/.test(stem);

/** What any system takes as the name of one plain file within a folder. */
export function isDocumentId(id: string): boolean {
  const isPlain = /^[^./\\:*?"<>|\p{Cc}][^/\\:*?"<>|\p{Cc}]*$/u.test(id);
  return isPlain && !isFolderPage(id.toLowerCase()) && Buffer.byteLength(id) <= longestId;
}

export const rankOf = (name: string): number =>
  extensions.indexOf(path.extname(name).toLowerCase());

export const isMarkdownName = (name: string): boolean => rankOf(name) >= 0;

export const stemOf = (name: string): string => path.parse(name).name;

/**
 * What the page of a bundle adds to its folder's name to make an id: nothing for `index.md`, or for
 * the `page.mdx` of Next.js, and `.fr` for `index.fr.md`. Null for any other name.
 */
export function bundleSuffixOf(name: string): string | null {
  if (name === 'page.mdx') return '';
  const found = /^_?index(\.[a-z]{2,3}(?:[-_]\w+)?)?$/.exec(stemOf(name));
  return found ? (found[1] ?? '') : null;
}
