import { Paperclip } from 'lucide-react';
import { createElement, type ReactNode } from 'react';
import type { FileOptions, ValueOptions } from '@/lib/core/schema/definition';
import { keysIn } from '@/lib/core/schema/model';
import { FileEditor } from './media/file-editor';
import { useFiles } from './media/queries';
import { Thumbnails } from './media/thumbnail';
import type { CellProps, EditorProps, FieldControls } from './base/controls';
import { namesInCell, relation } from './relation';

/** Looks its files up. The grid has them from `populate`, and draws its own cells. */
function Cell(props: CellProps): ReactNode {
  const ids = keysIn(props.value);
  const shown = ids.slice(0, namesInCell);
  const { data } = useFiles(shown);
  const files = shown.flatMap((id) => data?.get(id) ?? []);
  if (data && files.length < shown.length) return createElement(relation.Cell, props);
  return (
    <Thumbnails
      files={files}
      more={ids.length > shown.length ? `+${ids.length - shown.length}` : ''}
    />
  );
}

function Editor(props: EditorProps): ReactNode {
  const { shape, draft, links, onChange } = props;
  if (shape.inFilter) return createElement(relation.Editor, props);
  const { allowedTypes, maxSize }: ValueOptions & FileOptions = shape.options;
  const multiple = shape.target?.many;
  return (
    <FileEditor
      label={shape.label}
      limits={{ allowedTypes, maxSize, multiple }}
      links={links}
      ids={keysIn(draft)}
      onChange={(ids) => onChange(multiple ? ids : (ids[0] ?? null))}
    />
  );
}

export const file: FieldControls = {
  ...relation,
  label: 'File',
  hint: 'An uploaded image or document',
  icon: Paperclip,
  // The form waits for an upload before it saves.
  needsForm: true,
  defaults: { searchable: false },
  Cell,
  Editor,
};
