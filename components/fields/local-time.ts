const timeFormat = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' });

export function viewerZone(): string {
  return timeFormat.resolvedOptions().timeZone;
}

/** A moment in the viewer's zone, or null when no calendar holds it. */
export function formatTime(moment: string | number): string | null {
  const time = new Date(moment);
  return Number.isNaN(time.getTime()) ? null : timeFormat.format(time);
}

const digits = (value: number, length = 2): string => String(value).padStart(length, '0');

/** A moment as the text of a `datetime-local` input, in its shortest form, as browsers give it. */
export function toLocalText(moment: string): string {
  const time = new Date(moment);
  if (Number.isNaN(time.getTime())) return '';
  const day = [digits(time.getFullYear(), 4), digits(time.getMonth() + 1), digits(time.getDate())];
  const clock = [time.getHours(), time.getMinutes(), time.getSeconds()].map((part) => digits(part));
  const text = `${day.join('-')}T${clock.join(':')}.${digits(time.getMilliseconds(), 3)}`;
  return text.replace(/(:00)?\.000$/, '');
}

/** The moment in UTC, or null for a time that the clocks skip in the viewer's zone. */
export function fromLocalText(text: string): string | null {
  const time = new Date(text);
  if (Number.isNaN(time.getTime())) return null;
  const moment = time.toISOString();
  return toLocalText(moment).slice(0, 16) === text.slice(0, 16) ? moment : null;
}
