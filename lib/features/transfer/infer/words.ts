import transliterate from '@sindresorhus/transliterate';
import pluralize from 'pluralize';
import { isValidName, longestName } from '../../../core/schema/names';

const inLatin = (name: string): string =>
  /^[\w ]*$/.test(name) ? name.slice(0, 500) : transliterate(name.slice(0, 500));

/** `SupportRepID`, `support_rep_id` and `Support rep id` are all support, rep, id. */
export function wordsOf(name: string): string[] {
  const spaced = inLatin(name)
    .replace(/([a-z0-9])([A-Z])/g, '$1 $2')
    .replace(/([A-Z])([A-Z](?!s\b)[a-z])/g, '$1 $2');
  return spaced.toLowerCase().match(/[a-z0-9]+/g) ?? [];
}

/** Whether a name has letters or digits that its words leave out, as one in Chinese or Thai has. */
export function losesLetters(name: string): boolean {
  return /[\p{Lo}\p{Lu}\p{Ll}\p{Nd}]/u.test(inLatin(name).replace(/[a-z\d]/gi, ''));
}

/** What is left of a name without its case, its separators and its plural. */
export function stemOf(words: string[]): string {
  const last = words.at(-1);
  return last === undefined ? '' : words.slice(0, -1).join('') + pluralize.singular(last);
}

/** A valid name as it is, and any other in snake_case. `noun` starts one that has no first letter. */
export function validName(original: string, noun: string): string {
  if (isValidName(original)) return original;
  const words = wordsOf(original);
  const name = (/^[a-z]/.test(words[0] ?? '') ? words : [noun, ...words]).join('_');
  return withSuffix(name, '');
}

function withSuffix(name: string, suffix: string): string {
  return name.slice(0, longestName - suffix.length).replace(/_$/, '') + suffix;
}

/** Gives out names that differ without regard to case, numbering those that are taken. */
export class Names {
  private readonly taken: Set<string>;

  constructor(reserved: string[] = []) {
    this.taken = new Set(reserved);
  }

  claim(wanted: string): string {
    let name = wanted;
    for (let copy = 2; this.taken.has(name.toLowerCase()); copy++) {
      name = withSuffix(wanted, `_${copy}`);
    }
    this.taken.add(name.toLowerCase());
    return name;
  }

  /** Names for all of `originals`. Those that can stay as they are go first. */
  claimAll(originals: string[], wanted: (original: string) => string): Map<string, string> {
    const changes = (original: string): number => Number(wanted(original) !== original);
    const inTurn = originals.toSorted((a, b) => changes(a) - changes(b));
    return new Map(inTurn.map((original) => [original, this.claim(wanted(original))]));
  }
}
