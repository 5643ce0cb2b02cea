import {
  type Announcements,
  DndContext,
  DragOverlay,
  MouseSensor,
  pointerWithin,
  TouchSensor,
  useSensor,
  useSensors,
} from '@dnd-kit/core';
import { clsx } from 'clsx';
import { X } from 'lucide-react';
import { createContext, type ReactNode, useId, useState } from 'react';
import type { Json } from '@/lib/core/json/value';
import type { Key, Row } from '@/lib/core/schema/model';
import { IconButton } from '../../../ui/button';
import { Notice } from '../../../ui/notice';
import type { Moves } from './use-moves';

interface DragArea {
  mayMove: boolean;
  hintId: string;
  offerFocus(id: Key, element: HTMLElement | null): void;
}

export const DragAreaContext = createContext<DragArea | null>(null);

/** A card that the keyboard moves is drawn anew in its next place, and takes the focus there. */
export class CardFocus {
  private id: Key | null = null;

  follow(id: Key | null): void {
    this.id = id;
  }

  offer(id: Key, element: HTMLElement | null): void {
    if (id === this.id && document.activeElement === document.body) element?.focus();
  }
}

/** The toast after a move says what happened. */
const silent: Announcements = {
  onDragStart: () => undefined,
  onDragOver: () => undefined,
  onDragEnd: () => undefined,
  onDragCancel: () => undefined,
};

interface DragAreaProps {
  moves: Moves;
  focus: CardFocus;
  /** How the keyboard moves a card. */
  hint: string;
  preview(row: Row, compact: boolean): ReactNode;
  /** `place` is in the `data` of the droppable that the card is over. */
  onDrop(row: Row, place: Json): void;
  className: string;
  children: ReactNode;
}

export function DragArea(props: DragAreaProps): ReactNode {
  const { moves, focus } = props;
  const hintId = useId();
  const [dragged, setDragged] = useState<{ row: Row; compact: boolean } | null>(null);
  const sensors = useSensors(
    useSensor(MouseSensor, { activationConstraint: { distance: 5 } }),
    // A finger that moves at once scrolls.
    useSensor(TouchSensor, { activationConstraint: { delay: 250, tolerance: 8 } }),
  );
  const area: DragArea = {
    mayMove: moves.mayMove,
    hintId,
    offerFocus: (id, element) => focus.offer(id, element),
  };
  return (
    <DndContext
      sensors={sensors}
      collisionDetection={pointerWithin}
      autoScroll={{ threshold: { x: 0.08, y: 0.08 } }}
      accessibility={{ announcements: silent, screenReaderInstructions: { draggable: '' } }}
      onDragStart={({ active: { data } }) =>
        setDragged({ row: data.current?.row, compact: data.current?.compact === true })
      }
      onDragCancel={() => setDragged(null)}
      onDragEnd={({ over }) => {
        setDragged(null);
        if (dragged && over) props.onDrop(dragged.row, over.data.current?.place ?? null);
      }}
    >
      <p id={hintId} hidden>
        {props.hint}
      </p>
      {moves.error && (
        <div className="px-3 pb-2 md:px-4">
          <Notice
            tone="danger"
            action={<IconButton icon={X} label="Dismiss" onClick={moves.dismiss} />}
          >
            {moves.error.message}
          </Notice>
        </div>
      )}
      <div
        data-cards
        className={clsx('relative min-h-0 flex-1', props.className)}
        onPointerDown={() => focus.follow(null)}
      >
        <DragAreaContext value={area}>{props.children}</DragAreaContext>
      </div>
      <DragOverlay dropAnimation={null} zIndex={30} className="cursor-grabbing">
        {dragged && props.preview(dragged.row, dragged.compact)}
      </DragOverlay>
    </DndContext>
  );
}
