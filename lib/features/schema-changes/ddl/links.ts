import { identifier, joinTableOf, tableOf } from '../../../storage/postgres/names';
import {
  addForeignKey,
  createJoinTable,
  foreignKeyName,
  hasForeignKey,
  linksOf,
} from '../../../storage/postgres/structure';
import type { Link, Resource } from '../../../core/schema/model';
import { hasSameKey, type Move } from '../moves';
import { isEmpty } from '../stage/settle';
import { fillOf, type Staging } from '../stage/staging';
import { fromWire, keysIn } from '../stage/wire';
import type { Pair } from '../transition';
import { idsTableStepOf } from './record-ids';
import { isRewritten, keepsStorage, moveFrom } from './storage';
import { indexChanges } from './indexes';
import type { Script, Subject } from './script';

/** A foreign key rests on one of its key's unique indexes, and cannot outlast that. */
function losesIndex(staging: Staging, { target, key }: Link): boolean {
  const pair = staging.transition.pairs.find(({ old }) => old === target);
  const dropped = pair && key !== target.id ? indexChanges(staging, pair).dropped : [];
  return dropped.some(({ unique, fields }) => unique && fields.length === 1 && fields[0] === key);
}

function keepsForeignKey(staging: Staging, move: Move | undefined): boolean {
  const link = move?.old?.relation?.link;
  if (!move?.source || !link || !keepsStorage(staging, move) || !hasSameKey(move)) return false;
  return (
    link.onDelete === move.field.relation?.link.onDelete &&
    !isRewritten(staging, move) &&
    !isRewritten(staging, move.source) &&
    !losesIndex(staging, link)
  );
}

/** The step for which a link's foreign key is dropped or made, or null if it stays. */
function remakingStep(
  staging: Staging,
  move: Move | undefined,
  link: Link,
  resource: Resource,
): Subject | null {
  if (!keepsForeignKey(staging, move)) return { resource, fieldUid: link.field.uid };
  return link.key === link.target.id ? idsTableStepOf(staging.transition, link.target) : null;
}

/** The new lists are copied out before the old join table, or the old column, goes. */
function fillList(script: Script, staging: Staging, move: Move, link: Link): void {
  const { resource, field } = move;
  if (!move.old && !move.kept && isEmpty(field, fillOf(move))) return;
  const subject = { resource, fieldUid: field.uid };
  const copy = staging.tableOf(move, 'lists');
  script.add(
    'keep',
    subject,
    `create temporary table ${copy} as select id, value from ${staging.future(move)} f`,
  );
  script.add(
    'lists',
    subject,
    `insert into ${joinTableOf(staging.transition.after, link)} (source_id, target_id, position)
      select s.id::${resource.id.type.column}, ${fromWire(field, 'k.key')}, k.n
      from ${copy} s, ${keysIn(field, 's.value')}`,
    `drop table ${copy}`,
  );
}

/** Join tables and foreign keys. */
export function addLinkStatements(script: Script, staging: Staging, { old, next }: Pair): void {
  const { before, after, moves } = staging.transition;
  for (const link of old ? linksOf(old) : []) {
    const move = moveFrom(staging, link.field);
    const subject = remakingStep(staging, move, link, next ?? link.owner);
    if (!subject) continue;
    const isList = link.field.storage === 'links';
    const table = isList ? joinTableOf(before, link) : tableOf(before, link.owner);
    if (isList && !(move && keepsStorage(staging, move))) {
      script.add('dropLinks', subject, `drop table ${table}`);
    } else if (hasForeignKey(before, link)) {
      const name = identifier(foreignKeyName(link));
      script.add('dropLinks', subject, `alter table ${table} drop constraint ${name}`);
    }
  }

  for (const link of next ? linksOf(next) : []) {
    const move = moves.find(({ field }) => field === link.field);
    const subject = remakingStep(staging, move, link, link.owner);
    if (!subject) continue;
    if (link.field.storage === 'links' && !(move && keepsStorage(staging, move))) {
      script.add('lists', subject, ...createJoinTable(after, link));
      if (move) fillList(script, staging, move, link);
    }
    if (hasForeignKey(after, link)) script.add('links', subject, addForeignKey(after, link));
  }
}
