import { clsx } from 'clsx';
import { Check, Plus, Search } from 'lucide-react';
import { type KeyboardEvent, type ReactNode, type UIEvent, useId, useState } from 'react';
import type { Key } from '@/lib/core/schema/model';
import { resourceLabel, shortId } from '../../data/labels';
import { useRecordCount } from '../../data/records';
import { searchFor } from '../../data/search';
import type { RelationTarget } from '../base/controls';
import { Button } from '../../ui/button';
import { useDebounced } from '../../ui/use-debounced';
import { useDeferredEnter } from '../../ui/use-deferred-enter';
import { formatCount } from '../../ui/wording';
import { useCandidates } from './use-targets';

/** How near the end of the list, in pixels, scrolling fetches the next page. */
const fetchAhead = 120;

interface CandidateListProps {
  target: RelationTarget;
  chosen: Key[];
  onPick(key: Key): void;
  /** Gets what was typed, as a name for the new record. */
  onCreate?(text: string): void;
}

/** A search box over the target's records. The focus stays in the box; arrows move in the list. */
export function CandidateList({ target, chosen, onPick, onCreate }: CandidateListProps): ReactNode {
  const listId = useId();
  const [text, setText] = useState('');
  const [position, setPosition] = useState(0);
  const searched = useDebounced(text);
  const candidates = useCandidates(target, searched);
  const found = candidates.data ?? [];
  const { where, search } = searchFor(target.resource, searched);
  const { data: total } = useRecordCount(target.resource, where, search);
  const share =
    total === undefined ? `${found.length} shown` : `${found.length} of ${formatCount(total)}`;
  const active = Math.min(position, found.length - 1);
  const isOutdated = searched !== text || candidates.isPlaceholderData;
  const name = resourceLabel(target.resource);
  // Unless the definition asks for a second line, it is there only to tell namesakes apart.
  const showsSubtitles =
    target.resource.definition.displaySubtitle !== undefined ||
    new Set(found.map(({ label }) => label)).size < found.length;

  const enter = useDeferredEnter(isOutdated || candidates.isPending, () => {
    if (found[active]) onPick(found[active].key);
  });

  const fetchMore = (): void => {
    if (candidates.hasNextPage && !candidates.isFetching) void candidates.fetchNextPage();
  };
  const onScroll = ({ currentTarget: list }: UIEvent): void => {
    if (list.scrollHeight - list.scrollTop - list.clientHeight < fetchAhead) fetchMore();
  };
  const onKeyDown = (event: KeyboardEvent): void => {
    if (!['ArrowDown', 'ArrowUp', 'Enter'].includes(event.key)) return;
    if (event.nativeEvent.isComposing) return;
    event.preventDefault();
    if (event.key === 'Enter') {
      enter.press();
      return;
    }
    const next = Math.max(0, active + (event.key === 'ArrowDown' ? 1 : -1));
    setPosition(next);
    document.getElementById(`${listId}-${next}`)?.scrollIntoView({ block: 'nearest' });
  };

  return (
    <>
      <div className="flex shrink-0 items-center gap-2 border-b px-3">
        <Search className="text-muted" />
        <input
          dir="auto"
          role="combobox"
          aria-label={`Search ${name}`}
          aria-expanded
          aria-autocomplete="list"
          aria-controls={listId}
          aria-activedescendant={active < 0 ? undefined : `${listId}-${active}`}
          placeholder={`Search ${name}, or #id`}
          className="h-9 min-w-0 flex-1 outline-none placeholder:text-muted pointer-coarse:text-base"
          value={text}
          onChange={(event) => {
            setText(event.target.value);
            setPosition(0);
            enter.forget();
          }}
          onKeyDown={onKeyDown}
        />
      </div>
      <ul
        id={listId}
        role="listbox"
        aria-label={name}
        aria-multiselectable={target.many}
        aria-busy={isOutdated || candidates.isPending}
        className="max-h-68 overflow-y-auto p-1 empty:p-0"
        onScroll={onScroll}
        onMouseDown={(event) => event.preventDefault()}
      >
        {found.map(({ key, id, label, subtitle, isDraft }, index) => (
          <li
            key={key}
            id={`${listId}-${index}`}
            role="option"
            aria-selected={chosen.includes(key)}
            className={clsx(
              'flex min-h-8 cursor-pointer items-center gap-2 rounded-md px-2 py-1',
              index === active && 'bg-fill',
            )}
            onMouseMove={() => setPosition(index)}
            onClick={() => onPick(key)}
          >
            <Check className={clsx('text-accent-ink', !chosen.includes(key) && 'invisible')} />
            <span className="flex min-w-0 flex-col">
              <span dir="auto" className="truncate">
                {label}
              </span>{' '}
              {showsSubtitles && subtitle && (
                <span dir="auto" className="truncate text-xs text-muted">
                  {subtitle}
                </span>
              )}
            </span>{' '}
            <span className="ml-auto max-w-1/3 shrink-0 truncate text-xs text-muted tabular-nums">
              {isDraft && 'Draft · '}#{shortId(id)}
            </span>
          </li>
        ))}
      </ul>
      <div className="flex min-h-9 shrink-0 items-center justify-between gap-2 pr-1 pl-3 text-xs text-muted">
        <span role="status">
          {candidates.error?.message}
          {candidates.isPending && 'Loading…'}
          {candidates.isSuccess && found.length > 0 && share}
          {candidates.isSuccess &&
            found.length === 0 &&
            (searched ? 'No match.' : 'No records yet.')}
        </span>
        {candidates.isError && (
          <Button small tone="quiet" onClick={() => void candidates.refetch()}>
            Try again
          </Button>
        )}
        {candidates.isSuccess && candidates.hasNextPage && (
          <Button small tone="quiet" busy={candidates.isFetchingNextPage} onClick={fetchMore}>
            Show more
          </Button>
        )}
      </div>
      {onCreate && (
        <div className="shrink-0 border-t p-1">
          <button
            type="button"
            className={clsx(
              'flex h-8 w-full items-center gap-2 rounded-md px-2',
              'font-medium -outline-offset-2 hover:bg-fill',
            )}
            onClick={() => onCreate(text.trim())}
          >
            <Plus className="text-muted" />
            <span className="truncate">
              {text.trim() ? `Create “${text.trim()}”` : `Create in ${name}`}
            </span>
          </button>
        </div>
      )}
    </>
  );
}
