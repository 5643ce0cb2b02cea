import { useEffect, useEffectEvent, useRef } from 'react';

interface HeldEnter {
  press(): void;
  /** For when the text changes again. */
  forget(): void;
}

/** Enter in a search box means what that text finds, so it is held until the answer is in. */
export function useHeldEnter(isSearching: boolean, choose: () => void): HeldEnter {
  const held = useRef(false);
  const release = useEffectEvent(choose);
  useEffect(() => {
    if (isSearching || !held.current) return;
    held.current = false;
    release();
  }, [isSearching]);
  return {
    press() {
      if (isSearching) held.current = true;
      else choose();
    },
    forget() {
      held.current = false;
    },
  };
}
