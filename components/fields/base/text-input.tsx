import type { ComponentProps, ReactNode } from 'react';
import { Input, Textarea } from '../../ui/inputs';
import { type CellProps, type EditorProps, textDraft } from './controls';

type Attributes<Tag extends 'input' | 'textarea'> = Omit<ComponentProps<Tag>, 'onChange'>;

const longestInCell = 200;

export function TextCell({ value }: CellProps): ReactNode {
  const text = String(value);
  if (text === '') return <span className="text-muted italic">empty</span>;
  const shown = text.slice(0, longestInCell);
  return <span title={text.length > 36 ? shown : undefined}>{shown}</span>;
}

export function LineEditor(props: EditorProps & Attributes<'input'>): ReactNode {
  const { shape, draft, links, onChange, ...rest } = props;
  return (
    <Input
      {...links}
      placeholder={shape.placeholder}
      {...rest}
      value={textDraft(draft)}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

export function BlockEditor(props: EditorProps & Attributes<'textarea'>): ReactNode {
  const { shape, draft, links, onChange, ...rest } = props;
  return (
    <Textarea
      {...links}
      {...rest}
      value={textDraft(draft)}
      onChange={(event) => onChange(event.target.value)}
    />
  );
}

/** A browser reports half a date as no date, which would silently clear the field. */
export const incomplete = 'incomplete';

export function CalendarEditor(props: EditorProps & Attributes<'input'>): ReactNode {
  const { shape, draft, links, onChange, ...rest } = props;
  const report = ({ currentTarget: input }: { currentTarget: HTMLInputElement }): void => {
    const entered = input.validity.badInput ? incomplete : input.value;
    if (entered !== draft) onChange(entered);
  };
  return (
    <Input
      {...links}
      {...rest}
      className="tabular-nums"
      value={draft === incomplete ? '' : textDraft(draft)}
      onChange={report}
      onKeyUp={(event) => {
        if (event.currentTarget.value === '') report(event);
      }}
    />
  );
}
