import { sameJson } from '../../core/json/value';
import { hasDrafts } from '../../core/schema/drafts';
import { type Field, idOf, type Key, type Resource } from '../../core/schema/model';
import { Problem } from '../../core/schema/problem';
import { generatedValue, hasFormula, sourcesOf } from '../../core/schema/sources';
import type { Session } from '../../platform/database/session';
import type { FeatureStep } from '../../records';
import { chunkSize } from '../../storage/chunks';
import {
  type Draft,
  draftColumns,
  draftFrom,
  rowOf,
  saveDrafts,
  setValue,
  shownValues,
  valueIn,
  type Values,
} from '../../storage/postgres/drafts/store';
import { type Placements, tableOf } from '../../storage/postgres/names';
import { storedValue } from '../schema-changes/stage/wire';

const formulasOf = ({ generated }: Resource): Field[] => generated.filter(hasFormula);

/** Says whether any value has changed. `stored` is the live record's, if there is one. */
function workOut(resource: Resource, draft: Draft, stored: Values | null): boolean {
  const row = rowOf(resource, { ...stored, ...shownValues(draft) });
  const outdated = formulasOf(resource).filter((field) => {
    const [shown = null, result] = [row[field.name], generatedValue(resource, field, row)];
    // A draft may be incomplete. Publishing it reports the overflow.
    const value = (row[field.name] = result instanceof Problem ? null : result);
    const live = stored ?? draft.lastLive;
    const isHeldInVain =
      live && Object.hasOwn(draft.changes, field.uid) && sameJson(value, valueIn(live, field));
    if (sameJson(value, shown) && !isHeldInVain) return false;
    setValue(draft, field, value, live);
    return true;
  });
  return outdated.length > 0;
}

/**
 * A draft shows its own values over the live ones, so its formulas go out of date when a live value,
 * or the formula, changes. This works them out again: in all drafts, or in those with these `ids`.
 */
export async function refreshDraftFormulas(
  { session, catalog }: { session: Session; catalog: Placements },
  resource: Resource,
  ids?: Key[],
): Promise<void> {
  const fields = [
    ...new Set(formulasOf(resource).flatMap((field) => [field, ...sourcesOf(resource, field)])),
  ];
  if (fields.length === 0) return;
  const live = `select to_jsonb(array[${fields.map((field) => storedValue(catalog, field)).join(', ')}])
    from ${tableOf(catalog, resource)} t where t.id = case when d.is_live then d.record_id::${resource.id.type.column} end`;
  for (let after: string | null = null; ;) {
    const rows: (string | null)[][] = await session.run({
      sql: `select ${draftColumns}, (${live}) from snapline.drafts d
        where resource_uid = $1 and ($2::text[] is null or record_id = any($2)) and ($3::text is null or record_id > $3)
        order by record_id limit ${chunkSize} for update of d`,
      parameters: [resource.uid, ids?.map(String) ?? null, after],
    });
    const drafts = rows.map(draftFrom);
    const changed = drafts.filter((draft, at) => {
      const values = JSON.parse(rows[at]?.[1] ?? 'null');
      return workOut(
        resource,
        draft,
        values && Object.fromEntries(fields.map(({ uid }, n) => [uid, values[n]])),
      );
    });
    if (changed.length > 0) await saveDrafts(session, resource, changed);
    if (drafts.length < chunkSize) return;
    after = drafts.at(-1)?.id ?? null;
  }
}

export const followLiveValues: FeatureStep = {
  isNeeded: (resource, action) =>
    action === 'update' && hasDrafts(resource) && resource.generated.some(hasFormula),
  async run(context, { resource, writes }) {
    if (context.callOptions.drafts) return;
    await refreshDraftFormulas(
      context,
      resource,
      writes.flatMap(({ old }) => (old ? idOf(old) : [])),
    );
  },
};
