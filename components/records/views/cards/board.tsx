import { keepPreviousData, useQuery } from '@tanstack/react-query';
import { type ReactNode, useState } from 'react';
import { type Field, idOf, isNullable, type Row } from '@/lib/core/schema/model';
import { keyOf } from '../../../data/records';
import { type RelationTarget, shapeOf } from '../../../fields/base/controls';
import { useCandidates } from '../../../fields/picker/use-targets';
import { Button } from '../../../ui/button';
import { ErrorState, LoadingState } from '../../../ui/states';
import { valueText } from '../value-text';
import { BoardColumn, type Column, columnWhere } from './board-column';
import { CardPreview } from './card-preview';
import { CardFocus, DragArea } from './drag-area';
import { type CardSource, narrowedBy } from './source';
import { useMoves } from './use-moves';

/** Each column is a request, so a relation with many records gets its columns a few at a time. */
const columnsAtOnce = 10;

interface BoardProps {
  source: CardSource;
  field: Field;
  /** Added up in each column's heading. */
  sum: Field | undefined;
}

interface ColumnsProps extends BoardProps {
  values: Column[];
  hasMore: boolean;
  onMore?(): void;
}

function Columns({ source, field, sum, values, hasMore, onMore }: ColumnsProps): ReactNode {
  const { resource } = source;
  const moves = useMoves(source, field);
  const [focus] = useState(() => new CardFocus());
  const [most, setMost] = useState(columnsAtOnce);
  const shown = values.slice(0, most);

  const isPartial = hasMore || values.length > most;
  const inShown = { [field.name]: { $in: shown.map(({ value }) => value) } };
  const { where, search } = narrowedBy(
    source,
    isPartial ? { $or: [inShown, columnWhere(field, null)] } : undefined,
  );
  const query = { where, search, groupBy: [field.name], sum: sum && [sum.name], limit: 1_000 };
  const { data: groups } = useQuery({
    queryKey: keyOf(resource, 'count', 'columns', JSON.stringify(query)),
    queryFn: async ({ signal }) => (await source.records.aggregate(query, { signal })).data,
    placeholderData: keepPreviousData,
  });
  const groupOf = (value: Column['value']): NonNullable<typeof groups>[number] | undefined =>
    groups?.find(({ group }) => group[field.name] === value);

  // A required field is null where a rule hides it.
  const unset: Column = { value: null, label: 'Not set' };
  const columns = isNullable(field) || groupOf(null) ? [...shown, unset] : shown;
  const move = (row: Row, { value, label }: Column): void => moves.move(row, value, label);
  return (
    <DragArea
      moves={moves}
      focus={focus}
      hint="Hold Shift and press the left or right arrow key to move it to the next column."
      className="flex snap-x gap-3 overflow-x-auto px-3 pb-3 md:px-4 pointer-fine:snap-none"
      preview={(row) => <CardPreview source={source} row={row} compact={false} />}
      onDrop={(row, place) => move(row, columns.find(({ value }) => value === place) ?? unset)}
    >
      {columns.map((column) => {
        const group = groupOf(column.value);
        const total = sum && group ? valueText(sum, group.sum?.[sum.name] ?? 0) : null;
        return (
          <BoardColumn
            key={JSON.stringify(column.value)}
            {...{ source, field, column, columns, moves }}
            totals={groups && { count: group?.count ?? 0, sum: total }}
            onMove={(row, to) => {
              focus.follow(idOf(row));
              move(row, to);
            }}
          />
        );
      })}
      {isPartial && (
        <Button
          className="mt-1.5"
          onClick={() => {
            if (values.length < most + columnsAtOnce) onMore?.();
            setMost(most + columnsAtOnce);
          }}
        >
          More columns
        </Button>
      )}
    </DragArea>
  );
}

function RelationColumns({ target, ...board }: BoardProps & { target: RelationTarget }): ReactNode {
  const { data, error, refetch, hasNextPage, fetchNextPage } = useCandidates(target, '');
  if (error)
    return <ErrorState title="The columns could not be loaded" error={error} onRetry={refetch} />;
  if (!data) return <LoadingState label="Loading…" />;
  return (
    <Columns
      {...board}
      values={data.map(({ key, label }) => ({ value: key, label }))}
      hasMore={hasNextPage}
      onMore={() => void fetchNextPage()}
    />
  );
}

export function Board(props: BoardProps): ReactNode {
  const { field } = props;
  const { target } = shapeOf(field);
  if (target) return <RelationColumns {...props} target={target} />;
  const values = (field.options.enumValues ?? []).map((value) => ({
    value,
    label: valueText(field, value),
  }));
  return <Columns {...props} values={values} hasMore={false} />;
}
