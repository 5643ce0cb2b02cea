import { useQuery } from '@tanstack/react-query';
import { CalendarOff, ChevronLeft, ChevronRight } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { type Field, idOf, isNullable, isSortable, type Row } from '@/lib/core/schema/model';
import { keyOf } from '../../../data/records';
import { viewerZone } from '../../../fields/local-time';
import { Button, IconButton } from '../../../ui/button';
import { ErrorState } from '../../../ui/states';
import { useView } from '../../list/use-view';
import { addDays, addMonths, dayOf, formatDay, isDay, onDay, today, weeksOf } from '../days';
import { DayCell, dayName, DayPanel, daysWhere } from './calendar-day';
import type { Direction } from './card-keys';
import { CardPreview } from './card-preview';
import { CardFocus, DragArea } from './drag-area';
import { type CardSource, narrowedBy, useCards } from './source';
import { useMoves } from './use-moves';

/** A fuller month is counted by the server, and each of its days fetches its own first cards. */
const recordsAtOnce = 200;

function firstDayOfWeek(): number {
  const locale: Intl.Locale & { getWeekInfo?(): { firstDay: number } } = new Intl.Locale(
    Intl.DateTimeFormat().resolvedOptions().locale,
  );
  return locale.getWeekInfo?.().firstDay ?? 1;
}

export function Calendar({
  source: given,
  field,
}: {
  source: CardSource;
  field: Field;
}): ReactNode {
  const { resource } = given;
  const sort = given.query.sort ?? (isSortable(field) ? [field.name] : undefined);
  const source = { ...given, query: { ...given.query, sort } };
  const { view, go } = useView();
  const thisMonth = today().slice(0, 7);
  const month = isDay(`${view.month}-01`) ? view.month : thisMonth;
  const weeks = weeksOf(month, firstDayOfWeek());
  const days = weeks.flat();
  const moves = useMoves(source, field);
  const [focus] = useState(() => new CardFocus());
  const [open, setOpen] = useState<{ day: string | null } | null>(null);

  const inSight = daysWhere(field, days[0] ?? '', days.at(-1));
  const list = useCards(source, inSight, { pageSize: recordsAtOnce });
  const { where, search } = narrowedBy(source, inSight);
  const path = `${field.name}.day`;
  const counting = { where, search, groupBy: [path], tz: viewerZone(), limit: days.length };
  const counts = useQuery({
    queryKey: keyOf(resource, 'count', 'days', JSON.stringify(counting)),
    enabled: list.hasNextPage,
    queryFn: async ({ signal }) => (await source.records.aggregate(counting, { signal })).data,
  });

  const showMonth = (next: string): void =>
    go({ month: next === thisMonth ? '' : next }, 'replace');
  const move = (row: Row, day: string | null): void => {
    const old = moves.valueOf(row);
    if (day !== dayOf(field, old)) moves.move(row, day && onDay(field, day, old), dayName(day));
  };
  const step = (row: Row, { x, y }: Direction): void => {
    const from = dayOf(field, moves.valueOf(row));
    const day = from === null ? today() : addDays(from, x + y * 7);
    focus.follow(idOf(row));
    move(row, day);
    if (open) setOpen({ day });
    if (!days.includes(day)) showMonth(day.slice(0, 7));
  };

  const error = list.error ?? counts.error;
  const shared = { source, field, moves, onStep: step };
  const title = formatDay(`${month}-01`, { month: 'long', year: 'numeric' });
  const tabStop = [open?.day, today()].find((day) => day && days.includes(day)) ?? `${month}-01`;
  return (
    <>
      <div className="flex items-center gap-1 px-3 pb-2 md:px-4">
        <h2 aria-live="polite" className="mr-1 min-w-32 text-base font-semibold">
          {title}
        </h2>
        <IconButton
          icon={ChevronLeft}
          label="Previous month"
          onClick={() => showMonth(addMonths(month, -1))}
        />
        <IconButton
          icon={ChevronRight}
          label="Next month"
          onClick={() => showMonth(addMonths(month, 1))}
        />
        <Button small onClick={() => showMonth(thisMonth)}>
          Today
        </Button>
        {isNullable(field) && (
          <Button
            small
            tone="quiet"
            icon={CalendarOff}
            aria-pressed={open?.day === null}
            className="ml-auto"
            onClick={() => setOpen(open?.day === null ? null : { day: null })}
          >
            <span className="max-sm:sr-only">No date</span>
          </Button>
        )}
      </div>
      {error ? (
        <ErrorState
          title="The records could not be loaded"
          error={error}
          onRetry={list.error ? list.refetch : counts.refetch}
        />
      ) : (
        <DragArea
          moves={moves}
          focus={focus}
          hint="Hold Shift and press an arrow key to move it by a day or a week."
          className="flex max-lg:flex-col max-lg:overflow-y-auto"
          preview={(row, compact) => <CardPreview {...{ source, row, compact }} />}
          onDrop={(row, place) => move(row, place === null ? null : String(place))}
        >
          <div className="relative min-w-0 border-t max-md:border-b lg:flex-1 lg:overflow-y-auto">
            <table
              aria-label={title}
              aria-busy={list.isPending}
              className="w-full table-fixed lg:h-full"
            >
              <thead>
                <tr>
                  {weeks[0]?.map((day) => (
                    <th
                      key={day}
                      scope="col"
                      className="h-8 px-2 text-xs font-medium text-muted md:text-left"
                    >
                      {formatDay(day, { weekday: 'short' })}
                    </th>
                  ))}
                </tr>
              </thead>
              <tbody>
                {weeks.map((week) => (
                  <tr key={week[0]}>
                    {week.map((day) => (
                      <DayCell
                        key={day}
                        {...shared}
                        day={day}
                        inMonth={day.startsWith(month)}
                        rows={(list.data ?? []).filter(
                          (row) => dayOf(field, moves.valueOf(row)) === day,
                        )}
                        isComplete={!list.hasNextPage}
                        count={counts.data?.find(({ group }) => group[path] === day)?.count ?? 0}
                        isOpen={open?.day === day}
                        isTabStop={day === tabStop}
                        onOpen={() => setOpen(open?.day === day ? null : { day })}
                      />
                    ))}
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
          {open && <DayPanel {...shared} day={open.day} onClose={() => setOpen(null)} />}
        </DragArea>
      )}
    </>
  );
}
