import { EyeOff } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Json } from '@/lib/core/json/value';
import { keysIn } from '@/lib/core/schema/model';
import { NotSet } from './not-set';

const reason = 'Your role may not read the records that this field links to.';

/** Stands for a relation's keys, which mean nothing to someone who may not read its target. */
export function UnreadableLinks({ value }: { value: Json }): ReactNode {
  const { length } = keysIn(value);
  if (length === 0) return <NotSet />;
  return (
    <span title={reason} className="flex items-center gap-1.5 text-muted">
      <EyeOff className="size-3.5" />
      {length === 1 ? 'Hidden record' : `${length} hidden records`}
    </span>
  );
}

/** Takes the place of the picker. */
export function UnreadablePicker({ id, value }: { id?: string; value: Json }): ReactNode {
  return (
    <output id={id} className="flex flex-col gap-0.5">
      <UnreadableLinks value={value} />
      <span className="text-xs text-muted">{reason}</span>
    </output>
  );
}
