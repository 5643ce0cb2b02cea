import { lstat, stat } from 'node:fs/promises';
import path from 'node:path';
import { readContent } from '../files/read';
import { opensFrontMatter } from './document';
import { isFolderPage, isMarkdownName, stemOf } from './file-names';
import { describesFolder, foldersIn, readMarkdown } from './folder';

export interface LeftOut {
  file: string;
  reason: string;
}

const otherContent =
  /\.(adoc|asciidoc|rst|org|textile|pandoc|pdc|rmd|rmarkdown|qmd|svx|mdc|ipynb)$/i;
/** These are content only with front matter. */
const perhapsContent = /\.(html?|txt|text|liquid|njk)$/i;

async function isLinkToFolder(file: string): Promise<boolean> {
  const isLink = (await lstat(file).catch(() => null))?.isSymbolicLink();
  return isLink === true && (await stat(file).catch(() => null))?.isDirectory() === true;
}

async function isOtherContent(file: string): Promise<boolean> {
  if (!perhapsContent.test(file)) return otherContent.test(file);
  return opensFrontMatter((await readContent(file).catch(() => null))?.text ?? '');
}

/** Null for a file that nobody would take for a record, such as an image or a schema. */
async function whyUnread(file: string): Promise<string | null> {
  if (await isLinkToFolder(file)) return 'it is a symbolic link, which is never followed';
  if (!isMarkdownName(file)) return (await isOtherContent(file)) ? 'it is not Markdown' : null;
  const found = await readMarkdown(file);
  if (!found || describesFolder(file, found.content)) return null;
  return isFolderPage(stemOf(file))
    ? 'it is the page of its folder, not one of the documents in it'
    : 'its folder was not a resource when Snapline started';
}

/** What looks like content below `root`, and is not among the files that some resource has `read`. */
export async function findUnread(root: string, read: ReadonlySet<string>): Promise<LeftOut[]> {
  const unread: LeftOut[] = [];
  for (const [folder, { files }] of await foldersIn(root)) {
    for (const file of files.map((name) => path.join(folder, name))) {
      const reason = read.has(file) ? null : await whyUnread(file);
      if (reason) unread.push({ file, reason });
    }
  }
  return unread;
}
