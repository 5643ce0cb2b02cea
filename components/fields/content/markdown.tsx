import type { EditorState, TransactionSpec } from '@codemirror/state';
import type { EditorView } from '@codemirror/view';
import { Table } from 'lucide-react';
import { type ClipboardEvent, type DragEvent, type ReactNode, useState } from 'react';
import { IconButton } from '../../ui/button';
import { type EditorProps, textDraft } from '../base/controls';
import { CodeArea } from './code';
import { Frame, ModeButton } from './frame';
import { ImageTool } from './image-tool';
import { InsertionStatus } from './insertion-status';
import { MarkdownReader } from './lazy';
import { insertLink, insertTable, toggles } from './markdown-commands';
import { markdownSetup, markdownSurface } from './markdown-setup';
import { insertionIn } from './paste/transfer';
import { FormatTools, LinkTool } from './tools';
import { type Insertions, useInsertions } from './use-insertions';

function Tools({ view, insertions }: { view: EditorView; insertions: Insertions }): ReactNode {
  const run = (edit: (state: EditorState) => TransactionSpec): void => {
    view.dispatch(edit(view.state));
    view.focus();
  };
  const link = (address: string): boolean => {
    if (/^(javascript|data|vbscript):/i.test(address)) return false;
    if (address) view.dispatch(insertLink(view.state, address));
    return true;
  };
  return (
    <>
      <FormatTools toggle={(format) => run(toggles[format])} />
      <LinkTool current={() => ''} apply={link} />
      <ImageTool insertions={insertions} surface={markdownSurface(view)} />
      <IconButton icon={Table} label="Table" onClick={() => run(insertTable)} />
    </>
  );
}

/** Edits the text itself, so nothing that it does not know can be lost. */
export default function Markdown(props: EditorProps): ReactNode {
  const { shape, draft, links } = props;
  const [previewing, setPreviewing] = useState(false);
  const [view, setView] = useState<EditorView | null>(null);
  const insertions = useInsertions();
  const text = textDraft(draft);

  const take = (event: ClipboardEvent | DragEvent): void => {
    const isDrop = 'dataTransfer' in event;
    const insertion = insertionIn(isDrop ? event.dataTransfer : event.clipboardData);
    if (!insertion || !view) return;
    // CodeMirror leaves alone an event that has been handled.
    event.preventDefault();
    const anchor = isDrop ? view.posAtCoords({ x: event.clientX, y: event.clientY }) : null;
    if (anchor !== null) view.dispatch({ selection: { anchor } });
    insertions.insert(markdownSurface(view), insertion);
  };

  const tools = (
    <>
      {view && !previewing && <Tools {...{ view, insertions }} />}
      <span className="ml-auto flex">
        <ModeButton on={!previewing} onClick={() => setPreviewing(false)}>
          Write
        </ModeButton>
        <ModeButton on={previewing} onClick={() => setPreviewing(true)}>
          Preview
        </ModeButton>
      </span>
    </>
  );
  return (
    <>
      <Frame links={links} tools={tools}>
        {/* Hidden rather than removed, so that it keeps its undo history. */}
        <div hidden={previewing} onPasteCapture={take} onDropCapture={take}>
          <CodeArea {...props} setup={markdownSetup} onView={setView} />
        </div>
        {previewing && (
          <section aria-label={`Preview of ${shape.label}`} className="min-h-32 px-3 py-2">
            {text.trim() ? (
              <MarkdownReader shape={shape} value={text} />
            ) : (
              <p className="text-muted">Nothing to preview.</p>
            )}
          </section>
        )}
      </Frame>
      {view && <InsertionStatus insertions={insertions} surface={markdownSurface(view)} />}
    </>
  );
}
