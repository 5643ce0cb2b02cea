import { clsx } from 'clsx';
import type { ReactNode } from 'react';

export function Badge({ accent, children }: { accent?: boolean; children: ReactNode }): ReactNode {
  const tone = accent ? 'bg-accent-soft text-accent-ink' : 'bg-fill';
  return (
    <span className={clsx('max-w-56 truncate rounded px-1.5 text-xs leading-5', tone)}>
      {children}
    </span>
  );
}

/** The first few of `total` items, and how many more there are. */
export function Badges(props: { labels: string[]; more: string; accent?: boolean }): ReactNode {
  return (
    <span className="flex items-center gap-1">
      {props.labels.map((label, position) => (
        <Badge key={position} accent={props.accent}>
          {label}
        </Badge>
      ))}
      {props.more && <span className="text-xs text-muted">{props.more}</span>}
    </span>
  );
}
