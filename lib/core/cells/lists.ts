/** An item in double quotes, in single quotes, or bare, and then its separator or the end. */
const itemBefore = (separator: string): RegExp =>
  new RegExp(
    String.raw`[ \t]*(?:"((?:[^"\\]|\\[^]|"")*)"[ \t]*|'((?:[^'\\]|\\[^])*)'[ \t]*|([^${separator}]*))(?:[${separator}]|$)`,
    'y',
  );
const items = new Map([',', ';', '|', '\n'].map((each) => [each, itemBefore(each)]));
const keyItem = itemBefore(',;|\n');
const wholeNumber = /^(?:0|-?[1-9]\d{0,14})$/;

/**
 * Reads `a,b`, `a; b`, one item on each line, PostgreSQL's `{a,"b c",NULL}` and Python's
 * `['a', 'b']`. Null for brackets that hold more brackets, which are no flat list.
 */
export function readList(text: string, areKeys = false): (string | number | null)[] | null {
  const isWrapped = /^\{[^]*\}$|^\[[^]*\]$/.test(text);
  const inner = isWrapped ? text.slice(1, -1).trim() : text;
  const unquoted = inner.replace(/"[^"]*"/g, '');
  const separator = isWrapped ? ',' : ['\n', ';', '|'].find((each) => unquoted.includes(each));
  const pattern = (areKeys ? keyItem : items.get(separator ?? ',')) ?? keyItem;
  const list: (string | null)[] = [];
  let areNumbers = true;
  for (pattern.lastIndex = 0; pattern.lastIndex < inner.length;) {
    const [, double, single, bare = ''] = pattern.exec(inner) ?? [];
    const quoted = double?.replaceAll('""', '"') ?? single;
    const item = quoted?.replace(/\\([^])/g, '$1') ?? bare.trim();
    if (isWrapped && /^[[{"]|^'.*':/.test(bare.trim())) return null;
    if (isWrapped && quoted === undefined && /^(NULL|None)$/.test(item)) list.push(null);
    else if (quoted !== undefined || item !== '') {
      list.push(item);
      areNumbers &&= quoted === undefined && wholeNumber.test(item);
    }
  }
  return areNumbers ? list.map((item) => (item === null ? null : Number(item))) : list;
}

/** What a column's cells say about being lists. Each claim is dropped at the first cell against it. */
export class ListEvidence {
  /** The first cell with more than one item, or with brackets. */
  first: { row: number; text: string } | null = null;
  /** Every cell is one or more words without spaces. */
  areKeys = true;
  areWrapped = true;
  areDigits = true;
  /** Every cell with a comma is like `104,305`: whole numbers of three digits. */
  areTriples = true;
  /** And those of one cell are close to each other, as room numbers are. */
  areClose = true;
  /** Some cell has three items or more. */
  hasLongList = false;

  note(text: string, row: number): void {
    if (!this.areKeys && !this.areWrapped) return;
    if (/^[\w-]+$/.test(text)) {
      this.areWrapped = false;
      this.areDigits &&= /^\d+$/.test(text);
      return;
    }
    this.areWrapped &&= /^[{[]/.test(text) && /[\]}]$/.test(text) && readList(text) !== null;
    this.areKeys &&= !/[^\w\s,;|'"[\]{}-]|[\w-] +[\w-]/.test(text);
    this.areDigits &&= /^\d+(?:, ?\d+)*$/.test(text);
    if (!/[,;|\n{[]/.test(text)) return;
    this.first ??= { row, text };
    this.hasLongList ||= text.indexOf(',') !== text.lastIndexOf(',');
    this.areTriples &&= /^[1-9]\d\d(?:,[1-9]\d\d)+$/.test(text);
    if (!this.areTriples) return;
    const numbers = text.split(',').map(Number);
    this.areClose &&= new Set(numbers).size === numbers.length;
    this.areClose &&= numbers.every((each) => Math.abs(each - (numbers[0] ?? 0)) < 50);
  }
}
