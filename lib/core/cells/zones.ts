/** Hours east of UTC. */
const abbreviations: ReadonlyMap<string, number> = new Map(
  Object.entries({
    ...{ HST: -10, AKST: -9, AKDT: -8, PST: -8, PDT: -7, MST: -7, MDT: -6, CST: -6, CDT: -5 },
    ...{ EST: -5, EDT: -4, AST: -4, ADT: -3, NST: -3.5, NDT: -2.5, BRT: -3, WET: 0, WEST: 1 },
    ...{ BST: 1, CET: 1, CEST: 2, MEZ: 1, MESZ: 2, WAT: 1, EET: 2, EEST: 3, SAST: 2, EAT: 3 },
    ...{ MSK: 3, PKT: 5, IST: 5.5, WIB: 7, ICT: 7, HKT: 8, SGT: 8, AWST: 8, JST: 9, KST: 9 },
    ...{ ACST: 9.5, ACDT: 10.5, AEST: 10, AEDT: 11, NZST: 12, NZDT: 13 },
  }),
);

/** These stand for different zones in different countries. */
export const isSharedZone = (zone: string): boolean => /^(CST|IST|BST|AST)$/.test(zone);

const clocks = new Map<string, Intl.DateTimeFormat | null>();
const mostClocks = 600;

function clockIn(timeZone: string): Intl.DateTimeFormat | null {
  if (clocks.size === mostClocks) clocks.clear();
  if (!clocks.has(timeZone)) {
    try {
      clocks.set(timeZone, new Intl.DateTimeFormat('en', { timeZone, timeZoneName: 'longOffset' }));
    } catch {
      clocks.set(timeZone, null);
    }
  }
  return clocks.get(timeZone) ?? null;
}

function minutesIn(offset: string): number {
  const [, sign, hours = 0, minutes = 0] = /([+-])(\d\d?)(?::?(\d\d))?/.exec(offset) ?? [];
  return (sign === '-' ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

function minutesEast(zone: string, local: string): number | null {
  if (/^(GMT|UTC)?[+-]/.test(zone)) return minutesIn(zone);
  if (!zone.includes('/')) return (abbreviations.get(zone) ?? NaN) * 60;
  const clock = clockIn(zone);
  const time = Date.parse(`${local}Z`);
  if (!clock || Number.isNaN(time)) return null;
  const at = (instant: number): number => minutesIn(clock.format(instant).split('GMT')[1] ?? '');
  // The first answer may be from the other side of a change to summer time.
  return at(time - at(time) * 60_000);
}

/** The offset, such as `-05:00`, that `EST`, `GMT-5` or `America/New_York` has at a local time. */
export function offsetOf(zone: string, local: string): string | null {
  const minutes = minutesEast(zone, local);
  if (minutes === null || Number.isNaN(minutes) || Math.abs(minutes) > 14 * 60) return null;
  const parts = [Math.floor(Math.abs(minutes) / 60), Math.abs(minutes) % 60];
  return (minutes < 0 ? '-' : '+') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}
