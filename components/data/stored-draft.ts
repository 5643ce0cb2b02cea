import { useEffect, useRef, useState } from 'react';

const prefix = 'snapline.draft.';

function read<Value>(key: string): Value | null {
  try {
    // Only `write` stores under this prefix, and each key always holds the same type.
    return JSON.parse(sessionStorage.getItem(prefix + key) ?? 'null') as Value | null;
  } catch {
    return null;
  }
}

function write(key: string, value: unknown): void {
  try {
    if (value === null) sessionStorage.removeItem(prefix + key);
    else sessionStorage.setItem(prefix + key, JSON.stringify(value));
  } catch {
    // Storage is full or switched off. The form still holds the draft while it is open.
  }
}

export function clearStoredDrafts(): void {
  const keys = Object.keys(sessionStorage).filter((key) => key.startsWith(prefix));
  keys.forEach((key) => sessionStorage.removeItem(key));
}

export interface StoredDraft<Value> {
  value: Value | null;
  /** The value comes from an earlier visit to the form. */
  restored: boolean;
  set(value: Value | null): void;
  /** Changes the value as it is now, for code that has waited since it last saw it. */
  update(change: (value: Value | null) => Value | null): void;
  /** For a form that is about to close: the next visit starts afresh. */
  forget(): void;
}

/** Unsaved work that outlives a reload or the Back button, for as long as the tab is open. */
export function useStoredDraft<Value>(key: string): StoredDraft<Value> {
  const [state, setState] = useState(() => {
    const value = read<Value>(key);
    return { value, restored: value !== null };
  });
  const current = useRef(state.value);
  const place = useRef(key);
  // The key changes when a new record gets its id, and the draft moves with it.
  useEffect(() => {
    if (place.current === key) return;
    write(place.current, null);
    write(key, current.current);
    place.current = key;
  }, [key]);
  const set = (value: Value | null): void => {
    current.current = value;
    write(place.current, value);
    setState(({ restored }) => ({ value, restored: restored && value !== null }));
  };
  return {
    ...state,
    set,
    update: (change) => set(change(current.current)),
    forget: () => write(key, null),
  };
}
