import { ArrowDownUp, Plus, X } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { useRightsOn } from '../../data/abilities';
import { Badge } from '../../ui/badge';
import { Button, IconButton } from '../../ui/button';
import { Select } from '../../ui/inputs';
import { Popover } from '../../ui/popover';
import { listed } from '../../ui/wording';
import { formatSort, mostSorts, parseSort, type SortTerm } from '../list/sort';
import { sortChoices } from './sort-paths';

const directions = [
  { value: 'up', label: 'Ascending' },
  { value: 'down', label: 'Descending' },
];

interface SortMenuProps {
  resource: Resource;
  sort: string;
  onChange(sort: string): void;
}

export function SortMenu({ resource, sort, onChange }: SortMenuProps): ReactNode {
  const [open, setOpen] = useState(false);
  const choices = sortChoices(resource, useRightsOn());
  const terms = parseSort(sort);
  const unused = choices.filter(({ value }) => !terms.some(({ path }) => path === value));
  const next = unused.find(({ value }) => value !== 'id');
  const labelOf = (path: string): string =>
    choices.find(({ value }) => value === path)?.label ?? path;
  const change = (changed: SortTerm[]): void => onChange(formatSort(changed));
  const [first] = terms;
  const trigger = (
    <Button
      tone="quiet"
      icon={ArrowDownUp}
      className="px-2!"
      title={first && `Sorted by ${listed(terms.map(({ path }) => labelOf(path)))}`}
    >
      <span className="max-xl:sr-only">Sort</span> {first && <Badge>{terms.length}</Badge>}
    </Button>
  );
  return (
    <Popover
      label="Order of rows"
      open={open}
      onOpenChange={setOpen}
      trigger={trigger}
      className="w-104 gap-2 p-2"
    >
      {!first && <p className="px-1 text-muted">Rows are in the order of their ids.</p>}
      {terms.map((term, at) => (
        <div key={at} className="grid grid-cols-[1fr_8rem_auto] items-center gap-1.5">
          <Select
            aria-label={`Sort ${at + 1}`}
            value={term.path}
            choices={[{ value: term.path, label: labelOf(term.path) }, ...unused]}
            onChange={(path) => change(terms.with(at, { ...term, path }))}
          />
          <Select
            aria-label={`Direction ${at + 1}`}
            value={term.descending ? 'down' : 'up'}
            choices={directions}
            onChange={(way) => change(terms.with(at, { ...term, descending: way === 'down' }))}
          />
          <IconButton
            icon={X}
            label={`Stop sorting by ${labelOf(term.path)}`}
            onClick={() => change(terms.toSpliced(at, 1))}
          />
        </div>
      ))}
      {next && terms.length < mostSorts && (
        <Button
          small
          tone="quiet"
          icon={Plus}
          className="self-start"
          onClick={() => change([...terms, { path: next.value, descending: false }])}
        >
          Add a sort
        </Button>
      )}
    </Popover>
  );
}
