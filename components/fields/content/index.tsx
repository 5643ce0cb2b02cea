import type { ReactNode } from 'react';
import { own } from '@/lib/core/json/value';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import type { CellProps, EditorProps, Shape } from '../base/controls';
import { CodeEditor, MarkdownEditor, MarkdownReader, RichTextEditor, RichTextReader } from './lazy';
import { ColourCell, ColourEditor, EmailEditor, ImageCell, ImageEditor, UrlEditor } from './lines';
import { MarkupCell } from './markup';

/** What a `contentType` changes about a string or text field. The draft is always the text itself. */
export interface ContentControls {
  /** It has many lines, and is too large to edit in a cell. */
  isDocument?: boolean;
  Editor(props: EditorProps): ReactNode;
  Cell?(props: CellProps): ReactNode;
  /** Shows the whole value to someone who may not change it. */
  Reader?(props: CellProps): ReactNode;
}

const contentTypes: Record<string, ContentControls> = {
  color: { Editor: ColourEditor, Cell: ColourCell },
  email: { Editor: EmailEditor },
  url: { Editor: UrlEditor },
  image: { Editor: ImageEditor, Cell: ImageCell },
  markdown: { isDocument: true, Editor: MarkdownEditor, Reader: MarkdownReader },
  richtext: { isDocument: true, Editor: RichTextEditor, Cell: MarkupCell, Reader: RichTextReader },
  code: { isDocument: true, Editor: CodeEditor },
  html: { isDocument: true, Editor: (props) => <CodeEditor {...props} language="html" /> },
  json: { isDocument: true, Editor: (props) => <CodeEditor {...props} language="json" /> },
};

export function contentOf({ contentType = '', options }: Shape): ContentControls | undefined {
  return fieldTypeOf(options).freeText ? own(contentTypes, contentType) : undefined;
}
