import { fromDom } from 'hast-util-from-dom';
import { toMdast } from 'hast-util-to-mdast';
import { gfmToMarkdown } from 'mdast-util-gfm';
import { toMarkdown } from 'mdast-util-to-markdown';
import { rename } from './clean';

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
  const options = { bullet: '-' as const, extensions: [gfmToMarkdown()] };
  return toMarkdown(toMdast(fromDom(body)), options).trimEnd();
}
