import { clsx } from 'clsx';
import { Search } from 'lucide-react';
import { type ReactNode, useEffect, useEffectEvent, useRef, useState } from 'react';
import { Input } from '../../ui/inputs';
import { typingPause } from '../../ui/use-debounced';

function isTypingElsewhere({ target }: KeyboardEvent): boolean {
  const takesKeys = 'input:not([type=checkbox]), textarea, select, [role=dialog], [role=menu]';
  return target instanceof Element && target.closest(takesKeys) !== null;
}

export function SearchBox(props: { search: string; onSearch(text: string): void }): ReactNode {
  const input = useRef<HTMLInputElement>(null);
  // What has been typed and has not reached the URL yet.
  const [typed, setTyped] = useState<string | null>(null);
  if (typed === props.search) setTyped(null);

  const search = useEffectEvent((text: string) => props.onSearch(text));
  useEffect(() => {
    if (typed === null) return;
    const timer = setTimeout(() => search(typed), typingPause);
    return () => clearTimeout(timer);
  }, [typed]);

  useEffect(() => {
    const focusOnSlash = (event: KeyboardEvent): void => {
      if (event.key !== '/' || isTypingElsewhere(event)) return;
      event.preventDefault();
      input.current?.focus();
    };
    addEventListener('keydown', focusOnSlash);
    return () => removeEventListener('keydown', focusOnSlash);
  }, []);

  return (
    <div className="relative max-sm:order-first min-w-0 flex-1 max-sm:basis-[calc(100%-5rem)] sm:mr-1 sm:max-w-72 sm:min-w-32">
      <Search className="pointer-events-none absolute top-2 left-2.5 text-muted" />
      <Input
        ref={input}
        type="search"
        aria-label="Search records"
        aria-keyshortcuts="/"
        placeholder="Search"
        className="peer pl-8"
        value={typed ?? props.search}
        onChange={(event) => setTyped(event.target.value)}
      />
      <kbd
        className={clsx(
          'pointer-events-none absolute top-1.5 right-1.5 hidden w-5 rounded',
          'border text-center font-sans text-xs/4.5 text-muted',
          'sm:peer-[:placeholder-shown:not(:focus)]:block',
        )}
      >
        /
      </kbd>
    </div>
  );
}
