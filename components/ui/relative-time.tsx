import { type ReactNode, useEffect, useState } from 'react';

const minute = 60_000;
const units = [
  ['year', 365 * 24 * 60 * minute],
  ['month', 30.5 * 24 * 60 * minute],
  ['day', 24 * 60 * minute],
  ['hour', 60 * minute],
  ['minute', minute],
] as const;

function inWords(distance: number): string {
  const [unit, length] = units.find(([, each]) => Math.abs(distance) >= each) ?? [];
  if (!unit) return 'just now';
  return new Intl.RelativeTimeFormat('en').format(Math.round(distance / length), unit);
}

/** `5 minutes ago`, `in 30 days`. The exact time is in its tooltip. */
export function RelativeTime({ moment }: { moment: string }): ReactNode {
  const [now, setNow] = useState(Date.now);
  useEffect(() => {
    const timer = setInterval(() => setNow(Date.now()), minute / 2);
    return () => clearInterval(timer);
  }, []);
  const time = new Date(moment);
  return (
    <time dateTime={moment} title={time.toLocaleString()} className="whitespace-nowrap">
      {inWords(time.getTime() - now)}
    </time>
  );
}
