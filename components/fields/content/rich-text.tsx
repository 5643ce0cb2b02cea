import { EditorContent, generateHTML, generateJSON, useEditor } from '@tiptap/react';
import {
  type ClipboardEvent,
  type DragEvent,
  type ReactNode,
  useEffect,
  useMemo,
  useRef,
  useState,
} from 'react';
import { listed } from '../../ui/wording';
import { type EditorProps, textDraft } from '../base/controls';
import { editableAttributes, Frame, ModeButton } from './frame';
import { InsertionStatus } from './insertion-status';
import { CodeEditor } from './lazy';
import { lostMarkup } from './markup';
import { insertionIn } from './paste/transfer';
import { extensions } from './rich-text-setup';
import { richTextSurface } from './rich-text-surface';
import { RichTextTools } from './rich-text-tools';
import { type Insertions, useInsertions } from './use-insertions';

const mostNamed = 4;

/** What an edit in the visual editor would drop from this HTML. */
function unsupportedIn(html: string): string[] {
  return lostMarkup(html, generateHTML(generateJSON(html, extensions), extensions));
}

interface VisualProps extends EditorProps {
  insertions: Insertions;
  modes: ReactNode;
}

function Visual({ draft, links, onChange, insertions, modes }: VisualProps): ReactNode {
  const html = textDraft(draft);
  const [content] = useState(html);
  // The HTML as it was given, and as the editor writes it. They differ in form alone.
  const source = useRef({ given: html, written: '' });
  const reported = useRef(html);

  const editor = useEditor({
    extensions,
    content,
    injectCSS: false,
    // An editor that is made while rendering is destroyed if React takes a moment to commit it.
    immediatelyRender: false,
    editorProps: {
      attributes: {
        ...editableAttributes(links),
        role: 'textbox',
        'aria-multiline': 'true',
        class:
          'document max-h-[60dvh] min-h-32 overflow-y-auto px-3 py-2 outline-none pointer-coarse:text-base',
      },
      // Ctrl+Enter saves the form, and must not also break the line.
      handleKeyDown: (_, event) => event.key === 'Enter' && (event.ctrlKey || event.metaKey),
    },
    onUpdate({ editor: changed }) {
      const written = changed.getHTML();
      const edited = written === '<p></p>' ? '' : written;
      // An edit that is undone gives back the stored HTML, byte for byte.
      reported.current = written === source.current.written ? source.current.given : edited;
      onChange(reported.current);
    },
  });

  useEffect(() => {
    if (!editor) return;
    if (html === reported.current && source.current.written !== '') return;
    if (html !== reported.current) editor.commands.setContent(html, { emitUpdate: false });
    reported.current = html;
    source.current = { given: html, written: editor.getHTML() };
  }, [editor, html]);

  if (!editor) return null;
  const surface = richTextSurface(editor);
  const take = (event: ClipboardEvent | DragEvent): void => {
    const isDrop = 'dataTransfer' in event;
    const transfer = isDrop ? event.dataTransfer : event.clipboardData;
    // What is moved within the editor, or pasted as code, goes the editor's own way.
    if (editor.view.dragging || (!isDrop && editor.isActive('codeBlock'))) return;
    const insertion = insertionIn(transfer);
    const isOwn = transfer.getData('text/html').includes('data-pm-slice');
    if (!insertion || (isOwn && insertion.files.size === 0)) return;
    event.preventDefault();
    const at = isDrop && editor.view.posAtCoords({ left: event.clientX, top: event.clientY });
    if (at) editor.commands.setTextSelection(at.pos);
    insertions.insert(surface, insertion);
  };

  return (
    <>
      <Frame
        links={links}
        tools={
          <>
            <RichTextTools {...{ editor, insertions, surface }} />
            {modes}
          </>
        }
      >
        <EditorContent editor={editor} onPasteCapture={take} onDropCapture={take} />
      </Frame>
      <InsertionStatus {...{ insertions, surface }} />
    </>
  );
}

/** Reports nothing until the text is edited, so that opening and saving never rewrites HTML. */
export default function RichText(props: EditorProps): ReactNode {
  const html = textDraft(props.draft);
  const lost = useMemo(() => unsupportedIn(html), [html]);
  const [asSource, setAsSource] = useState(lost.length > 0);
  const insertions = useInsertions();
  const modes = (
    <span className="ml-auto flex">
      <ModeButton on={!asSource} onClick={() => setAsSource(false)}>
        Visual
      </ModeButton>
      <ModeButton
        on={asSource}
        disabled={insertions.uploads.isBusy}
        onClick={() => setAsSource(true)}
      >
        HTML
      </ModeButton>
    </span>
  );
  const named = lost.length > mostNamed ? [...lost.slice(0, mostNamed), 'more'] : lost;
  return (
    <>
      {asSource ? (
        <CodeEditor {...props} language="html" tools={modes} />
      ) : (
        <Visual {...props} {...{ insertions, modes }} />
      )}
      {lost.length > 0 && (
        <p className={`text-xs ${asSource ? 'text-muted' : 'text-warning-ink'}`}>
          An edit in Visual would drop {listed(named)}. An edit in HTML keeps everything.
        </p>
      )}
    </>
  );
}
