import { CircleCheck } from 'lucide-react';
import { createContext, type ReactNode, use, useCallback, useEffect, useState } from 'react';

const shownFor = 4_000;
const ToastContext = createContext<(message: string) => void>(() => undefined);

/** Says that something worked. A failure belongs beside its cause, and never in a toast. */
export function useToast(): (message: string) => void {
  return use(ToastContext);
}

export function ToastProvider({ children }: { children: ReactNode }): ReactNode {
  const [toast, setToast] = useState<{ message: string } | null>(null);
  const show = useCallback((message: string) => setToast({ message }), []);

  useEffect(() => {
    if (!toast) return;
    const timer = setTimeout(() => setToast(null), shownFor);
    return () => clearTimeout(timer);
  }, [toast]);

  return (
    <ToastContext value={show}>
      {children}
      <div
        aria-live="polite"
        className="pointer-events-none fixed inset-x-4 bottom-16 z-50 flex justify-center"
      >
        {toast && (
          <p className="flex min-w-0 animate-appear items-center gap-2 rounded-lg bg-ink px-3.5 py-2 font-medium text-surface shadow-float">
            <CircleCheck />
            <span className="truncate">{toast.message}</span>
          </p>
        )}
      </div>
    </ToastContext>
  );
}
