import { Plus, RotateCw } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { displayFieldOf } from '@/lib/core/schema/display';
import { idOf, type Resource, type Row } from '@/lib/core/schema/model';
import { useRightsOn } from '../../../data/abilities';
import { useWorkingClient } from '../../../data/drafts';
import { resourceLabel } from '../../../data/labels';
import { paths } from '../../../data/paths';
import { useRecordCount, useRecordsReload } from '../../../data/records';
import { useIsAdmin } from '../../../data/session';
import { useSharedViews } from '../../../data/shared-views';
import { Button, ButtonLink, IconButton } from '../../../ui/button';
import { ScreenHeader } from '../../../ui/screen';
import { EmptyState, ErrorState } from '../../../ui/states';
import { counted } from '../../../ui/wording';
import { ColumnMenu } from '../../columns/column-menu';
import { inOrder } from '../../columns/layout';
import { useLayout } from '../../columns/use-layout';
import type { Filters } from '../../filters/condition';
import { FilterBuilder } from '../../filters/filter-builder';
import { FilterChips } from '../../filters/filter-chips';
import { RecordPanel } from '../../form/record-panel';
import { relatedPerRow } from '../../list/grid-cell';
import { narrowedTo } from '../../list/use-page';
import { SearchBox } from '../../list/search-box';
import { useView } from '../../list/use-view';
import { defaultView, queryOf } from '../../list/view';
import { LiveBadge } from '../../live/live-badge';
import { useLiveRecords } from '../../live/use-live-records';
import { briefFields, isAmount } from '../choices';
import { KindMenu } from '../kind-menu';
import { arrangingField, kinds, usableFields } from '../kinds';
import { ViewMenu } from '../view-menu';
import { ArrangeMenu } from './arrange-menu';
import { Board } from './board';
import { Calendar } from './calendar';
import { Gallery } from './gallery';
import type { CardSource } from './source';

const fieldsAtFirst = 4;

function NoColumns({ resource }: { resource: Resource }): ReactNode {
  return (
    <EmptyState
      icon={kinds.board.icon}
      title="A board needs a field for its columns"
      text="That is an enum, such as a status, or a relation to one record, such as an owner."
    >
      {useIsAdmin() && <ButtonLink href={paths.definition(resource.name)}>Add a field</ButtonLink>}
    </EmptyState>
  );
}

/** A resource's records as a board, a calendar or a gallery. */
export function CardsScreen({ resource }: { resource: Resource }): ReactNode {
  const { view: asked, go } = useView();
  const rightsOn = useRightsOn();
  const by = arrangingField(resource, asked, rightsOn);
  const view = { ...asked, by: by?.name ?? '', status: undefined, locale: undefined };
  const usable = usableFields(resource, rightsOn);

  const [chosen, setLayout] = useLayout(resource, 'cards');
  const offered = usable.filter(
    (field) => field !== resource.id && field !== displayFieldOf(resource) && field !== by,
  );
  const brief = briefFields(resource, offered, fieldsAtFirst);
  const isUntouched = chosen.order.length === 0 && chosen.hidden.length === 0;
  const layout = isUntouched
    ? {
        ...chosen,
        order: offered.map(({ uid }) => uid),
        hidden: offered.filter((field) => !brief.includes(field)).map(({ uid }) => uid),
      }
    : chosen;
  const fields = inOrder(offered, layout).filter(({ uid }) => !layout.hidden.includes(uid));

  const { page, pageSize, ...listed } = queryOf(resource, view, relatedPerRow);
  const query = narrowedTo(by ? [...fields, by] : fields, resource, listed, rightsOn);
  const count = useRecordCount(resource, query.where, query.search);
  const reloadRecords = useRecordsReload();
  const isEditing = view.creating || view.record !== null;
  const liveness = useLiveRecords(resource, {
    loadedAt: count.dataUpdatedAt,
    outdatedRead: null,
    isPaused: false,
    isEditing,
  });

  const [start, setStart] = useState<Row>({});
  const create = (values: Row): void => {
    setStart(values);
    go({ creating: true });
  };
  const source: CardSource = {
    resource,
    records: useWorkingClient(resource),
    query,
    fields,
    open: (row) => go({ record: String(idOf(row)) }),
    create: rightsOn(resource).maySave('create') ? create : null,
  };
  const [filtering, setFiltering] = useState(false);
  const filters: Filters = { conditions: view.conditions, match: view.match };
  const shared = useSharedViews().data?.find(({ id }) => id === view.saved);

  function body(): ReactNode {
    if (count.error && count.data === undefined) {
      return (
        <ErrorState
          title="The records could not be loaded"
          error={count.error}
          onRetry={reloadRecords}
        >
          <Button onClick={() => go({ ...defaultView, kind: view.kind })}>Reset the view</Button>
        </ErrorState>
      );
    }
    if (view.kind === 'gallery') return <Gallery source={source} cover={by} />;
    if (!by) return <NoColumns resource={resource} />;
    if (view.kind === 'calendar') return <Calendar key={by.uid} source={source} field={by} />;
    const sum = usable.find((field) => field.name === view.sum && isAmount(field));
    return <Board key={by.uid} source={source} field={by} sum={sum} />;
  }

  return (
    <div className="relative flex min-h-0 flex-1 flex-col">
      <ScreenHeader
        title={shared?.name ?? resourceLabel(resource)}
        parent={shared && { href: paths.records(resource.name), label: resourceLabel(resource) }}
        detail={count.data === undefined ? undefined : counted(count.data, 'record')}
      >
        {source.create && (
          <Button tone="primary" icon={Plus} onClick={() => create({})}>
            New record
          </Button>
        )}
      </ScreenHeader>
      <div className="flex flex-wrap items-center gap-x-1 gap-y-2 px-3 py-2 md:px-4">
        <KindMenu resource={resource} />
        <SearchBox search={view.search} onSearch={(search) => go({ search }, 'replace')} />
        <FilterBuilder
          resource={resource}
          filters={filters}
          open={filtering}
          onOpenChange={setFiltering}
          onApply={(next) => go(next)}
        />
        <ArrangeMenu resource={resource} view={view} />
        <span className="ml-auto" />
        <LiveBadge liveness={liveness} />
        <ViewMenu resource={resource} view={view} layout={chosen} onOpen={(next) => go(next)} />
        <ColumnMenu label="Fields" fields={offered} layout={layout} onChange={setLayout} />
        <IconButton icon={RotateCw} label="Refresh" onClick={reloadRecords} />
      </div>
      <FilterChips
        resource={resource}
        filters={filters}
        onEdit={() => setFiltering(true)}
        onChange={(next) => go(next)}
      />
      {body()}
      {isEditing && (
        <RecordPanel
          resource={resource}
          id={view.record}
          copy={view.copy}
          seed={
            view.creating && Object.keys(start).length > 0
              ? { name: `card.${JSON.stringify(start)}`, values: start }
              : undefined
          }
          onCreated={(record) => go({ record, creating: false, copy: null }, 'replace')}
          onDuplicate={(copy) => go({ record: null, creating: true, copy })}
          onClose={() => go({ record: null, creating: false, copy: null })}
        />
      )}
    </div>
  );
}
