import { EditorSelection, type EditorState, type TransactionSpec } from '@codemirror/state';
import type { Format } from './tools';

type Edit = (state: EditorState) => TransactionSpec;

/** Puts marks around the selection, less the spaces at its ends, or takes them away. */
const wrap =
  (mark: string): Edit =>
  (state) =>
    state.changeByRange((range) => {
      const text = state.sliceDoc(range.from, range.to);
      const from = range.to - text.trimStart().length;
      const to = from + text.trim().length;
      const { length } = mark;
      const before = /[*~`]*$/.exec(state.sliceDoc(Math.max(0, from - 3), from))?.[0] ?? '';
      // Two stars are bold, and not italic twice.
      const isMarked = before.endsWith(mark) && !(mark === '*' && before === '**');
      if (isMarked && state.sliceDoc(to, to + length) === mark) {
        const changes = [
          { from: from - length, to: from },
          { from: to, to: to + length },
        ];
        return { changes, range: EditorSelection.range(from - length, to - length) };
      }
      const changes = [
        { from, insert: mark },
        { from: to, insert: mark },
      ];
      return { changes, range: EditorSelection.range(from + length, to + length) };
    });

const anyPrefix = /^(#{1,6} |[-*+] |\d+\. )?/;

/** Starts each selected line with a prefix, in place of any that `replaces`, or takes it away. */
const prefix =
  (pattern: RegExp, make: (position: number) => string, replaces = anyPrefix): Edit =>
  (state) => {
    const { doc, selection } = state;
    const [first, last] = [doc.lineAt(selection.main.from), doc.lineAt(selection.main.to)];
    const lines = Array.from({ length: last.number - first.number + 1 }, (_, at) =>
      doc.line(first.number + at),
    );
    const isOn = lines.every(({ text }) => pattern.test(text));
    const changes = state.changes(
      lines.map(({ from, text }, position) => ({
        from,
        to: from + (replaces.exec(text)?.[0].length ?? 0),
        insert: isOn ? '' : make(position),
      })),
    );
    return { changes, selection: selection.map(changes, 1) };
  };

export const toggles: Record<Format, Edit> = {
  bold: wrap('**'),
  italic: wrap('*'),
  strike: wrap('~~'),
  code: wrap('`'),
  heading: prefix(/^## /, () => '## '),
  subheading: prefix(/^### /, () => '### '),
  bulletList: prefix(/^[-*+] /, () => '- '),
  orderedList: prefix(/^\d+\. /, (position) => `${position + 1}. `),
  blockquote: prefix(/^> /, () => '> ', /^(> )?/),
};

/** Text of several lines gets the empty lines around it that make it blocks of its own. */
export function spaced(state: EditorState, from: number, to: number, text: string): string {
  if (!/\n|^(#+|-|\d+\.|>) /.test(text)) return text;
  const gap = (beside: string, breaks: RegExp): string =>
    beside === '' ? '' : '\n\n'.slice(breaks.exec(beside)?.[0].length);
  const before = gap(state.sliceDoc(Math.max(0, from - 2), from), /\n*$/);
  return before + text + gap(state.sliceDoc(to, to + 2), /^\n*/);
}

export const insertTable: Edit = (state) => {
  const { to } = state.doc.lineAt(state.selection.main.to);
  const table = '| Column | Column |\n| ------ | ------ |\n|        |        |';
  const insert = spaced(state, to, to, table);
  const anchor = to + insert.indexOf('Column');
  return { changes: { from: to, insert }, selection: { anchor, head: anchor + 'Column'.length } };
};

export const escaped = (text: string): string => text.replace(/[\\[\]]/g, '\\$&');

export function insertLink(state: EditorState, address: string): TransactionSpec {
  const { from, to } = state.selection.main;
  const target = address.replace(/[ ()<>]/g, (sign) => `%${sign.charCodeAt(0).toString(16)}`);
  return state.replaceSelection(`[${state.sliceDoc(from, to) || escaped(address)}](${target})`);
}

export function describeImage(state: EditorState, src: string, alt: string): TransactionSpec {
  const images = state.doc.toString().matchAll(/!\[((?:\\.|[^\\\]\n])*)\]\(([^\s)]+)/g);
  const changes = [...images]
    .filter(([, , target]) => target === src)
    .map(({ index, 1: old = '' }) => ({
      from: index + 2,
      to: index + 2 + old.length,
      insert: escaped(alt),
    }));
  return { changes };
}
