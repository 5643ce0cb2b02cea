import {
  ArcElement,
  BarController,
  BarElement,
  CategoryScale,
  Chart,
  type ChartConfiguration,
  DoughnutController,
  Filler,
  LinearScale,
  LineController,
  LineElement,
  PointElement,
  Tooltip,
} from 'chart.js';
import { type ReactNode, useEffect, useEffectEvent, useRef, useSyncExternalStore } from 'react';
import { coloursOf, lineColour } from './palette';
import type { Point } from './use-points';

Chart.register(ArcElement, BarController, BarElement, CategoryScale, DoughnutController, Filler);
Chart.register(LinearScale, LineController, LineElement, PointElement, Tooltip);

const longestTick = 18;
const mostUprightBars = 7;
const compact = new Intl.NumberFormat(undefined, {
  notation: 'compact',
  maximumSignificantDigits: 3,
});
const darkScheme = '(prefers-color-scheme: dark)';

function onThemeChange(notify: () => void): () => void {
  const observer = new MutationObserver(notify);
  observer.observe(document.documentElement, { attributeFilter: ['data-theme'] });
  const scheme = matchMedia(darkScheme);
  scheme.addEventListener('change', notify);
  return () => {
    observer.disconnect();
    scheme.removeEventListener('change', notify);
  };
}

const themeNow = (): string =>
  `${document.documentElement.dataset.theme} ${matchMedia(darkScheme).matches}`;

export interface ChartCanvasProps {
  type: 'bar' | 'line' | 'pie';
  label: string;
  points: Point[];
  /** The points are periods, which always run from left to right. */
  isTimeline: boolean;
  onOpen(point: Point): void;
}

function configOf(canvas: HTMLCanvasElement, props: ChartCanvasProps): ChartConfiguration {
  const { type, points } = props;
  // A canvas knows neither variables nor light-dark(), so the browser works each colour out.
  const resolved = (colour: string): string => {
    canvas.style.color = colour;
    return getComputedStyle(canvas).color;
  };
  const role = (name: string): string => resolved(`var(--color-${name})`);
  const main = resolved(lineColour);
  const fills = coloursOf(points, type === 'pie').map(resolved);
  const font = { family: getComputedStyle(canvas).fontFamily, size: 11 };
  const isSideways = type === 'bar' && !props.isTimeline && points.length > mostUprightBars;
  const axis = { border: { display: false }, ticks: { color: role('muted'), font } };
  const labels = {
    ...axis,
    grid: { display: false },
    ticks: {
      ...axis.ticks,
      maxRotation: props.isTimeline ? 0 : 50,
      autoSkip: props.isTimeline || points.length > 14,
      autoSkipPadding: 16,
    },
  };
  const isWhole = points.every(({ value }) => Number.isInteger(value ?? 0));
  const values = {
    ...axis,
    beginAtZero: true,
    grid: { color: role('line'), drawTicks: false },
    ticks: {
      ...axis.ticks,
      padding: 8,
      maxTicksLimit: 5,
      precision: isWhole ? 0 : undefined,
      callback: (value: string | number) => compact.format(Number(value)),
    },
  };
  const looks = {
    bar: { backgroundColor: fills, borderRadius: 4, maxBarThickness: 48 },
    line: {
      borderColor: main,
      borderWidth: 2,
      backgroundColor: main.replace('rgb(', 'rgba(').replace(')', ', 0.1)'),
      pointBackgroundColor: main,
      pointRadius: points.length > 40 ? 0 : 2.5,
      cubicInterpolationMode: 'monotone' as const,
      spanGaps: true,
      fill: true,
    },
    pie: {
      backgroundColor: fills,
      borderColor: role('raised'),
      hoverBorderColor: role('raised'),
    },
  };
  return {
    type: type === 'pie' ? 'doughnut' : type,
    data: {
      labels: points.map(({ label }) =>
        label.length > longestTick ? `${label.slice(0, longestTick)}…` : label,
      ),
      datasets: [{ data: points.map(({ value }) => value), ...looks[type] }],
    },
    options: {
      animation: false,
      maintainAspectRatio: false,
      ...(type === 'pie'
        ? { cutout: '62%' }
        : {
            indexAxis: isSideways ? 'y' : 'x',
            interaction: { mode: 'index', intersect: false, axis: isSideways ? 'y' : 'x' },
            scales: isSideways ? { x: values, y: labels } : { x: labels, y: values },
          }),
      onHover(_, [active]) {
        canvas.style.cursor = active && points[active.index]?.href ? 'pointer' : '';
      },
      onClick(_, [active]) {
        const point = active && points[active.index];
        if (point) props.onOpen(point);
      },
      plugins: {
        tooltip: {
          displayColors: false,
          padding: 8,
          backgroundColor: role('ink'),
          titleColor: role('surface'),
          bodyColor: role('surface'),
          callbacks: {
            title: ([item]) => points[item?.dataIndex ?? 0]?.label,
            label: ({ dataIndex }) => points[dataIndex]?.text,
          },
        },
      },
    },
  };
}

/** The only file that imports Chart.js, which is fetched when the first chart is shown. */
export function ChartCanvas(props: ChartCanvasProps): ReactNode {
  const canvas = useRef<HTMLCanvasElement>(null);
  const theme = useSyncExternalStore(onThemeChange, themeNow);
  const draw = useEffectEvent((on: HTMLCanvasElement) => new Chart(on, configOf(on, props)));
  const content = JSON.stringify([props.type, props.points]);
  useEffect(() => {
    const chart = canvas.current && draw(canvas.current);
    return () => chart?.destroy();
  }, [content, theme]);
  return <canvas ref={canvas} role="img" aria-label={props.label} />;
}
