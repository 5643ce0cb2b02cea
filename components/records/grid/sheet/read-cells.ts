import { converterTo } from '@/lib/core/cells/convert';
import { type DateOrder, readDate } from '@/lib/core/cells/dates';
import { type DecimalMark, numberValue, readNumber } from '@/lib/core/cells/numbers';
import { plainDecimal } from '@/lib/core/json/decimal';
import { defaultLimits } from '@/lib/core/limits';
import type { Field } from '@/lib/core/schema/model';
import { Problem } from '@/lib/core/schema/problem';
import { enumChoices } from '../../../data/value-text';
import { fromLocalText } from '../../../fields/local-time';

export interface Spelling {
  decimal: DecimalMark;
  dateOrder: DateOrder;
}

/** A cell that can be read in two ways, where no other cell says which. */
export interface Doubt {
  about: keyof Spelling;
  text: string;
  readings: Record<string, string | null>;
}

export interface ColumnTexts {
  field: Field;
  texts: string[];
}

function settle<Way extends string>(
  about: keyof Spelling,
  texts: string[],
  read: (text: string) => Record<Way, string | null> | null,
  [usual, other]: [Way, Way],
): { way: Way; doubt?: Doubt } {
  let lead = 0;
  let doubt: Doubt | undefined;
  for (const text of texts) {
    const found = read(text.trim());
    if (!found) continue;
    const [first, second] = [found[usual], found[other]];
    lead += Number(second === null) - Number(first === null);
    if (first !== null && second !== null && first !== second) {
      doubt ??= { about, text, readings: { [usual]: first, [other]: second } };
    }
  }
  return lead === 0 ? { way: usual, doubt } : { way: lead > 0 ? usual : other };
}

/** How the cells spell numbers and dates. Where they do not say, the viewer's locale is proposed. */
export function spellingOf(
  columns: ColumnTexts[],
  locale?: string,
): { spelling: Spelling; doubts: Doubt[] } {
  const textsOf = (...types: string[]): string[] =>
    columns.flatMap(({ field, texts }) =>
      !field.relation && types.includes(field.type.cell) ? texts : [],
    );
  const hasPoint = (1.5).toLocaleString(locale).includes('.');
  const parts = new Intl.DateTimeFormat(locale).formatToParts(0);
  const numbers = settle<DecimalMark>(
    'decimal',
    textsOf('number', 'decimal'),
    (text) => readNumber(text.replace(/\s?%$/, ''), true),
    hasPoint ? ['point', 'comma'] : ['comma', 'point'],
  );
  const dates = settle<DateOrder>(
    'dateOrder',
    textsOf('date', 'datetime'),
    readDate,
    parts[0]?.type === 'month' ? ['mdy', 'dmy'] : ['dmy', 'mdy'],
  );
  const isPlain = hasPoint && numbers.doubt?.text.includes('.');
  return {
    spelling: { decimal: numbers.way, dateOrder: dates.way },
    doubts: [isPlain ? undefined : numbers.doubt, dates.doubt].filter((each) => each !== undefined),
  };
}

/** The grid shows times in the viewer's zone, so that is the zone of a time that names none. */
function inViewerZone(text: string, iso: string): string | Problem {
  const namesZone = readDate(text)?.zone || /:.*(Z|UTC|GMT|[+-]\d\d(:?\d\d)?)$/i.test(text);
  if (namesZone) return iso;
  const local = iso.replace(' ', 'T').replace(/Z$/, '');
  return fromLocalText(local) ?? new Problem('type', 'is a time that the clocks skip in your zone');
}

/** The value for the schema's checks. A relation gives the names that it lists. */
export function readCell(field: Field, text: string, spelling: Spelling): unknown {
  const { type, relation, options } = field;
  if (relation && !relation.many) return text.trim() || null;
  const format = relation || type.list ? 'list' : type.cell;
  const convert = converterTo(format, {
    ...spelling,
    shortYears: 'future',
    depth: defaultLimits.bodyDepth,
  });
  if (options.format?.style === 'percent' && text.trim().endsWith('%')) {
    const hundredths = readNumber(text.replace('%', '').trim(), true)?.[spelling.decimal];
    const plain = hundredths && plainDecimal(`${hundredths}e-2`);
    if (plain) return type.exact ? plain : numberValue(plain);
  }
  const value = convert(text === '' ? null : text);
  if (typeof value !== 'string') return value;
  if (format === 'datetime' && readDate(value)) return inViewerZone(text.trim(), value);
  const choices = options.enumValues ?? [];
  if (choices.length === 0 || choices.includes(value)) return value;
  const wanted = value.trim().toLowerCase();
  const meant = enumChoices(options).find((choice) =>
    [choice.value, choice.label].some((name) => name.toLowerCase() === wanted),
  );
  return meant?.value ?? (wanted ? value : null);
}
