import { useMutation } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { Plus } from 'lucide-react';
import {
  type ClipboardEvent,
  type KeyboardEvent,
  type ReactNode,
  useEffect,
  useId,
  useRef,
  useState,
} from 'react';
import { detailsOf } from '@/lib/client';
import type { Resource, Row } from '@/lib/core/schema/model';
import { useRights } from '../../../data/abilities';
import { useWriteToast } from '../../../data/undo';
import { shapeOf } from '../../../fields/base/controls';
import { ValueEditor } from '../../../fields/value';
import { Button } from '../../../ui/button';
import { FieldError } from '../../../ui/form-row';
import type { Column } from '../../columns/use-visible-columns';
import {
  draftOf,
  editsFrom,
  holderOf,
  isEdited,
  messagesByField,
  reviewEdits,
  withEdit,
} from '../../form/edits';
import { fitsInCell } from '../cell-editor';
import { frozenCell, leadingCell, SpanningRow } from '../cells';
import { type ClipboardCell, readClipboard } from './clipboard';
import { useDestination } from './use-destination';
import { writeChanges } from './writes';

export interface NewRowProps {
  resource: Resource;
  columns: Column[];
  seed: Row;
  /** Stands beside the button. */
  children?: ReactNode;
  onPaste(table: ClipboardCell[][], column: number): void;
  /** Carries on in the side panel, with these values. */
  onOpenForm(values: Row): void;
}

function RowEditor(props: NewRowProps & { onSaved(): void; onClose(): void }): ReactNode {
  const { resource, columns, seed, onClose } = props;
  const rights = useRights(resource);
  const to = useDestination(resource);
  const written = useWriteToast();
  const [edits, setEdits] = useState(() => editsFrom(resource.fields, seed));
  const [problems, setProblems] = useState(new Map<string, string>());
  const element = useRef<HTMLTableRowElement>(null);
  const problemId = useId();
  useEffect(
    () => element.current?.querySelector<HTMLElement>('input, textarea, select, button')?.focus(),
    [],
  );

  const saving = useMutation({
    mutationFn: (values: Row) => writeChanges(to, [{ values }]),
    onSuccess(undo) {
      written(`Added a record${to.drafts ? ' as a draft' : ''}`, undo);
      props.onSaved();
    },
    onError(error) {
      const messages = messagesByField(resource, detailsOf(error));
      setProblems(messages.size > 0 ? messages : new Map([['', error.message]]));
    },
  });
  const review = (): ReturnType<typeof reviewEdits> =>
    reviewEdits(resource, edits, undefined, to.drafts);
  const save = (): void => {
    const { changes, problems: all } = review();
    // What the user cannot or need not enter is for the server to judge.
    const theirs = [...all].filter(([path]) => {
      const field = resource.fieldsByName.get(holderOf(path));
      return (
        field &&
        (isEdited(field, edits) || (rights.mayWrite(field, 'create') && !rights.isFilledIn(field)))
      );
    });
    setProblems(new Map(theirs));
    if (theirs.length === 0 && !saving.isPending) saving.mutate(changes);
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    const { key, target, currentTarget, ctrlKey, metaKey } = event;
    // A picker's keys reach here through its portal.
    if (!(target instanceof Element && currentTarget.contains(target))) return;
    if (event.nativeEvent.isComposing || event.defaultPrevented) return;
    if (key === 'Escape') onClose();
    else if (key === 'Enter' && (ctrlKey || metaKey || target.matches('input, select'))) save();
    else return;
    event.preventDefault();
  };
  const onPaste = (event: ClipboardEvent, column: number): void => {
    const table = readClipboard(event.clipboardData);
    const takesLines = event.target instanceof HTMLTextAreaElement;
    if ((table[0]?.length ?? 0) < 2 && (takesLines || table.length < 2)) return;
    event.preventDefault();
    props.onPaste(table, column);
  };

  return (
    <>
      <tr ref={element} className="bg-surface align-top" onKeyDown={onKeyDown}>
        <td colSpan={2} className={clsx(leadingCell, 'py-2.5 text-xs text-muted')}>
          New
        </td>
        {columns.map((of, column) => {
          const { field } = of;
          const frozen = frozenCell(of, column);
          const isInvalid = problems.has(field.name);
          return (
            <td
              key={field.uid}
              className={clsx('border-b bg-inherit p-1', frozen.className)}
              style={frozen.style}
              onPaste={(event) => onPaste(event, column)}
            >
              {rights.mayWrite(field, 'create') && fitsInCell(field) && (
                <div className="min-w-36 whitespace-normal">
                  <ValueEditor
                    shape={shapeOf(field)}
                    draft={draftOf(field, edits, undefined)}
                    links={{
                      'aria-label': `New ${shapeOf(field).label}`,
                      'aria-invalid': isInvalid || undefined,
                      'aria-describedby': isInvalid ? problemId : undefined,
                    }}
                    onChange={(draft) => setEdits(withEdit(edits, field, draft, undefined))}
                  />
                </div>
              )}
            </td>
          );
        })}
        <td className="border-b" />
      </tr>
      <SpanningRow columns={columns}>
        <Button small tone="primary" title="Enter" busy={saving.isPending} onClick={save}>
          Add
        </Button>
        <Button small tone="quiet" title="Esc" onClick={onClose}>
          Cancel
        </Button>
        <Button
          small
          tone="quiet"
          onClick={() => {
            props.onOpenForm(review().changes);
            onClose();
          }}
        >
          Continue in the form
        </Button>
        <FieldError id={problemId}>{[...problems.values()].join(' ') || undefined}</FieldError>
      </SpanningRow>
    </>
  );
}

/** A button that opens a row of inputs. After each record it offers an empty row for the next. */
export function NewRow(props: NewRowProps): ReactNode {
  const [state, setState] = useState<number | 'unused' | 'closed'>('unused');
  const opener = useRef<HTMLButtonElement>(null);
  useEffect(() => {
    if (state === 'closed') opener.current?.focus({ preventScroll: true });
  }, [state]);
  if (typeof state === 'number') {
    return (
      <RowEditor
        key={state}
        {...props}
        onSaved={() => setState(state + 1)}
        onClose={() => setState('closed')}
      />
    );
  }
  return (
    <SpanningRow columns={props.columns}>
      <Button
        small
        tone="quiet"
        icon={Plus}
        ref={opener}
        onClick={() => setState(0)}
        onPaste={(event) => {
          const table = readClipboard(event.clipboardData);
          event.preventDefault();
          if (table.length > 0) props.onPaste(table, 0);
        }}
      >
        Add a row
      </Button>
      {props.children}
    </SpanningRow>
  );
}
