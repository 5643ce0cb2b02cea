import { type ErrorDetail, quote } from '../../core/errors';
import { type Json, own } from '../../core/json/value';
import { and, type Filter, oneOf } from '../../core/query/filter';
import { fileProblem, limitsFiles } from '../../core/schema/fields/file';
import { idOf, type Key, type Reference, type Row } from '../../core/schema/model';
import { type Mention, mentionsIn } from '../../core/schema/structure/references';
import type { Context } from '../context';
import { findAndLock } from '../transaction/state';

const mostProblems = 20;

/** What a value refers to that it did not before. Moving or copying an item adds nothing. */
export function addedMentions(reference: Reference, row: Row, old: Row | null): Mention[] {
  const [value, before] = [row, old].map((each) => own<Json>(each ?? {}, reference.field.name));
  if (value === before) return [];
  const spell = ({ field, key }: Mention): string => `${field.uid} ${key}`;
  const had = new Set(mentionsIn(reference, before).map(spell));
  return mentionsIn(reference, value).filter((mention) => !had.has(spell(mention)));
}

function problemWith(
  { target }: Reference,
  { field, path, key }: Mention,
  found: Row | undefined,
): ErrorDetail[] {
  if (!found) {
    const message = `${path} refers to ${quote(key)}, but ${target.name} has no record with that id.`;
    return [{ field: path, rule: 'relation', message }];
  }
  const file = { mimeType: String(found.mimeType), size: Number(found.size) };
  const problem = limitsFiles(field.definition) && fileProblem(field.definition, file);
  return problem ? [{ field: path, rule: problem.rule, message: problem.describe(path) }] : [];
}

/**
 * For each record, its mentions of records that are missing or not `allowed`, which look the same,
 * and of files that their field does not take. The others cannot be deleted until the write ends.
 */
export async function mentionProblems(
  context: Context,
  reference: Reference,
  byRecord: Mention[][],
  allowed: Filter,
): Promise<ErrorDetail[][]> {
  const { target } = reference;
  const mentions = byRecord.flat();
  if (mentions.length === 0) return [];
  const wanted = mentions.some(({ field }) => limitsFiles(field.definition))
    ? ['id', 'mimeType', 'size']
    : ['id'];
  const found = await findAndLock(context, target, {
    where: and(oneOf(target.id, [...new Set(mentions.map(({ key }) => key))]), allowed),
    fields: target.fields.filter(({ name }) => wanted.includes(name)),
    lock: 'link',
  });
  const byId = new Map<Key, Row>(found.map(({ row }) => [idOf(row), row]));
  return byRecord.map((some) =>
    some
      .flatMap((mention) => problemWith(reference, mention, byId.get(mention.key)))
      .slice(0, mostProblems),
  );
}
