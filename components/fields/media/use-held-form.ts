import { type RefObject, useEffect, useState } from 'react';

const holds = new Set<(event: Event) => void>();

// The keys that save submit no form. This listener is added on loading, to come before a form's own.
globalThis.window?.addEventListener(
  'keydown',
  (event) => {
    const isSave = event.code === 'KeyS' || ['s', 'enter'].includes(event.key?.toLowerCase());
    if (isSave && (event.ctrlKey || event.metaKey)) holds.forEach((hold) => hold(event));
  },
  true,
);

/** Keeps the form from being saved without a file that is on its way. True once that was tried. */
export function useHeldForm(inside: RefObject<HTMLElement | null>, isBusy: boolean): boolean {
  const [wasHeld, setWasHeld] = useState(false);
  if (wasHeld && !isBusy) setWasHeld(false);
  useEffect(() => {
    const form = inside.current?.closest('form');
    if (!form || !isBusy) return;
    const hold = (event: Event): void => {
      event.preventDefault();
      event.stopImmediatePropagation();
      setWasHeld(true);
      inside.current?.scrollIntoView({ block: 'center' });
    };
    form.addEventListener('submit', hold);
    holds.add(hold);
    return () => {
      form.removeEventListener('submit', hold);
      holds.delete(hold);
    };
  }, [inside, isBusy]);
  return wasHeld;
}
