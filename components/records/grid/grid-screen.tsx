'use client';

import { clsx } from 'clsx';
import { EyeOff, Plus, RotateCw, Settings2, Trash2 } from 'lucide-react';
import { type ReactNode, useMemo, useState } from 'react';
import { type Resource, type Row, shownFields } from '@/lib/core/schema/model';
import { ApiButton } from '../api-panel/api-button';
import { ColumnMenu } from '../columns/column-menu';
import { ColumnOptions } from '../columns/column-options';
import { inOrder } from '../columns/layout';
import { useLayout } from '../columns/use-layout';
import { useRights, useRightsOn } from '../../data/abilities';
import { resourceLabel } from '../../data/labels';
import { isExposed, useRecordCount, useRecordsReload } from '../../data/records';
import { TransferMenu } from '../export/transfer-menu';
import type { Filters } from '../filters/condition';
import { FilterBuilder } from '../filters/filter-builder';
import { FilterChips } from '../filters/filter-chips';
import { LiveBadge } from '../live/live-badge';
import { useLiveRecords } from '../live/use-live-records';
import { useTranslated } from '../../data/languages';
import { inLanguage, languageIn } from '../list/language';
import { TrashPanel, trashTitle } from './trash-panel';
import { RecordPanel } from '../form/record-panel';
import { SingletonScreen } from '../form/singleton-screen';
import { useIsAdmin } from '../../data/session';
import { OutdatedDefinitionError } from '../../data/outdated';
import { paths } from '../../data/paths';
import { ScreenHeader } from '../../ui/screen';
import { WithResource } from '../../data/with-resource';
import { Button, ButtonLink, IconButton } from '../../ui/button';
import { EmptyState, ErrorState } from '../../ui/states';
import { counted } from '../../ui/wording';
import { StatusFilter, statusOf } from '../releases/status';
import { KindMenu } from '../views/kind-menu';
import { ViewMenu } from '../views/view-menu';
import { ViewSwitch } from '../views/view-switch';
import { relatedPerRow } from '../list/grid-cell';
import { NoRows } from './no-rows';
import { Pager } from '../list/pager';
import { RecordTable } from './record-table';
import { SearchBox } from '../list/search-box';
import { SelectionBar } from './selection-bar';
import { GroupMenu } from './groups/group-menu';
import { totalsOf, useTotals } from './groups/totals';
import { canGroupBy } from './groups/use-groups';
import { UndoButton, UndoHistory } from './sheet/undo-history';
import { SortMenu } from './sort-menu';
import { narrowedTo } from '../list/use-page';
import { useRows } from './use-rows';
import { useSelection } from './use-selection';
import { seedOf } from '../list/seed';
import { useView } from '../list/use-view';
import { defaultView, queryOf, type View } from '../list/view';
import type { ListQuery } from '@/lib/client';
import { LanguagePicker } from './language-picker';

function Grid({ resource }: { resource: Resource }): ReactNode {
  const controls = useView();
  const { view, go } = controls;
  const isAdmin = useIsAdmin();
  const rights = useRights(resource);
  const [layout, setLayout] = useLayout(resource);
  const readable = useMemo(
    () => shownFields(resource).slice(1).filter(rights.mayRead),
    [resource, rights],
  );
  const fields = useMemo(
    () => inOrder(readable, layout).filter(({ uid }) => !layout.hidden.includes(uid)),
    [readable, layout],
  );

  const translated = useTranslated(resource);
  const queryFor = (each: View): ListQuery =>
    inLanguage(translated, queryOf(resource, each, relatedPerRow), each, rights);
  const query = queryFor(view);
  const groupable = readable.filter(canGroupBy);
  const groupBy = groupable.find(({ name }) => name === view.by);
  const totals = totalsOf(fields, layout, groupBy !== undefined);
  const narrowed = narrowedTo(fields, resource, query, useRightsOn());
  const { list, rows, groups, paging } = useRows(resource, narrowed, {
    from: view.from,
    groupBy,
    totals,
  });
  const figures = useTotals(resource, query, totals);
  const count = useRecordCount(resource, query.where, query.search, languageIn(view));
  const reloadRecords = useRecordsReload();
  const total = count.data ?? null;
  const [filtering, setFiltering] = useState(false);

  const selection = useSelection(resource, query, rows ?? [], total);
  const selected = selection.ids;
  const seed = seedOf(resource, view, rights);
  /** What was typed in a new row, while the form carries on with it. */
  const [carried, setCarried] = useState<Row | null>(null);
  if (carried && view.record !== null) setCarried(null);
  const start = carried ?? seed;

  const outdatedRead = list.error instanceof OutdatedDefinitionError ? list.error : null;
  const [isEditingCell, setEditingCell] = useState(false);
  const liveness = useLiveRecords(resource, {
    loadedAt: list.dataUpdatedAt,
    outdatedRead,
    isPaused: selected.length > 0,
    isEditing: isEditingCell || view.creating || view.record !== null,
  });

  const filters: Filters = { conditions: view.conditions, match: view.match };
  const setFilters = (next: Filters): void => go({ ...next, page: 1 });
  const duplicate = (copy: string): void => go({ record: null, creating: true, copy });

  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <ScreenHeader title={resourceLabel(resource)} detail={resource.definition.description}>
        <ApiButton
          resource={resource}
          query={view.status ? queryFor({ ...view, status: undefined }) : query}
          row={rows?.find((row) => statusOf(row) !== 'draft')}
        />
        {isAdmin && (
          <ButtonLink href={paths.definition(resource.name)} prefetch={false} icon={Settings2}>
            <span className="max-sm:sr-only">Edit resource</span>
          </ButtonLink>
        )}
        {rights.maySave('create') && (
          <Button tone="primary" icon={Plus} onClick={() => go({ creating: true })}>
            New record
          </Button>
        )}
      </ScreenHeader>

      <div className="flex flex-wrap items-center gap-x-1 gap-y-2 px-3 py-2 md:px-4">
        <KindMenu resource={resource} />
        <SearchBox search={view.search} onSearch={(search) => go({ search, page: 1 }, 'replace')} />
        <FilterBuilder
          resource={resource}
          filters={filters}
          open={filtering}
          onOpenChange={setFiltering}
          onApply={setFilters}
        />
        {rights.drafts && (
          <StatusFilter value={view.status} onChange={(status) => go({ status, page: 1 })} />
        )}
        <LanguagePicker resource={resource} {...controls} />
        <SortMenu resource={resource} sort={view.sort} onChange={(sort) => go({ sort, page: 1 })} />
        <GroupMenu fields={groupable} chosen={groupBy} onChange={(by) => go({ by, page: 1 })} />
        <span className="ml-auto" />
        <LiveBadge liveness={liveness} />
        <ViewMenu
          resource={resource}
          view={view}
          layout={layout}
          onOpen={(saved, columns) => {
            setLayout(columns);
            go(saved);
          }}
        />
        <ColumnMenu fields={readable} layout={layout} onChange={setLayout}>
          <ColumnOptions layout={layout} onChange={setLayout} />
        </ColumnMenu>
        <TransferMenu
          resource={resource}
          query={query}
          total={total}
          selected={selection.isAll ? [] : selected}
        />
        {rights.may('delete') && (
          <Button
            tone="quiet"
            icon={Trash2}
            className="max-lg:px-2"
            title={trashTitle(resource)}
            onClick={() => go({ trash: true })}
          >
            <span className={resource.definition.softDelete ? 'max-lg:sr-only' : 'sr-only'}>
              {trashTitle(resource)}
            </span>
          </Button>
        )}
        {rights.maySave('update') && <UndoButton />}
        <IconButton
          icon={RotateCw}
          label="Refresh"
          className={clsx(list.isFetching && '*:animate-spin')}
          onClick={reloadRecords}
        />
      </div>
      <FilterChips
        resource={resource}
        filters={filters}
        onEdit={() => setFiltering(true)}
        onChange={setFilters}
      />

      {list.error && !outdatedRead && !isEditingCell ? (
        <ErrorState
          title="The records could not be loaded"
          error={list.error}
          onRetry={reloadRecords}
        >
          <Button onClick={() => go(defaultView)}>Reset the view</Button>
        </ErrorState>
      ) : (
        <>
          <RecordTable
            {...controls}
            {...{ resource, fields, layout, rows, groups, totals, figures, seed, selected }}
            listKey={JSON.stringify([query, view.by])}
            busy={!rows || list.isPlaceholderData}
            onSelect={selection.tick}
            onLayout={setLayout}
            onEditing={setEditingCell}
            onOpenForm={(values) => {
              setCarried(values);
              go({ creating: true });
            }}
          />
          {(groups ?? rows)?.length === 0 && (
            <NoRows {...controls} total={total} mayCreate={rights.maySave('create')} />
          )}
          <Pager
            {...controls}
            total={total}
            note={
              total === null
                ? count.isError
                  ? 'Could not be counted'
                  : 'Counting…'
                : counted(total, 'record')
            }
            {...paging}
          />
        </>
      )}

      {selected.length > 0 && (
        <SelectionBar resource={resource} selection={selection} onDuplicate={duplicate} />
      )}
      {view.trash && <TrashPanel resource={resource} onClose={() => go({ trash: false })} />}
      {(view.creating || view.record !== null) && (
        <RecordPanel
          resource={resource}
          id={view.record}
          copy={view.copy}
          seed={
            view.creating && Object.keys(start).length > 0
              ? { name: `grid.${JSON.stringify(start)}`, values: start }
              : undefined
          }
          onCreated={(record) => go({ record, creating: false, copy: null }, 'replace')}
          onDuplicate={duplicate}
          onClose={() => {
            setCarried(null);
            go({ record: null, creating: false, copy: null });
          }}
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
        isExposed(resource) && resource.definition.singleton ? (
          <SingletonScreen key={resource.uid} resource={resource} />
        ) : isExposed(resource) ? (
          <ViewSwitch
            key={resource.uid}
            resource={resource}
            grid={
              <UndoHistory>
                <Grid resource={resource} />
              </UndoHistory>
            }
          />
        ) : (
          <Hidden resource={resource} />
        )
      }
    </WithResource>
  );
}
