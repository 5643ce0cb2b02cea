/*
 * Where unsaved work is kept. `localStorage` outlives the tab. `sessionStorage` gives each tab its
 * own text back after a reload, and has its own quota. Memory holds what neither had room for.
 */
const prefix = 'snapline.draft.';
const longestKeptMs = 30 * 24 * 60 * 60 * 1000;

/** By key, the work that would go with this tab. */
const endangered = new Map<string, unknown>();
/** What this tab last saw under each key. Any other text there is another tab's work. */
const seen = new Map<string, string>();
let owner = '';

/** Reaching a store throws where the browser has switched it off. */
function attempt<Result>(act: () => Result): Result | undefined {
  try {
    return act();
  } catch {
    return undefined;
  }
}

const entryOf = (text: string): { at: number; value: unknown } | undefined =>
  attempt(() => JSON.parse(text) as { at: number; value: unknown });

function warnBeforeLeaving(event: BeforeUnloadEvent): void {
  if (endangered.size > 0) event.preventDefault();
}

export const draftKey = (userId: string, name: string): string => `${prefix}${userId}.${name}`;

export function readDraft(key: string): unknown {
  if (endangered.has(key)) return endangered.get(key);
  const text =
    attempt(() => sessionStorage.getItem(key)) ?? attempt(() => localStorage.getItem(key));
  if (!text) return null;
  seen.set(key, text);
  return entryOf(text)?.value ?? null;
}

/** Answers whether the work would outlive the tab. */
export function writeDraft(key: string, value: unknown, isForTab = false): boolean {
  const text = JSON.stringify({ at: Date.now(), value });
  const fitsIn = (store: () => Storage): boolean =>
    attempt(() => (store().setItem(key, text), true)) ?? false;
  const isInTab = fitsIn(() => sessionStorage);
  const isKept = isForTab ? isInTab : fitsIn(() => localStorage);
  if (isKept) {
    if (!isInTab) attempt(() => sessionStorage.removeItem(key));
    seen.set(key, text);
    endangered.delete(key);
  } else {
    endangered.set(key, value);
    addEventListener('beforeunload', warnBeforeLeaving);
  }
  return isKept;
}

export function removeDraft(key: string): void {
  endangered.delete(key);
  attempt(() => sessionStorage.removeItem(key));
  attempt(() => localStorage.getItem(key) === seen.get(key) && localStorage.removeItem(key));
  seen.delete(key);
}

export const isEndangered = (key: string): boolean => endangered.has(key);

function removeWhere(goes: (key: string, text: string) => boolean): void {
  for (const store of [attempt(() => sessionStorage), attempt(() => localStorage)]) {
    for (const [key, text] of Object.entries(store ?? {})) {
      if (key.startsWith(prefix) && goes(key, String(text))) store?.removeItem(key);
    }
  }
}

/** Notes who has signed in, and removes work that nobody came back for. */
export function openDraftStore(userId: string): void {
  owner = userId;
  removeWhere((_, text) => (entryOf(text)?.at ?? 0) < Date.now() - longestKeptMs);
}

export function removeOwnDrafts(): void {
  endangered.clear();
  removeWhere((key) => key.startsWith(draftKey(owner, '')));
}
