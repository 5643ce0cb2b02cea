import { EditorContent, useEditor } from '@tiptap/react';
import type { ReactNode } from 'react';
import { extensions } from './rich-text-setup';

const editorProps = { attributes: { class: 'document', role: 'document' } };

export default function RichTextView({ html }: { html: string }): ReactNode {
  const options = { extensions, editorProps, content: html, editable: false, injectCSS: false };
  return <EditorContent editor={useEditor({ ...options, immediatelyRender: true }, [html])} />;
}
