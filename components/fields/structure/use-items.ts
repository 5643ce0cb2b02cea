import { useCallback, useLayoutEffect, useRef } from 'react';
import type { EditorProps } from '../base/controls';
import { type ItemDraft, itemsIn } from './draft';

export type ChangeItems = (change: (items: ItemDraft[]) => ItemDraft[]) => void;

/** One function for the editor's whole life, so that an edit redraws only the item that it changes. */
export function useChangeItems({ draft, onChange }: EditorProps): ChangeItems {
  const latest = useRef({ draft, onChange });
  useLayoutEffect(() => {
    latest.current = { draft, onChange };
  });
  return useCallback((change) => {
    const changed = change(itemsIn(latest.current.draft));
    latest.current.draft = changed;
    latest.current.onChange(changed);
  }, []);
}
