import { ExternalLink, Type } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import {
  type CellProps,
  type EditorProps,
  equality,
  type FieldControls,
  type FilterOperator,
  membership,
  presence,
  type Shape,
  textDraft,
} from './controls';
import { BlockEditor, LineEditor } from './text-input';

const longestInCell = 200;
const hexColour = /^#[0-9a-f]{6}$/i;

function Cell({ shape, value }: CellProps): ReactNode {
  const text = String(value);
  if (text === '') return <span className="text-muted italic">empty</span>;
  const shown = text.slice(0, longestInCell);
  return (
    <span title={text.length > 36 ? shown : undefined}>
      {shape.contentType === 'color' && hexColour.test(text) && (
        <span
          className="mr-1.5 inline-block size-3 rounded-xs border align-[-1px]"
          style={{ background: text }}
        />
      )}
      {shown}
    </span>
  );
}

function Companion({ shape, draft, onChange }: EditorProps): ReactNode {
  const text = textDraft(draft);
  if (shape.contentType === 'color') {
    return (
      <input
        type="color"
        aria-label={`Pick ${shape.label}`}
        className="control h-8 w-10 shrink-0 cursor-pointer p-0.5"
        value={hexColour.test(text) ? text : '#000000'}
        onChange={(event) => onChange(event.target.value)}
      />
    );
  }
  if (!/^https?:\/\/\S+$/i.test(text)) return null;
  return (
    <a
      href={text}
      target="_blank"
      rel="noreferrer"
      aria-label={`Open ${shape.label} in a new tab`}
      className="grid size-8 shrink-0 place-items-center rounded-md text-muted hover:bg-fill"
    >
      <ExternalLink />
    </a>
  );
}

function Editor(props: EditorProps): ReactNode {
  // A one-line input would drop the line breaks of a stored value.
  const [hasLines] = useState(() => /[\r\n]/.test(textDraft(props.draft)));
  if (hasLines) return <BlockEditor {...props} />;
  const { contentType } = props.shape;
  const inputMode = contentType === 'email' || contentType === 'url' ? contentType : undefined;
  return (
    <div className="flex gap-1.5">
      <LineEditor {...props} inputMode={inputMode} />
      <Companion {...props} />
    </div>
  );
}

const asLine = ({ label }: Shape): Shape => ({
  label,
  options: { type: 'string' },
  nullable: false,
});

const textOperators: FilterOperator[] = [
  { operator: 'icontains', label: 'contains' },
  ...equality,
  { operator: 'contains', label: 'contains, same case' },
  { operator: 'not_contains', label: 'does not contain' },
  { operator: 'starts_with', label: 'starts with' },
  { operator: 'ends_with', label: 'ends with' },
  { operator: 'iregex', label: 'matches regex' },
];

export const string: FieldControls = {
  label: 'String',
  hint: 'A name, a title, an email',
  icon: Type,
  Cell,
  Editor,
  toDraft: textDraft,
  fromDraft: (draft) => draft || null,
  operators: () => [
    ...textOperators.map((operator) => ({ ...operator, operand: asLine })),
    ...membership,
    ...presence,
  ],
};
