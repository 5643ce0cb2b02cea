import { datetime } from '../../core/schema/fields/datetime';
import { Problem } from '../../core/schema/problem';

const months =
  'january february march april may june july august september october november december'.split(
    ' ',
  );
/** The names of RFC 2822, and those of central Europe. Others stand for several offsets. */
const zones = new Map(
  Object.entries({
    ...{ Z: 'Z', UT: 'Z', UTC: 'Z', GMT: 'Z', CET: '+01', CEST: '+02' },
    ...{ EST: '-05', EDT: '-04', CST: '-06', CDT: '-05' },
    ...{ MST: '-07', MDT: '-06', PST: '-08', PDT: '-07' },
  }),
);

const weekday = /^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*,? +/i;
/** `03/04/2026` is not among them: nothing says which is the month. */
const days = [
  /^(?<year>\d{4})[-/](?<month>\d\d?)[-/](?<day>\d\d?)/,
  /^(?<month>[a-z]{3,9})\.? (?<day>\d\d?)(?:st|nd|rd|th)?,? (?<year>\d{4})/i,
  /^(?<day>\d\d?)(?:st|nd|rd|th)? (?<month>[a-z]{3,9})\.?,? (?<year>\d{4})/i,
];
const clock =
  /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))? *([ap]m)? *(?:(?:UTC|GMT)?([+-])(\d\d?):?(\d\d)?)? *([a-z]{1,5})?$/i;

const padded = (digits: string | number): string => String(digits).padStart(2, '0');

function timeOfDay(text: string): string | null {
  const [, hour, minute, second = '00', half, sign, hours = '', minutes = '00', name = 'Z'] =
    clock.exec(text) ?? [];
  const zone = sign ? `${sign}${padded(hours)}:${minutes}` : zones.get(name.toUpperCase());
  if (hour === undefined || zone === undefined) return null;
  const of24 = half ? (Number(hour) % 12) + (/p/i.test(half) ? 12 : 0) : hour;
  return `T${padded(of24)}:${minute}:${second}${zone}`;
}

/** A day or a time as site generators take it, in ISO 8601. Any other value is left as it is. */
export function asIsoDate(value: unknown): unknown {
  if (typeof value !== 'string' || value.length > 60) return value;
  const text = value.trim().replace(weekday, '');
  const found = days.map((pattern) => pattern.exec(text)).find(Boolean);
  if (!found) return value;
  const { year, month = '', day = '' } = found.groups ?? {};
  const number =
    Number(month) || months.findIndex((name) => name.startsWith(month.toLowerCase())) + 1;
  const rest = text.slice(found[0].length);
  const time = rest && timeOfDay(rest);
  return time === null ? value : `${year}-${padded(number)}-${padded(day)}${time}`;
}

/** In UTC with milliseconds. Undefined for what is no day or time. */
export function timeIn(value: unknown): string | undefined {
  const time = datetime.parse(asIsoDate(value), { type: 'datetime' });
  return time instanceof Problem ? undefined : String(time);
}

/** Each with its case, `_` and `-` left out. The first that a document has counts. */
const creationKeys = 'createdat date pubdate pubdatetime publishdate publishedat created'.split(
  ' ',
);

/** When a document says that it was made: in its front matter, or else at the start of its name. */
export function statedCreation(
  id: string,
  frontMatter: Record<string, unknown>,
): string | undefined {
  const entries = Object.entries(frontMatter);
  const candidates = [
    frontMatter.created_at,
    frontMatter.date,
    ...creationKeys.flatMap((wanted) =>
      entries.flatMap(([key, value]) =>
        key.toLowerCase().replace(/[_-]/g, '') === wanted ? [value] : [],
      ),
    ),
    /^\d{4}-\d\d?-\d\d?(?!\d)/.exec(id)?.[0],
  ];
  return candidates.map(timeIn).find(Boolean);
}
