import { DOMParser } from '@tiptap/pm/model';
import type { Editor, EditorEvents } from '@tiptap/react';
import type { Surface } from './use-insertions';

export function richTextSurface(editor: Editor): Surface {
  return {
    hold() {
      let place = editor.state.selection.getBookmark();
      const follow = ({ transaction, appendedTransactions }: EditorEvents['transaction']): void => {
        for (const { mapping } of [transaction, ...appendedTransactions])
          place = place.map(mapping);
      };
      editor.on('transaction', follow);
      return (body) => {
        editor.off('transaction', follow);
        if (editor.isDestroyed) return;
        const { doc, tr, schema, selection } = editor.state;
        const target = place.resolve(doc);
        const parser = DOMParser.fromSchema(schema);
        // An open end would join the text around it, and a heading or a table would lose its kind.
        const hasBlocks = body.querySelector(
          'h1, h2, h3, h4, h5, h6, ul, ol, table, blockquote, pre',
        );
        const slice = hasBlocks ? parser.parse(body).slice(0) : parser.parseSlice(body);
        // Someone who has typed on meanwhile keeps their place.
        if (target.eq(selection)) tr.replaceSelection(slice).scrollIntoView();
        else tr.replaceRange(target.from, target.to, slice);
        editor.view.dispatch(tr);
      };
    },
    describe(src, alt) {
      const { doc, tr } = editor.state;
      doc.descendants((node, position) => {
        if (node.attrs.src === src) tr.setNodeAttribute(position, 'alt', alt);
      });
      editor.view.dispatch(tr);
    },
  };
}
