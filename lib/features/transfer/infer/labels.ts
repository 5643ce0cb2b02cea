import { sameName } from '../../../core/schema/names';
import { losesLetters, validName, wordsOf } from './words';

/** A field or a resource, by the three things that can say which header it came from. */
export interface Labelled {
  name: string;
  displayName?: string;
  description?: string;
}

const longestLabel = 100;
const longestDescription = 500;

function shortened(text: string, length: number): string {
  const characters = [...text.replace(/[\0\p{Surrogate}]/gu, '')];
  if (characters.length <= length) return characters.join('');
  // Long questions differ at their start, and their answers at the end.
  return `${characters.slice(0, length * 0.6).join('')}…${characters.slice(1 - length * 0.4).join('')}`;
}

/** What keeps the header of something that could not keep it as its name. */
export function labelsFor(original: string, name: string): Omit<Labelled, 'name'> {
  const displayName = shortened(original, longestLabel);
  if (original === name || displayName === '') return {};
  // The limit counts some characters twice.
  const length = /[^\0-\uffff]/u.test(original) ? longestDescription / 2 : longestDescription;
  const description = shortened(original, length);
  return { displayName, ...(description !== displayName && { description }) };
}

/** A header without its case and spacing, but with its signs and every script's letters. */
export function looseKey(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/(?<=\d)[\s_.-]+(?=\d)/g, '.')
    .replace(/(?<=[\p{L}\p{M}])[\s_.-]+(?=[\p{L}\p{N}])|(?<=\p{N})[\s_.-]+(?=\p{L})|[\s_]/gu, '');
}

/** Whether an import made this name from a header, which then is the better guide. */
function isMadeUp({ name, displayName }: Labelled, noun: string): boolean {
  if (displayName === undefined || looseKey(displayName) === looseKey(name)) return false;
  const made = validName(displayName, noun).toLowerCase();
  return (
    [name, name.replace(/_\d+$/, '')].some((each) => each.toLowerCase() === made) ||
    displayName.length >= longestLabel
  );
}

const only = <T>(found: T[]): T | undefined => (found.length === 1 ? found[0] : undefined);

/** The one that an import made from exactly this header. */
export function labelledAs<T extends Labelled>(header: string, candidates: T[]): T | undefined {
  const { displayName, description } = labelsFor(header, '');
  if (displayName === undefined) return undefined;
  const same = candidates.filter(
    (each) =>
      each.displayName === displayName && (!description || each.description === description),
  );
  // Release 0.1.0 cut a long header off.
  const cut = [...header].slice(0, longestLabel).join('');
  const earlier = description ? candidates.filter((each) => each.displayName === cut) : [];
  const named = same.find(({ name }) => sameName(name, validName(header, 'field')));
  return only(same) ?? named ?? only(earlier);
}

/** The one whose name is this header in another spelling, if that spelling hides no difference. */
export function spelledAs<T extends Labelled>(
  header: string,
  candidates: T[],
  noun: string,
): T | undefined {
  const key = looseKey(header);
  const alike =
    only(candidates.filter(({ name }) => looseKey(name) === key)) ??
    only(candidates.filter(({ displayName }) => displayName && looseKey(displayName) === key));
  if (alike) return alike;
  if (losesLetters(header)) return undefined;
  const letters = wordsOf(header).join('');
  const name = validName(header, noun);
  // `field_2` is as likely the second header without a name as the header `2`.
  const isOpen = (each: T): boolean =>
    /^[a-z]/.test(letters) ? !isMadeUp(each, noun) : each.displayName === undefined;
  const runsTogether = (each: T): boolean =>
    wordsOf(each.name).join('') === letters &&
    ![header, each.name].some((text) => /\d\D+\d/.test(text));
  return (
    candidates.find((each) => sameName(each.name, name) && isOpen(each)) ??
    only(candidates.filter((each) => runsTogether(each) && isOpen(each)))
  );
}
