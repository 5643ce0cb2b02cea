import { Inbox, Plus, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../ui/button';
import { EmptyState } from '../ui/states';
import { lastPageOf } from './pager';
import type { ViewControls } from './use-view';

/** Says why a page has no rows, and offers the way on. */
export function NoRows({ total, view, go }: ViewControls & { total: number }): ReactNode {
  if (total > 0) {
    return (
      <EmptyState icon={SearchX} title="This page is past the end" text="The list is shorter now.">
        <Button onClick={() => go({ page: lastPageOf(total, view.pageSize) })}>
          Go to the last page
        </Button>
      </EmptyState>
    );
  }
  if (view.search || view.conditions.length > 0) {
    return (
      <EmptyState icon={SearchX} title="No records match" text="Try other words or fewer filters.">
        <Button onClick={() => go({ search: '', conditions: [], page: 1 })}>
          Show all records
        </Button>
      </EmptyState>
    );
  }
  return (
    <EmptyState icon={Inbox} title="No records yet" text="Add one here, or through the API.">
      <Button icon={Plus} onClick={() => go({ creating: true })}>
        Add the first record
      </Button>
    </EmptyState>
  );
}
