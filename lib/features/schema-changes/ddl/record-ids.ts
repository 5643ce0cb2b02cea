import { hasDrafts } from '../../../core/schema/drafts';
import type { Resource } from '../../../core/schema/model';
import { createIdsTable, dropIdsTable } from '../../../storage/postgres/drafts/ids';
import { literal } from '../../../storage/postgres/names';
import { jsonLiteral } from '../stage/wire';
import type { Pair, Transition } from '../transition';
import type { Script, Subject } from './script';

/** The step that makes, drops or remakes a resource's table of ids. Null if the table stays as it is. */
export function idsTableStep({ old, next }: Pair): Subject | null {
  const resource = next ?? old;
  const [had, has] = [old, next].map((each) => each !== null && hasDrafts(each));
  if (!resource || (!had && !has)) return null;
  if (had !== has) return { resource, kind: 'changeOption', property: 'drafts' };
  return old?.definition.idType === next?.definition.idType ? null : { resource, fieldUid: 'id' };
}

export function idsTableStepOf({ pairs }: Transition, { uid }: Resource): Subject | null {
  const pair = pairs.find(({ old, next }) => (old ?? next)?.uid === uid);
  return pair ? idsTableStep(pair) : null;
}

function failReleases({ uid, name }: Resource): string {
  const error = { code: 'RECORD_NOT_FOUND', message: `${name} has no drafts any more.` };
  return `update snapline.releases set status = 'failed', error = ${jsonLiteral(error)}
    where status = 'scheduled' and items @> ${literal(JSON.stringify([{ resource: uid }]))}`;
}

export function addIdsTableStatements(script: Script, transition: Transition, pair: Pair): void {
  const subject = idsTableStep(pair);
  if (!subject) return;
  const { old, next } = pair;
  const keepsDrafts = next !== null && hasDrafts(next);
  if (old && hasDrafts(old)) {
    script.add('dropIndexes', subject, ...dropIdsTable(transition.before, old));
    if (!keepsDrafts) script.add('dropIndexes', subject, failReleases(old));
  }
  if (keepsDrafts) script.add('lists', subject, ...createIdsTable(transition.after, next));
}
