import { clsx } from 'clsx';
import dynamic from 'next/dynamic';
import Link from 'next/link';
import { useRouter } from 'next/navigation';
import type { ReactNode } from 'react';
import { coloursOf } from './palette';
import { timelineOf } from './periods';
import type { Covered } from './selection';
import { type Point, usePoints } from './use-points';
import { NoData, WidgetState } from './widget-state';

const ChartCanvas = dynamic(async () => (await import('./chart-canvas')).ChartCanvas);

/** The points as links, for a pie's legend, for the keyboard and for screen readers. */
function PointList({ points, hasColours }: { points: Point[]; hasColours: boolean }): ReactNode {
  const colours = hasColours ? coloursOf(points, true) : [];
  const look = 'flex h-7 items-center gap-2 rounded-md px-1.5 -outline-offset-2';
  return (
    <ul className="max-h-56 min-w-36 flex-1 overflow-y-auto">
      {points.map(({ label, text, href }, position) => {
        const content = (
          <>
            {hasColours && (
              <span
                className="size-2.5 shrink-0 rounded-full"
                style={{ background: colours[position] }}
              />
            )}
            <span dir="auto" className="truncate">
              {label}
            </span>{' '}
            <span className="ml-auto pl-2 font-medium tabular-nums">{text}</span>
          </>
        );
        return (
          <li key={position}>
            {href ? (
              <Link href={href} prefetch={false} className={clsx(look, 'hover:bg-hover')}>
                {content}
              </Link>
            ) : (
              <span className={look}>{content}</span>
            )}
          </li>
        );
      })}
    </ul>
  );
}

interface ChartWidgetProps {
  covered: Covered;
  type: 'bar' | 'line' | 'pie';
  asList: boolean;
}

export function ChartWidget({ covered, type, asList }: ChartWidgetProps): ReactNode {
  const router = useRouter();
  const { query, points, note } = usePoints(covered);
  const { title, groupBy = '' } = covered.widget;
  const isPie = type === 'pie';
  const summary = points.slice(-12).map(({ label, text }) => `${label}: ${text}`);
  return (
    <WidgetState query={query} className="h-56">
      {points.length === 0 && <NoData />}
      {points.length > 0 && (
        <div
          className={clsx(
            'flex min-h-56 flex-wrap justify-center gap-x-6 gap-y-3',
            isPie && 'items-center',
          )}
        >
          {!asList && (
            <div className={clsx('relative min-w-0', isPie ? 'size-44' : 'h-56 w-full')}>
              <ChartCanvas
                {...{ type, points }}
                label={isPie ? title : `${title}. ${summary.join('; ')}`}
                isTimeline={timelineOf(covered.resource, groupBy) !== null}
                onOpen={({ href }) => href && router.push(href)}
              />
            </div>
          )}
          {(asList || isPie) && <PointList points={points} hasColours={isPie} />}
        </div>
      )}
      {note && <p className="mt-1 text-xs text-muted">{note}</p>}
    </WidgetState>
  );
}
