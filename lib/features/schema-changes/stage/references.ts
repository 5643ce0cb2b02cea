import type { Json } from '../../../core/json/value';
import type { Reference } from '../../../core/schema/model';
import { indexedReferences, mentionsIn } from '../../../core/schema/structure/references';
import { literal } from '../../../storage/postgres/names';
import { referencesTable } from '../../../storage/postgres/references';
import { isActive, type Move } from '../moves';
import type { Staging } from './staging';

export const referencesOf = ({ resource, field }: Move): Reference[] =>
  resource.references.filter((reference) => reference.field === field);

const indexedOf = ({ resource, field }: Move): Reference[] =>
  indexedReferences(resource).filter((reference) => reference.field === field);

/** The rows `(id, key, path)` of one reference, once `stageMentions` has run. */
export function mentionsOf(staging: Staging, move: Move, { id }: Reference): string {
  const table = staging.tableOf(move, 'refs');
  return `(select id, key, path from ${table} where reference = ${literal(id)})`;
}

/** Lists what the new values of a field refer to. Only the field's own types can read that. */
export async function stageMentions(staging: Staging, move: Move): Promise<void> {
  const references = indexedOf(move);
  if (references.length === 0) return;
  const table = staging.tableOf(move, 'refs');
  const columns = '(reference text, id text collate "C", key text collate "C", path text)';
  if (staging.has(table)) await staging.run(`truncate ${table}`);
  else await staging.createTable(table, columns);

  const values = `select id, value from ${staging.future(move)} f where value <> 'null'`;
  for await (const rows of staging.batches(values)) {
    const entries = rows.flatMap(([id, text]) => {
      const value: Json = JSON.parse(text ?? 'null');
      return references.flatMap((reference) =>
        mentionsIn(reference, value).map(({ key, path }) => [reference.id, id, key, path]),
      );
    });
    await staging.run(
      `insert into ${table} select e ->> 0, e ->> 1, e ->> 2, e ->> 3 from jsonb_array_elements($1::jsonb) e`,
      JSON.stringify(entries),
    );
  }
  await staging.run(`analyze ${table}`);
}

/** The same for those of these moves that no earlier step has listed. */
export async function stageMissingMentions(staging: Staging, moves: Move[]): Promise<void> {
  for (const move of moves) {
    if (!staging.has(staging.tableOf(move, 'refs'))) await stageMentions(staging, move);
  }
}

/** Whether the index must be made again for a field: its values may change, or what they mean. */
function needsIndexing({ transition: { before } }: Staging, move: Move): boolean {
  const old = before.schema.byUid(move.resource.uid);
  const known = old ? indexedReferences(old) : [];
  return indexedOf(move).some(
    ({ id }) => isActive(move) || !known.some((reference) => reference.id === id),
  );
}

export const movesToIndex = (staging: Staging): Move[] =>
  staging.transition.moves.filter((move) => needsIndexing(staging, move));

/** Brings `snapline.record_references` in line with a change, while its staged tables still stand. */
export async function reindexReferences(staging: Staging): Promise<void> {
  const { before, after } = staging.transition;
  const anew = movesToIndex(staging);
  const idsOf = (references: Reference[]): string[] => references.map(({ id }) => id);
  const [had = [], has = []] = [before, after].map(({ schema }) =>
    idsOf(schema.resources.flatMap(indexedReferences)),
  );
  const outdated = [...had.filter((id) => !has.includes(id)), ...idsOf(anew.flatMap(indexedOf))];
  if (outdated.length === 0) return;
  await staging.run(`delete from ${referencesTable} where reference = any($1::text[])`, outdated);
  for (const move of anew) {
    await staging.run(
      `insert into ${referencesTable} (reference, record_id, target_id)
        select distinct reference, id, key from ${staging.tableOf(move, 'refs')}`,
    );
  }
}
