import { fromDom } from 'hast-util-from-dom';
import { toMdast } from 'hast-util-to-mdast';
import { gfmToMarkdown } from 'mdast-util-gfm';
import { type Join, toMarkdown } from 'mdast-util-to-markdown';
import { rename } from './clean';

/** No empty line between items, nor before a nested list unless its first number needs one. */
const tightLists: Join = (_, next, parent) => {
  const isNested = parent.type === 'listItem' && next.type === 'list' && (next.start ?? 1) === 1;
  return isNested || parent.type === 'list' ? 0 : undefined;
};

/** Changes the HTML that it is given, as far as Markdown needs. */
export function markdownOf(body: HTMLElement): string {
  // A table in Markdown starts with a header, and has one line in each cell.
  for (const table of body.querySelectorAll('table')) {
    for (const cell of [...(table.rows[0]?.cells ?? [])]) rename(cell, 'th');
  }
  for (const block of body.querySelectorAll(':is(td, th) :is(p, li)')) {
    block.replaceWith(...block.childNodes, ' ');
  }
  // An underline would turn into italics.
  for (const line of body.querySelectorAll('u')) line.replaceWith(...line.childNodes);
  const options = { bullet: '-' as const, join: [tightLists], extensions: [gfmToMarkdown()] };
  return toMarkdown(toMdast(fromDom(body)), options).trimEnd();
}
