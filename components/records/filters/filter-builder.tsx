import { ListFilter } from 'lucide-react';
import { type ReactNode, type SyntheticEvent, useState } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { Badge } from '../../ui/badge';
import { Button } from '../../ui/button';
import { Popover } from '../../ui/popover';
import { conditionsIn, type Filters } from './condition';
import { blankCondition, draftGroup, type GroupDraft, readGroup } from './group-draft';
import { GroupEditor } from './group-editor';

interface FilterBuilderProps {
  resource: Resource;
  filters: Filters;
  open: boolean;
  onOpenChange(open: boolean): void;
  onApply(filters: Filters): void;
}

interface Unapplied {
  /** The applied filters that these edits started from. */
  from: string;
  group: GroupDraft;
}

export function FilterBuilder(props: FilterBuilderProps): ReactNode {
  const { resource, filters, open, onOpenChange } = props;
  const count = conditionsIn(filters).length;
  const from = JSON.stringify(filters);
  const start = (): GroupDraft =>
    count > 0 ? draftGroup(resource, filters) : { match: 'all', rows: [blankCondition(resource)] };

  // Held outside the popover, so that a stray click closes it without losing the edits.
  const [edits, setEdits] = useState<Unapplied | null>(null);
  const group = edits?.from === from ? edits.group : start();
  const setGroup = (next: GroupDraft): void => setEdits({ from, group: next });

  const apply = (event: SyntheticEvent): void => {
    event.preventDefault();
    const read = readGroup(resource, group);
    if (!read.filters) return setGroup(read.checked);
    setEdits(null);
    props.onApply(read.filters);
    onOpenChange(false);
  };

  const trigger = (
    <Button icon={ListFilter}>Filter {count > 0 && <Badge tone="accent">{count}</Badge>}</Button>
  );
  return (
    <Popover
      label="Filter"
      open={open}
      onOpenChange={onOpenChange}
      trigger={trigger}
      className="w-176"
    >
      <form noValidate className="flex min-h-0 flex-col" onSubmit={apply}>
        <div className="overflow-y-auto p-3">
          <GroupEditor
            withRollups
            resource={resource}
            group={group}
            trail={[]}
            onChange={setGroup}
          />
        </div>
        <div className="flex justify-end border-t px-3 py-2">
          <Button type="submit" tone="primary">
            Apply
          </Button>
        </div>
      </form>
    </Popover>
  );
}
