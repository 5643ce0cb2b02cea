import { Image } from '@tiptap/extension-image';
import { Table, TableCell, TableHeader, TableRow } from '@tiptap/extension-table';
import { Plugin } from '@tiptap/pm/state';
import { type Attributes, Extension, type Extensions, Mark } from '@tiptap/react';
import { StarterKit } from '@tiptap/starter-kit';

const rightToLeft = /[\u0590-\u08ff\ufb1d-\ufdff\ufe70-\ufefc]/;
const directed = ['paragraph', 'heading', 'blockquote', 'bulletList', 'orderedList', 'table'];

/** Stores `dir="auto"` on the blocks that have right-to-left letters, so any site shows them rightly. */
const direction = Extension.create({
  name: 'direction',
  addGlobalAttributes: () => [{ types: directed, attributes: { dir: { default: null } } }],
  addProseMirrorPlugins: () => [
    new Plugin({
      appendTransaction(transactions, _, { doc, tr }) {
        if (!transactions.some((each) => each.docChanged && !each.getMeta('history$'))) return null;
        doc.forEach((node, position) => {
          if (node.attrs.dir !== null || !rightToLeft.test(node.textContent)) return;
          tr.setNodeAttribute(position, 'dir', 'auto');
        });
        return tr.docChanged ? tr : null;
      },
    }),
  ],
});

const plainMark = (tag: string): Mark =>
  Mark.create({ name: tag, parseHTML: () => [{ tag }], renderHTML: () => [tag, 0] });

/** A span of one is the default, and is not written. */
function withQuietSpans(inherited: object | undefined): Attributes {
  const span = (name: string): Attributes[string] => ({
    default: 1,
    renderHTML: (attributes) => (attributes[name] === 1 ? {} : { [name]: attributes[name] }),
  });
  return { ...inherited, colspan: span('colspan'), rowspan: span('rowspan') };
}

/** Stored HTML reaches the page only as the nodes and attributes that these know. */
export const extensions: Extensions = [
  StarterKit.configure({
    // It would add a paragraph on a mere click, which would count as an edit.
    trailingNode: false,
    link: { openOnClick: false, HTMLAttributes: { target: null, rel: null } },
  }),
  // A stored text may hold images as data. Pasted ones are uploaded before they get here.
  Image.configure({ inline: true, allowBase64: true }),
  // The widths of the editor's own columns are not stored.
  Table.extend({
    renderHTML: ({ HTMLAttributes }) => ['table', HTMLAttributes, ['tbody', 0]],
    addNodeView: () => null,
  }),
  TableRow,
  ...[TableCell, TableHeader].map((cell) =>
    cell.extend({
      addAttributes() {
        return withQuietSpans(this.parent?.());
      },
    }),
  ),
  plainMark('sup'),
  plainMark('sub'),
  direction,
];
