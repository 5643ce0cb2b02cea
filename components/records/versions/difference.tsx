import { diffWordsWithSpace } from 'diff';
import { ArrowRight } from 'lucide-react';
import { type ReactNode, useMemo } from 'react';
import type { Json } from '@/lib/core/json/value';
import { fieldLabel } from '../../data/labels';
import { type Shape, shapeOf } from '../../fields/base/controls';
import { WholeValue, wholeText } from '../../fields/whole-value';
import { innerChanges } from './inner-changes';

/** Texts that differ by more words than this are shown whole: comparing them would be slow. */
const mostEdits = 600;
const context = 80;
const removed = 'rounded-xs bg-danger-soft text-danger-ink';
const added = 'rounded-xs bg-success-soft text-success-ink no-underline';

/** Keeps the ends of an unchanged stretch, where it meets a change. */
function abridged(text: string, isFirst: boolean, isLast: boolean): string {
  if (text.length <= context * 3) return text;
  return `${isFirst ? '' : text.slice(0, context)} … ${isLast ? '' : text.slice(-context)}`;
}

interface DifferenceProps {
  shape: Shape;
  before: Json;
  after: Json;
}

const fates = { added, removed, moved: 'rounded-xs bg-fill', changed: 'sr-only' };

/** Objects and blocks differ item by item, and field by field. */
export function Difference(props: DifferenceProps): ReactNode {
  const { shape, before, after } = props;
  const changes = shape.structure ? innerChanges(shape.structure, before, after) : [];
  if (changes.length === 0) return <ValueDifference {...props} />;
  return (
    <div className="flex flex-col gap-1.5">
      {changes.map(({ label, fate, members }) => (
        <div key={`${label} ${fate}`}>
          {(label || fate !== 'changed') && (
            <p className="font-medium">
              {label} <span className={`${fates[fate]} px-1 text-xs font-normal`}>{fate}</span>
            </p>
          )}
          <dl className="flex flex-col gap-0.5 border-l-2 pl-2 empty:hidden">
            {members.map(({ field, ...values }) => (
              <div key={field.uid} className="flex flex-wrap gap-x-2">
                <dt className="text-muted">{fieldLabel(field)}</dt>
                <dd className="min-w-0">
                  {fate === 'added' || fate === 'removed' ? (
                    <WholeValue shape={shapeOf(field)} value={values.after ?? values.before} />
                  ) : (
                    <Difference shape={shapeOf(field)} {...values} />
                  )}
                </dd>
              </div>
            ))}
          </dl>
        </div>
      ))}
    </div>
  );
}

function ValueDifference({ shape, before, after }: DifferenceProps): ReactNode {
  const [was, is] = [wholeText(shape, before), wholeText(shape, after)];
  const parts = useMemo(
    () => (was && is ? diffWordsWithSpace(was, is, { maxEditLength: mostEdits }) : undefined),
    [was, is],
  );
  if (parts?.some((part) => !part.added && !part.removed && part.value.trim())) {
    return (
      <span dir="auto" className="paragraphs">
        {parts.map((part, position) => {
          if (part.removed)
            return (
              <del key={position} className={`${removed} mr-0.5`}>
                {part.value}
              </del>
            );
          if (part.added)
            return (
              <ins key={position} className={added}>
                {part.value}
              </ins>
            );
          return abridged(part.value, position === 0, position === parts.length - 1);
        })}
      </span>
    );
  }
  return (
    <span className="flex flex-wrap items-center gap-x-1.5 gap-y-1">
      <del className={before === null ? 'no-underline' : `${removed} min-w-0 px-1`}>
        <WholeValue shape={shape} value={before} />
      </del>
      <ArrowRight className="size-3 text-muted" />
      <ins className={after === null ? 'no-underline' : `${added} min-w-0 px-1`}>
        <WholeValue shape={shape} value={after} />
      </ins>
    </span>
  );
}
