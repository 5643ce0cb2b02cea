import { clsx } from 'clsx';
import { CircleAlert, CircleCheck, LoaderCircle, X } from 'lucide-react';
import {
  createContext,
  type ReactNode,
  use,
  useCallback,
  useEffect,
  useEffectEvent,
  useState,
} from 'react';

const shownFor = { plain: 4_000, withUndo: 12_000 };

type Show = (message: string, undo?: () => Promise<unknown>) => void;

interface Toast {
  message: string;
  undo?(): Promise<unknown>;
  state?: 'undoing' | 'failed';
}

export const ToastContext = createContext<Show>(() => undefined);

type ReportUndo = (undoing: Promise<unknown>, what?: string) => void;
const UndoReportContext = createContext<ReportUndo>(() => undefined);

/** Shows how an undo goes that was not started from a toast. */
export function useUndoReport(): ReportUndo {
  return use(UndoReportContext);
}

/** Says that something worked, and may offer to undo it. A failure belongs beside its cause. */
export function useToast(): Show {
  return use(ToastContext);
}

export function asksForUndo({ ctrlKey, metaKey, shiftKey, key, target }: KeyboardEvent): boolean {
  const hasOwnUndo = 'input:not([type=checkbox]), textarea, [contenteditable], [role=dialog]';
  const isEditing = target instanceof Element && target.closest(hasOwnUndo) !== null;
  return (ctrlKey || metaKey) && !shiftKey && key === 'z' && !isEditing;
}

const icons = { done: CircleCheck, undoing: LoaderCircle, failed: CircleAlert };
const action = 'pointer-events-auto shrink-0 rounded-md p-1 outline-surface hover:bg-surface/15';

export function ToastProvider({ children }: { children: ReactNode }): ReactNode {
  const [toast, setToast] = useState<Toast | null>(null);
  const [held, setHeld] = useState<Toast | null>(null);
  const show = useCallback<Show>((message, undo) => setToast({ message, undo }), []);

  useEffect(() => {
    if (!toast || toast.state || held === toast) return;
    const timer = setTimeout(() => setToast(null), toast.undo ? shownFor.withUndo : shownFor.plain);
    return () => clearTimeout(timer);
  }, [toast, held]);

  const report = useCallback<ReportUndo>((undoing, what) => {
    setToast({ message: 'Undoing…', state: 'undoing' });
    undoing.then(
      () => setToast({ message: what ? `Undone: ${what}` : 'Undone' }),
      (error: Error) => setToast({ message: `Not undone. ${error.message}`, state: 'failed' }),
    );
  }, []);
  const undo = (): void => {
    if (toast?.undo) report(toast.undo());
  };
  const undoOnShortcut = useEffectEvent((event: KeyboardEvent) => {
    if (!toast?.undo || !asksForUndo(event)) return;
    event.preventDefault();
    undo();
  });
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => undoOnShortcut(event);
    addEventListener('keydown', listener);
    return () => removeEventListener('keydown', listener);
  }, []);

  const Icon = icons[toast?.state ?? 'done'];
  return (
    <ToastContext value={show}>
      <UndoReportContext value={report}>{children}</UndoReportContext>
      <div
        aria-live="polite"
        className="pointer-events-none fixed inset-x-4 bottom-16 z-50 flex justify-center"
      >
        {toast && (
          <div
            className={clsx(
              'flex min-h-9 max-w-xl min-w-0 animate-appear items-center gap-2 rounded-lg',
              'bg-ink px-3.5 py-1 font-medium text-surface shadow-float',
            )}
            onPointerEnter={() => setHeld(toast)}
            onPointerLeave={() => setHeld(null)}
            onFocus={() => setHeld(toast)}
            onBlur={() => setHeld(null)}
          >
            <Icon className={toast.state === 'undoing' ? 'animate-spin' : undefined} />
            <span className={toast.state === 'failed' ? 'wrap-anywhere' : 'truncate'}>
              {toast.message}
            </span>
            {toast.undo && (
              <button
                title="Ctrl+Z"
                className={`${action} -mr-2 px-2 underline underline-offset-2`}
                onClick={undo}
              >
                Undo
              </button>
            )}
            {toast.state === 'failed' && (
              <button
                aria-label="Dismiss"
                className={`${action} -mr-2`}
                onClick={() => setToast(null)}
              >
                <X />
              </button>
            )}
          </div>
        )}
      </div>
    </ToastContext>
  );
}
