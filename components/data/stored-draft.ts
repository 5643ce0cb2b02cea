import { useEffect, useRef, useState } from 'react';
import { draftKey, isEndangered, readDraft, removeDraft, writeDraft } from './draft-store';
import { useUser } from './session';

export interface StoredDraft<Value> {
  value: Value | null;
  /** The value comes from an earlier visit to the form. */
  restored: boolean;
  /** The browser had no room for the value, so closing the tab would lose it. */
  endangered: boolean;
  set(value: Value | null): void;
  /** The value as it is now, for code that has waited since it last saw it. */
  peek(): Value | null;
  update(change: (value: Value | null) => Value | null): void;
  /** For a form that is about to close: the next visit starts afresh. */
  forget(): void;
}

/** The signed-in user's unsaved work, which outlives the tab unless it is only `forTab`. */
export function useStoredDraft<Value>(name: string, { forTab = false } = {}): StoredDraft<Value> {
  const key = draftKey(String(useUser().id), name);
  const [state, setState] = useState(() => {
    // Each name always holds the same type.
    const value = readDraft(key) as Value | null;
    return { value, restored: value !== null, endangered: isEndangered(key) };
  });
  const current = useRef(state.value);
  const place = useRef(key);
  // The name changes when a new record gets its id, and the draft moves with it.
  useEffect(() => {
    if (place.current === key) return;
    removeDraft(place.current);
    if (current.current !== null) writeDraft(key, current.current, forTab);
    place.current = key;
  }, [key, forTab]);
  const set = (value: Value | null): void => {
    current.current = value;
    if (value === null) removeDraft(place.current);
    const endangered = value !== null && !writeDraft(place.current, value, forTab);
    setState(({ restored }) => ({ value, restored: restored && value !== null, endangered }));
  };
  return {
    ...state,
    set,
    peek: () => current.current,
    update: (change) => set(change(current.current)),
    forget: () => removeDraft(place.current),
  };
}
