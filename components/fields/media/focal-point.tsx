import type { KeyboardEvent, MouseEvent, ReactNode } from 'react';

export interface Point {
  x: number;
  y: number;
}

const arrows: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, -1],
  ArrowDown: [0, 1],
};
const step = 0.05;

const within = (part: number): number => Math.round(Math.min(1, Math.max(0, part)) * 100) / 100;
const percent = (part: number): string => `${Math.round(part * 100)}%`;

/** A picture on which a click, or the arrow keys, set the point that crops keep in view. */
export function FocalPoint(props: {
  src: string;
  point: Point;
  onChange(point: Point): void;
}): ReactNode {
  const { src, point, onChange } = props;
  const click = ({ currentTarget, clientX, clientY, detail }: MouseEvent): void => {
    // A click that a key made has no place.
    if (detail === 0) return;
    const { left, top, width, height } = currentTarget.getBoundingClientRect();
    onChange({ x: within((clientX - left) / width), y: within((clientY - top) / height) });
  };
  const move = (event: KeyboardEvent): void => {
    const arrow = arrows[event.key];
    if (!arrow) return;
    event.preventDefault();
    onChange({ x: within(point.x + arrow[0] * step), y: within(point.y + arrow[1] * step) });
  };
  return (
    <div className="flex h-64 items-center justify-center overflow-hidden rounded-lg bg-fill">
      <button
        type="button"
        title="Click to set the focal point"
        aria-label={`Focal point, ${percent(point.x)} from the left and ${percent(point.y)} from the top. The arrow keys move it.`}
        className="relative cursor-crosshair -outline-offset-2"
        onClick={click}
        onKeyDown={move}
      >
        <img src={src} alt="" draggable={false} className="max-h-64 max-w-full" />
        <span
          style={{ left: percent(point.x), top: percent(point.y) }}
          className="absolute size-5 -translate-1/2 rounded-full border-2 border-white shadow-[0_0_0_2px_rgb(0_0_0/0.6)]"
        />
      </button>
    </div>
  );
}
