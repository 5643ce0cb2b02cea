import { type RefObject, useEffect, useState } from 'react';

/** Keeps the form from being saved without a file that is on its way. True once that was tried. */
export function useHeldForm(inside: RefObject<HTMLElement | null>, isBusy: boolean): boolean {
  const [wasHeld, setWasHeld] = useState(false);
  if (wasHeld && !isBusy) setWasHeld(false);
  useEffect(() => {
    const form = inside.current?.closest('form');
    if (!form || !isBusy) return;
    const hold = (event: Event): void => {
      event.preventDefault();
      event.stopPropagation();
      setWasHeld(true);
      inside.current?.scrollIntoView({ block: 'center' });
    };
    form.addEventListener('submit', hold);
    return () => form.removeEventListener('submit', hold);
  }, [inside, isBusy]);
  return wasHeld;
}
