import type { Where } from '@/lib/client';
import { own } from '@/lib/core/json/value';
import { displayFieldOf } from '@/lib/core/schema/display';
import { pathsIn } from '@/lib/core/schema/display-template';
import type { Field, Key, Relation, Resource, Row } from '@/lib/core/schema/model';
import { Problem } from '@/lib/core/schema/problem';
import type { Rights } from '../../../data/abilities';
import { labelFields, recordLabel, resourceLabel } from '../../../data/labels';
import { isExposed } from '../../../data/records';
import { sendCalls } from './batch';

const namesPerCall = 100;

/** The key of the one record that a text names. */
export type FindKey = (text: string) => unknown;

const valuesFor = (field: Field, texts: string[]): Key[] =>
  texts.flatMap((text) => {
    const value = field.type.parseText ? field.type.parseText(text, field.options) : text;
    const checked = value instanceof Problem ? null : field.type.parse(value, field.options);
    return typeof checked === 'string' || typeof checked === 'number' ? [checked] : [];
  });

async function readAll(
  resource: Resource,
  key: Field,
  filters: Where[],
  locale?: string,
): Promise<Row[]> {
  const found: Row[] = [];
  const shared = { fields: labelFields(resource, key), limit: 200, count: false, locale };
  let queries = filters.map((where) => ({ ...shared, where, after: '' }));
  while (queries.length > 0) {
    const pages = await sendCalls<Row[]>(
      queries.map((query) => ({ method: 'GET', resource, query })),
    );
    found.push(...pages.flatMap(({ body }) => body.data));
    queries = queries.flatMap((query, at) => {
      const after = pages[at]?.body.meta?.nextCursor;
      return after ? [{ ...query, after }] : [];
    });
  }
  return found;
}

const inChunks = (texts: string[]): string[][] =>
  Array.from({ length: Math.ceil(texts.length / namesPerCall) }, (_, at) =>
    texts.slice(at * namesPerCall, (at + 1) * namesPerCall),
  );
/** `Ann Lee` gives `Ann`, `Ann Lee` and `Lee`. */
function runsOfWords(text: string): string[] {
  const words = [...text.matchAll(/[\p{L}\p{N}]+/gu)].slice(0, 8);
  return words.flatMap(({ index: start }, at) =>
    words.slice(at).map((last) => text.slice(start, last.index + last[0].length)),
  );
}

const withoutHash = (text: string): string => text.replace(/^#/, '');

/** A text is a record's name, then its name in another case, then its key. `#12` is a key. */
export async function findByName(
  relation: Relation,
  texts: string[],
  rights: Rights,
  locale?: string,
): Promise<FindKey> {
  const { target } = relation;
  const key = relation.forward ? relation.link.key : target.id;
  const keyIn = (text: string): Key | undefined => valuesFor(key, [withoutHash(text)])[0];
  const label = resourceLabel(target);
  if (!isExposed(target) || !rights.may('read')) {
    return (text) =>
      keyIn(text) ?? new Problem('type', `must be a key, since you cannot read ${label}`);
  }

  const display = displayFieldOf(target);
  const namesOf = (row: Row): string[] => [
    String(own(row, display.name) ?? ''),
    recordLabel(target, row),
  ];
  const distinct = [...new Set(texts)];
  const exactly = (chunk: string[]): Where => ({
    $or: [
      { [display.name]: { $in: valuesFor(display, chunk) } },
      { [key.name]: { $in: valuesFor(key, chunk.map(withoutHash)) } },
    ],
  });
  const rows = await readAll(target, key, inChunks(distinct).map(exactly), locale);
  // Only these need the search that no index serves.
  const known = new Set(rows.flatMap(namesOf));
  const unknown = distinct.filter((text) => display.type.freeText && !known.has(text));
  const inAnyCase = (chunk: string[]): Where => ({
    $or: chunk.map((text) => ({ [display.name]: { $ilike: text.replace(/[\\%_]/g, '\\$&') } })),
  });
  rows.push(...(await readAll(target, key, inChunks(unknown).map(inAnyCase), locale)));

  // No field holds a name that a template makes, but one of its fields holds a run of its words.
  const [part] = pathsIn(target, target.definition.displayTemplate).filter(
    ({ relations, field }) => relations.length === 0 && field.type.freeText,
  );
  if (part) {
    const runs = [...new Set(distinct.flatMap(runsOfWords))];
    rows.push(
      ...(await readAll(
        target,
        key,
        inChunks(runs).map((chunk) => ({ [part.field.name]: { $in: chunk } })),
        locale,
      )),
    );
  }

  const candidates = rows.map((row) => ({ key: own(row, key.name), names: namesOf(row) }));
  return (text) => {
    const [lower, asKey] = [text.toLowerCase(), keyIn(text)];
    const [keys = []] = [
      candidates.filter(({ names }) => names.includes(text)),
      candidates.filter(({ names }) => names.some((name) => name.toLowerCase() === lower)),
      candidates.filter((each) => each.key === asKey),
    ]
      .map((matches) => [...new Set(matches.map((each) => each.key))])
      .filter(({ length }) => length > 0);
    if (keys.length === 1) return keys[0];
    if (keys.length === 0) return new Problem('relation', `has no match for “${text}” in ${label}`);
    const some = keys.slice(0, 3).map((each) => `#${each}`);
    return new Problem(
      'relation',
      `has ${keys.length} matches for “${text}” in ${label}. Give a key instead: ${some.join(', ')}`,
    );
  };
}
