import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { html } from '@codemirror/lang-html';
import { json } from '@codemirror/lang-json';
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  syntaxHighlighting,
} from '@codemirror/language';
import { Compartment, EditorState, type Extension } from '@codemirror/state';
import { EditorView, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { type ReactNode, useEffect, useEffectEvent, useMemo, useRef } from 'react';
import { type EditorProps, textDraft } from '../base/controls';
import { editableAttributes, Frame } from './frame';

export interface CodeProps extends EditorProps {
  language?: 'json' | 'html';
  tools?: ReactNode;
}

const languages = { json, html: () => html({ autoCloseTags: false }) };
const naming = new Compartment();

const colours = HighlightStyle.define([
  { tag: [tags.propertyName, tags.tagName, tags.keyword], color: 'var(--color-accent-ink)' },
  { tag: [tags.string, tags.attributeValue], color: 'var(--color-success-ink)' },
  {
    tag: [tags.number, tags.bool, tags.null, tags.attributeName],
    color: 'var(--color-warning-ink)',
  },
  { tag: [tags.comment, tags.angleBracket], color: 'var(--color-muted)' },
]);

const look = EditorView.theme({
  '&': { maxHeight: '60dvh' },
  '&.cm-focused': { outline: 'none' },
  '.cm-scroller': { fontFamily: 'var(--font-mono)', lineHeight: '1.25rem' },
  '.cm-content': { minHeight: '5rem', padding: '6px 0', caretColor: 'var(--color-ink)' },
  '.cm-gutters': { background: 'none', border: 'none', color: 'var(--color-muted)' },
  '.cm-lineNumbers .cm-gutterElement': { minWidth: '2rem', paddingRight: '6px' },
});

/** Tab is left to the form, and so is Ctrl+Enter, which saves it. */
const basics: Extension = [
  history(),
  indentOnInput(),
  bracketMatching(),
  syntaxHighlighting(colours),
  keymap.of([...defaultKeymap.filter(({ key }) => key !== 'Mod-Enter'), ...historyKeymap]),
  EditorView.lineWrapping,
  look,
];

interface CodeAreaProps extends EditorProps {
  /** The language and whatever goes with it. It is read when a text is opened. */
  setup: Extension;
  onView?(view: EditorView): void;
}

export function CodeArea({
  shape,
  draft,
  links,
  setup,
  onView,
  onChange,
}: CodeAreaProps): ReactNode {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const text = textDraft(draft);
  const reported = useRef(text);
  const attributes = JSON.stringify({ ...editableAttributes(links), tabindex: '0' });

  const report = useEffectEvent((state: EditorState) => {
    // The editor holds lines, so it is told how the stored text ended them.
    const lineBreak = reported.current.includes('\r\n') ? '\r\n' : '\n';
    reported.current = state.doc.sliceString(0, undefined, lineBreak);
    onChange(reported.current);
  });
  const stateFor = useEffectEvent((doc: string) =>
    EditorState.create({
      doc,
      extensions: [
        basics,
        setup,
        naming.of(EditorView.contentAttributes.of(JSON.parse(attributes))),
        EditorView.updateListener.of(({ docChanged, state }) => docChanged && report(state)),
      ],
    }),
  );

  const announce = useEffectEvent((created: EditorView) => onView?.(created));

  const { takesFocus } = shape;
  useEffect(() => {
    const created = new EditorView({
      state: stateFor(reported.current),
      parent: parent.current ?? undefined,
    });
    view.current = created;
    announce(created);
    if (takesFocus) created.focus();
    return () => created.destroy();
  }, [takesFocus]);

  useEffect(() => {
    if (text === reported.current) return;
    reported.current = text;
    view.current?.setState(stateFor(text));
  }, [text]);

  useEffect(() => {
    const effects = naming.reconfigure(EditorView.contentAttributes.of(JSON.parse(attributes)));
    view.current?.dispatch({ effects });
  }, [attributes]);

  return <div ref={parent} className="text-xs pointer-coarse:text-base" />;
}

export default function Code({ language, tools, ...props }: CodeProps): ReactNode {
  const setup = useMemo(() => [lineNumbers(), language ? languages[language]() : []], [language]);
  return (
    <Frame links={props.links} tools={tools}>
      <CodeArea {...props} setup={setup} />
    </Frame>
  );
}
