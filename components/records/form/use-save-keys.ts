import { type RefObject, useEffect, useEffectEvent } from 'react';

/** `Ctrl+S` and `Ctrl+Enter`, wherever the focus is, unless a dialog stands over the form. */
export function useSaveKeys(
  form: RefObject<HTMLFormElement | null>,
  save: (key: 's' | 'enter') => void,
): void {
  const onKeyDown = useEffectEvent((event: KeyboardEvent): void => {
    if (!(event.ctrlKey || event.metaKey) || event.altKey || event.shiftKey) return;
    // A keyboard for another script has no "s", and goes by the key's place.
    const key = event.code === 'KeyS' && event.key > '~' ? 's' : event.key.toLowerCase();
    if (key !== 's' && key !== 'enter') return;
    const topmost = [...document.querySelectorAll('[data-modal]')].at(-1);
    if (topmost && !topmost.contains(form.current)) return;
    event.preventDefault();
    event.stopPropagation();
    if (!event.repeat) save(key);
  });
  useEffect(() => {
    // Before the text editors, which have uses of their own for these keys.
    window.addEventListener('keydown', onKeyDown, true);
    return () => window.removeEventListener('keydown', onKeyDown, true);
  }, []);
}
