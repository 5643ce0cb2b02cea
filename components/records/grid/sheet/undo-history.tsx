import { Undo2 } from 'lucide-react';
import {
  createContext,
  type ReactNode,
  use,
  useEffect,
  useEffectEvent,
  useRef,
  useState,
} from 'react';
import { hasCode } from '@/lib/client';
import { IconButton } from '../../../ui/button';
import { asksForUndo, ToastContext, useToast, useUndoReport } from '../../../ui/toast';

const mostSteps = 100;

interface Step {
  message: string;
  undo(): Promise<unknown>;
}

const HistoryContext = createContext<{ last?: Step; undoLast(): void }>({ undoLast() {} });

/** Keeps each undo that a toast offers inside it, so that `Ctrl+Z` can go back many steps. */
export function UndoHistory({ children }: { children: ReactNode }): ReactNode {
  const toast = useToast();
  const report = useUndoReport();
  const steps = useRef<Step[]>([]);
  const queue = useRef<Promise<unknown>>(Promise.resolve());
  const [last, setLast] = useState<Step>();
  const keep = (kept: Step[]): void => {
    steps.current = kept.slice(-mostSteps);
    setLast(kept.at(-1));
  };

  const run = (step: Step): Promise<unknown> => {
    keep(steps.current.filter((each) => each !== step));
    const undone = queue.current.then(step.undo);
    // A step that was refused is dropped, or it would bar the way to those before it.
    queue.current = undone.catch((error: unknown) => {
      if (hasCode(error, 'UNREACHABLE', 'UNAVAILABLE', 'RATE_LIMITED'))
        keep([...steps.current, step]);
    });
    return undone;
  };
  const show: typeof toast = (message, undo) => {
    if (!undo) return toast(message);
    const step = { message, undo };
    keep([...steps.current, step]);
    toast(message, () => run(step));
  };
  const undoLast = (): void => {
    const step = steps.current.at(-1);
    if (step) report(run(step), step.message);
  };

  const onKeyDown = useEffectEvent((event: KeyboardEvent) => {
    if (steps.current.length === 0 || !asksForUndo(event)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) undoLast();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => onKeyDown(event);
    addEventListener('keydown', listener, true);
    return () => removeEventListener('keydown', listener, true);
  }, []);

  return (
    <ToastContext value={show}>
      <HistoryContext value={{ last, undoLast }}>{children}</HistoryContext>
    </ToastContext>
  );
}

export function UndoButton(): ReactNode {
  const { last, undoLast } = use(HistoryContext);
  return (
    <IconButton
      icon={Undo2}
      label="Take back the last change"
      title={last ? `Undo: ${last.message} (Ctrl+Z)` : 'Nothing to undo'}
      aria-disabled={!last}
      onClick={undoLast}
    />
  );
}
