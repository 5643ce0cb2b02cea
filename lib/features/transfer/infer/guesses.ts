import type { Resource } from '../../../core/schema/model';
import type { Destination } from './destination';
import type { KeySet } from './key-set';
import { allAre } from './kinds';
import { looseKey } from './labels';
import type { Column } from './profile';
import { losesLetters, stemOf, wordsOf } from './words';

/** Something that a column could refer to: a table of the file, a resource, or both. */
export interface RelationCandidate {
  name: string;
  stems: string[];
  key: Column | null;
  keys: KeySet | null;
  existing: Resource | null;
  /** Null for a resource that is not in the file. */
  destination: Destination | null;
}

/** The targets that one line of reasoning allows. It holds if the data fits exactly one. */
export interface Guess {
  targets: RelationCandidate[];
  /** `name` says so outright; `role` goes by what a word means; `values` by keys that look unique. */
  by: 'name' | 'role' | 'values';
}

const setOf = (words: string): ReadonlySet<string> => new Set(words.split(' '));

/** The last word of a reference to a row of the same table: `parent_id`, `ReportsTo`. */
const hierarchyWords = setOf('parent manager supervisor boss mentor predecessor successor');
const hierarchyPhrases = setOf('reportsto replyto inreplyto childof duplicateof');
const staffRoles = setOf('rep representative agent salesperson manager supervisor clerk cashier');
const personRoles = setOf(
  'author owner creator editor assignee reporter reviewer approver sender recipient buyer seller',
);
const staffTables = setOf('employee staff worker personnel');
const personTables = setOf('user person member account profile');
/** Words that are a table's name in one place and a plain number in another. */
const measures = setOf('order rank level score rating year month day size point count');

const stemOfName = (name: string): string =>
  losesLetters(name) ? looseKey(name) : stemOf(wordsOf(name));

export function targetsAmong(
  destinations: Destination[],
  resources: Resource[],
): RelationCandidate[] {
  const inFile = destinations.map((destination): RelationCandidate => {
    const { table, name, key, existing } = destination;
    const stems = [table.name, name, name.replace(/_imported$/, '')].map(stemOfName);
    return { name, stems, key, keys: key?.keys ?? null, existing, destination };
  });
  const others = resources
    .filter((resource) => !inFile.some(({ existing }) => existing === resource))
    .map((existing): RelationCandidate => {
      const stems = [stemOf(wordsOf(existing.name.replace(/_imported$/, '')))];
      return { name: existing.name, stems, key: null, keys: null, existing, destination: null };
    });
  return [...inFile.filter(({ key, existing }) => key ?? existing), ...others];
}

/** A column's words without their id suffix, or null when there is none. */
function withoutIdSuffix({ words }: Column): string[] | null {
  return words.length > 1 && /^ids?$/.test(words.at(-1) ?? '') ? words.slice(0, -1) : null;
}

function byName(column: Column, home: Destination, targets: RelationCandidate[]): Guess[] {
  const named = (words: string[]): RelationCandidate[] => {
    const matching = targets.filter(({ stems }) => stems.includes(stemOf(words)));
    const inFile = matching.filter(({ destination }) => destination);
    return inFile.length > 0 ? inFile : matching;
  };
  if (losesLetters(column.name)) {
    const stem = /^(.+)ids?$/.exec(looseKey(column.name))?.[1] ?? '';
    return [{ targets: targets.filter(({ stems }) => stems.includes(stem)), by: 'name' }];
  }
  const stripped = withoutIdSuffix(column);
  if (stripped) {
    // `billing_address_id` is a billing address if there is such a table, and else an address.
    const endings = stripped.map((_, start) => named(stripped.slice(start)));
    const start = endings.findIndex((found) => found.length > 0);
    const isForeign = start > 0 && /^(external|legacy|old|remote|stripe)$/.test(stripped[0] ?? '');
    return start === -1 || isForeign ? [] : [{ targets: endings[start] ?? [], by: 'name' }];
  }
  const joined = column.words.join('');
  const runTogether = /ids?$/.test(joined) ? named([joined.replace(/ids?$/, '')]) : [];
  if (runTogether.length > 0) return [{ targets: runTogether, by: 'name' }];
  if (measures.has(stemOf(column.words))) return [];
  const others = named(column.words).filter(
    ({ destination }) => destination && destination !== home,
  );
  return [{ targets: others, by: 'role' }];
}

function byRole(column: Column, home: Destination, targets: RelationCandidate[]): Guess[] {
  const words = withoutIdSuffix(column) ?? column.words;
  const last = stemOf(words.slice(-1));
  const inFile = targets.filter(({ destination }) => destination);
  const own = inFile.filter(({ destination }) => destination === home);
  const among = (nouns: ReadonlySet<string>): RelationCandidate[] =>
    inFile.filter(({ stems }) => stems.some((stem) => nouns.has(stem)));
  const [staff, people] = [among(staffTables), among(personTables)];

  const orders: RelationCandidate[][] = [];
  const isHierarchy = hierarchyWords.has(last) || hierarchyPhrases.has(words.join(''));
  // A department's manager is one of the staff, and only a person's manager is in their own table.
  const isAboutPeople = staffRoles.has(last) || words.join('') === 'reportsto';
  const holdsPeople = own.some((target) => [...staff, ...people].includes(target));
  if (isHierarchy && (!isAboutPeople || holdsPeople)) orders.push(own);
  if (isAboutPeople) orders.push(staff, people);
  const isPerson = personRoles.has(last) || /^[a-z]+ed(by|to)$/.test(words.join(''));
  if (isPerson) orders.push(people, staff);
  return orders.map((each) => ({ targets: each, by: 'role' }));
}

/** Small numbers are in every table, but a UUID or a code such as `cus_81x` is in one. */
function byValues(column: Column, targets: RelationCandidate[]): Guess {
  const kind = withoutIdSuffix(column) && allAre(column.kinds, 'string') ? 'string' : 'uuid';
  const alike = targets.filter(({ key }) => key && allAre(key.kinds, kind));
  return { targets: allAre(column.kinds, kind) ? alike : [], by: 'values' };
}

/** What a column may refer to, the likeliest first. */
export function guessesFor(
  column: Column,
  home: Destination,
  targets: RelationCandidate[],
): Guess[] {
  const canHoldKeys =
    column.kinds.size === 0 ||
    allAre(column.kinds, 'list') ||
    allAre(column.kinds, 'integer', 'decimal', 'digits', 'uuid', 'string');
  // Beside an `id`, a `user_id` that differs in every row of `users` is a second key.
  const isSecondKey = column.filled === home.table.rowCount && column.keys?.hasRepeats() === false;
  if (!canHoldKeys || isSecondKey) return [];
  const named = byName(column, home, targets);
  // A name that says where it leads is not second-guessed when the data disagrees.
  const guesses = named.some(({ by, targets }) => by === 'name' && targets.length > 0)
    ? named
    : [...named, ...byRole(column, home, targets), byValues(column, targets)];
  return guesses.filter((guess) => guess.targets.length > 0);
}
