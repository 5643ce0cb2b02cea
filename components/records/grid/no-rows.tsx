import { Inbox, Plus, SearchX } from 'lucide-react';
import type { ReactNode } from 'react';
import { Button } from '../../ui/button';
import { EmptyState } from '../../ui/states';
import { toLastPage } from '../list/pager';
import type { ViewControls } from '../list/use-view';

interface NoRowsProps extends ViewControls {
  total: number | null;
  mayCreate: boolean;
}

/** Says why a page has no rows, and offers the way on. */
export function NoRows({ total, mayCreate, view, go }: NoRowsProps): ReactNode {
  if (view.page > 1 && total !== 0) {
    return (
      <EmptyState icon={SearchX} title="This page is past the end" text="The list is shorter now.">
        <Button onClick={() => go(toLastPage(total ?? 0, view.pageSize))}>
          Go to the {total === null ? 'first' : 'last'} page
        </Button>
      </EmptyState>
    );
  }
  if (view.search || view.status || view.untranslated || view.conditions.length > 0) {
    return (
      <EmptyState icon={SearchX} title="No records match" text="Try other words or fewer filters.">
        <Button
          onClick={() =>
            go({ search: '', status: undefined, untranslated: undefined, conditions: [], page: 1 })
          }
        >
          Show all records
        </Button>
      </EmptyState>
    );
  }
  if (!mayCreate) {
    return (
      <EmptyState icon={Inbox} title="No records" text="There are none that your role may see." />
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
