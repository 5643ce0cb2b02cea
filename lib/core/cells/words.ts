const pairs = [
  ['true', 'false'],
  ['yes', 'no'],
  ['y', 'n'],
  ['t', 'f'],
  ['on', 'off'],
  ['wahr', 'falsch'],
  ['ja', 'nein'],
  ['vrai', 'faux'],
  ['oui', 'non'],
  ['verdadero', 'falso'],
] as const;

const truths: ReadonlyMap<string, boolean> = new Map(
  pairs.flatMap(([yes, no]): [string, boolean][] => [
    [yes, true],
    [no, false],
  ]),
);

export function readBoolean(text: string): boolean | undefined {
  return text.length > 9 ? undefined : truths.get(text.toLowerCase());
}

/** A column of only `F` or only `NO` is as likely a sex or a country. `words` are in lower case. */
export function areBooleans(words: ReadonlySet<string>): boolean {
  const isPlain = [...words].every((word) => ['true', 'false', 'yes'].includes(word));
  return isPlain || pairs.some((pair) => pair.every((word) => words.has(word)));
}

const missing =
  /^(?:null|\\N|nil|none|nan|n\/?a|[-–—]|#(?:N\/A|DIV\/0!|VALUE!|REF!|NAME\?|NUM!|NULL!))$/i;

/** What stands for "no value" among numbers, dates or booleans. In text it is text. */
export function meansMissing(text: string): boolean {
  return text.length <= 7 && missing.test(text);
}
