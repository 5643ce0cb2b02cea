import { CornerDownLeft, LoaderCircle, Search } from 'lucide-react';
import { useRouter } from 'next/navigation';
import { type KeyboardEvent, type ReactNode, useEffect, useId, useState } from 'react';
import { Modal, ModalTitle } from '../../ui/dialog';
import { useDeferredEnter } from '../../ui/use-deferred-enter';
import { listed } from '../../ui/wording';
import { type Command, matching, useCommands } from './commands';
import { useFoundRecords } from './use-found-records';

const mostCommands = 60;

export function Palette({ onClose }: { onClose(): void }): ReactNode {
  const id = useId();
  const router = useRouter();
  const [typed, setTyped] = useState('');
  const [pointed, setPointed] = useState(0);
  const { records, searching, failed } = useFoundRecords(typed);
  const options = [...matching(useCommands(), typed).slice(0, mostCommands), ...records];
  const active = Math.min(pointed, options.length - 1);

  useEffect(() => {
    document.getElementById(`${id}-${active}`)?.scrollIntoView({ block: 'nearest' });
  }, [id, active, typed]);

  const run = ({ target }: Command): void => {
    onClose();
    if (typeof target === 'string') router.push(target);
    else target();
  };
  const enter = useDeferredEnter(searching && options.length === 0, () => {
    if (options[active]) run(options[active]);
  });
  const press = (event: KeyboardEvent): void => {
    if (event.nativeEvent.isComposing) return;
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (step || event.key === 'Enter') event.preventDefault();
    if (step && options.length > 0) setPointed((active + step + options.length) % options.length);
    if (event.key === 'Enter') enter.press();
  };

  return (
    <Modal placement="wide" onClose={onClose}>
      <ModalTitle className="sr-only">Jump to</ModalTitle>
      <div className="flex shrink-0 items-center gap-2.5 border-b px-4 text-muted">
        {searching ? <LoaderCircle className="animate-spin" /> : <Search />}
        <input
          dir="auto"
          role="combobox"
          aria-label="Find a resource, record or action"
          aria-expanded={options.length > 0}
          aria-controls={id}
          aria-activedescendant={active >= 0 ? `${id}-${active}` : undefined}
          autoComplete="off"
          spellCheck={false}
          placeholder="Find a resource, record or action"
          className="h-12 min-w-0 flex-1 text-base text-ink outline-none placeholder:text-muted"
          value={typed}
          onChange={(event) => {
            setTyped(event.target.value);
            setPointed(0);
            enter.forget();
          }}
          onKeyDown={press}
        />
      </div>
      <ul
        id={id}
        role="listbox"
        aria-label="Results"
        className="max-h-96 scroll-py-1.5 overflow-y-auto p-1.5 empty:hidden"
      >
        {options.map((option, position) => (
          <li
            key={position}
            id={`${id}-${position}`}
            role="option"
            aria-selected={position === active}
            className="flex h-9 cursor-pointer items-center gap-2.5 rounded-md px-2.5 aria-selected:bg-fill"
            onPointerMove={() => setPointed(position)}
            onClick={() => run(option)}
          >
            <option.icon className="text-muted" />
            <span dir="auto" className="truncate">
              {option.label}
            </span>{' '}
            <span className="ml-auto max-w-1/3 shrink-0 truncate text-xs text-muted">
              {option.kind}
            </span>
          </li>
        ))}
      </ul>
      <div role="status" className="text-muted">
        {options.length === 0 && (
          <p className="p-8 text-center">{searching ? 'Searching…' : 'Nothing matches.'}</p>
        )}
        {failed.length > 0 && (
          <p className="px-4 py-2 text-danger-ink">Could not search {listed(failed)}.</p>
        )}
      </div>
      <p className="flex shrink-0 items-center gap-1.5 border-t px-4 py-2 text-xs text-muted">
        <span className="mr-auto">Type “name: text” to search one resource, or #12 for an id.</span>
        <span className="flex items-center gap-1 max-sm:hidden">
          <CornerDownLeft className="size-3" /> opens
        </span>
      </p>
    </Modal>
  );
}
