import { clsx } from 'clsx';
import type { ReactNode } from 'react';
import type { EnumColor } from '@/lib/core/schema/presentation';

/** The background and text of each colour that an enum's value can have. */
export const enumTones: Record<EnumColor, string> = {
  gray: 'bg-fill',
  red: 'bg-danger-soft text-danger-ink',
  orange: 'bg-orange-soft text-orange-ink',
  yellow: 'bg-warning-soft text-warning-ink',
  green: 'bg-success-soft text-success-ink',
  teal: 'bg-teal-soft text-teal-ink',
  blue: 'bg-accent-soft text-accent-ink',
  purple: 'bg-purple-soft text-purple-ink',
  pink: 'bg-pink-soft text-pink-ink',
};

const tones = {
  ...enumTones,
  plain: 'bg-fill',
  accent: 'bg-accent-soft text-accent-ink',
  success: 'bg-success-soft text-success-ink',
  warning: 'bg-warning-soft text-warning-ink',
  /** For a related record, of which a grid can hold hundreds. */
  record: 'bg-raised inset-ring inset-ring-edge/70',
};

type Tone = keyof typeof tones;

export function Badge({
  tone = 'plain',
  children,
}: {
  tone?: Tone;
  children: ReactNode;
}): ReactNode {
  return (
    <span
      dir="auto"
      className={clsx('max-w-56 truncate rounded px-1.5 text-xs leading-5', tones[tone])}
    >
      {children}
    </span>
  );
}

/** The first few items of a list, and a word on how many more there are. */
export function Badges(props: { labels: string[]; more: string; tone?: Tone }): ReactNode {
  return (
    <span className="flex items-center gap-1">
      {props.labels.map((label, position) => (
        <Badge key={position} tone={props.tone}>
          {label}
        </Badge>
      ))}
      {props.more && <span className="text-xs text-muted">{props.more}</span>}
    </span>
  );
}
