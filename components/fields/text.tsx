import { TextAlignStart } from 'lucide-react';
import type { ReactNode } from 'react';
import type { EditorProps, FieldControls } from './controls';
import { string } from './string';
import { BlockEditor } from './text-input';

const markup = ['code', 'html', 'markdown', 'richtext'];

function Editor(props: EditorProps): ReactNode {
  const isMarkup = markup.includes(props.shape.contentType ?? '');
  return <BlockEditor {...props} className={isMarkup ? 'font-mono text-xs/5' : undefined} />;
}

export const text: FieldControls = {
  ...string,
  label: 'Text',
  hint: 'Long text, on many lines',
  icon: TextAlignStart,
  Editor,
};
