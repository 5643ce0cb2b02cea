'use client';

import { clsx } from 'clsx';
import { EyeOff, Plus, RotateCw, Settings2 } from 'lucide-react';
import { type ReactNode, useEffect, useRef, useState } from 'react';
import { idOf, type Key, type Resource } from '@/lib/schema/model';
import { resourceLabel } from '../data/labels';
import { isExposed, useRecordList } from '../data/records';
import type { Filters } from '../filters/condition';
import { FilterBuilder } from '../filters/filter-builder';
import { FilterChips } from '../filters/filter-chips';
import { RecordPanel } from '../record/record-panel';
import { paths } from '../shell/paths';
import { ScreenHeader, WithResource } from '../shell/screen';
import { Button, ButtonLink, IconButton } from '../ui/button';
import { EmptyState, ErrorState } from '../ui/states';
import { relatedPerRow } from './grid-cell';
import { NoRows } from './no-rows';
import { Pager } from './pager';
import { RecordTable } from './record-table';
import { SearchBox } from './search-box';
import { SelectionBar } from './selection-bar';
import { SortChip } from './sort-chip';
import { useView } from './use-view';
import { defaultView, queryOf } from './view';

function Grid({ resource }: { resource: Resource }): ReactNode {
  const controls = useView();
  const { view, go } = controls;
  const query = queryOf(resource, view, relatedPerRow);
  const list = useRecordList(resource, query);
  const rows = list.data?.data;
  const total = list.data?.meta.total ?? null;
  const [filtering, setFiltering] = useState(false);

  // Only rows on screen count as selected, so that nothing unseen is ever deleted.
  const [ticked, setTicked] = useState<Key[]>([]);
  const selected = (rows ?? []).map(idOf).filter((id) => ticked.includes(id));

  const scroller = useRef<HTMLDivElement>(null);
  const shown = JSON.stringify(query);
  useEffect(() => {
    scroller.current?.scrollTo({ top: 0 });
  }, [shown]);

  const filters: Filters = { conditions: view.conditions, match: view.match };
  const setFilters = (next: Filters): void => go({ ...next, page: 1 });

  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <ScreenHeader title={resourceLabel(resource)} detail={resource.definition.description}>
        <ButtonLink href={paths.definition(resource.name)} prefetch={false} icon={Settings2}>
          <span className="max-sm:sr-only">Edit resource</span>
        </ButtonLink>
        <Button tone="primary" icon={Plus} onClick={() => go({ creating: true })}>
          New record
        </Button>
      </ScreenHeader>

      <div className="flex items-center gap-2 px-3 py-2 md:px-4">
        <SearchBox search={view.search} onSearch={(search) => go({ search, page: 1 }, 'replace')} />
        <FilterBuilder
          resource={resource}
          filters={filters}
          open={filtering}
          onOpenChange={setFiltering}
          onApply={setFilters}
        />
        <SortChip resource={resource} sort={view.sort} onClear={() => go({ sort: '', page: 1 })} />
        <IconButton
          icon={RotateCw}
          label="Refresh"
          className={clsx('ml-auto', list.isFetching && '*:animate-spin')}
          onClick={() => void list.refetch()}
        />
      </div>
      <FilterChips
        resource={resource}
        filters={filters}
        onEdit={() => setFiltering(true)}
        onChange={setFilters}
      />

      {list.error ? (
        <ErrorState
          title="The records could not be loaded"
          error={list.error}
          onRetry={list.refetch}
        >
          <Button onClick={() => go(defaultView)}>Reset the view</Button>
        </ErrorState>
      ) : (
        <div
          ref={scroller}
          aria-busy={list.isPending || list.isPlaceholderData}
          className={clsx('relative overflow-auto', rows?.length !== 0 && 'flex-1')}
        >
          <RecordTable
            {...controls}
            resource={resource}
            rows={rows}
            selected={selected}
            onSelect={setTicked}
          />
        </div>
      )}
      {!list.error && rows?.length === 0 && <NoRows {...controls} total={total ?? 0} />}
      {!list.error && <Pager {...controls} total={total} />}

      {selected.length > 0 && (
        <SelectionBar resource={resource} selected={selected} onClear={() => setTicked([])} />
      )}
      {(view.creating || view.record !== null) && (
        <RecordPanel
          key={view.record}
          resource={resource}
          id={view.record}
          onClose={() => go({ record: null, creating: false })}
        />
      )}
    </div>
  );
}

function Hidden({ resource }: { resource: Resource }): ReactNode {
  return (
    <>
      <ScreenHeader title={resourceLabel(resource)} />
      <EmptyState
        icon={EyeOff}
        title="This resource is hidden from the API"
        text="The console reads records through the API, so it cannot show these."
      >
        <ButtonLink href={paths.definition(resource.name)}>Edit resource</ButtonLink>
      </EmptyState>
    </>
  );
}

export function GridScreen(): ReactNode {
  return (
    <WithResource>
      {(resource) =>
        isExposed(resource) ? (
          <Grid key={resource.uid} resource={resource} />
        ) : (
          <Hidden resource={resource} />
        )
      }
    </WithResource>
  );
}
