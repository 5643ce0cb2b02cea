import type { KeyboardEvent } from 'react';

export interface Direction {
  x: number;
  y: number;
}

const directions = new Map<string, Direction>([
  ['ArrowLeft', { x: -1, y: 0 }],
  ['ArrowRight', { x: 1, y: 0 }],
  ['ArrowUp', { x: 0, y: -1 }],
  ['ArrowDown', { x: 0, y: 1 }],
]);

export function directionOf({ key, altKey, ctrlKey, metaKey }: KeyboardEvent): Direction | null {
  return altKey || ctrlKey || metaKey ? null : (directions.get(key) ?? null);
}

/** Focuses the nearest of the elements that match, in one direction from this one. */
export function focusNeighbour(from: HTMLElement, selector: string, { x, y }: Direction): void {
  const boxOf = (element: Element): DOMRect =>
    (element.closest('li') ?? element).getBoundingClientRect();
  const start = boxOf(from);
  const all = from.closest('[data-cards]')?.querySelectorAll<HTMLElement>(selector) ?? [];
  const ahead = [...all].flatMap((element) => {
    const box = boxOf(element);
    const [right, down] = [box.left - start.left, box.top - start.top];
    const along = right * x + down * y;
    // Up and down stay in a column wherever they can.
    const aside = Math.abs(right * y) * 50 + Math.abs(down * x) * 2;
    return along > 4 && box.width > 0 ? { element, distance: along + aside } : [];
  });
  ahead.toSorted((a, b) => a.distance - b.distance)[0]?.element.focus();
}
