import { columnOf, tableOf } from '../../../storage/postgres/names';
import { createTable } from '../../../storage/postgres/structure';
import type { Resource } from '../../../core/schema/model';
import type { Staging } from '../stage/staging';
import { columnStatements, reviveRows, setCounter } from './columns';
import { addIdsTableStatements } from './record-ids';
import { keepsStorage, moveFrom } from './storage';
import { addIndexStatements } from './indexes';
import { addLinkStatements } from './links';
import { addRenameStatements } from './renames';
import type { Script } from './script';

function addCreation(script: Script, staging: Staging, resource: Resource): void {
  const { after, proposal } = staging.transition;
  const { revival } = proposal;
  script.add('columns', { resource }, createTable(after, resource));
  if (revival?.resource.uid !== resource.uid) return;
  script.add('columns', { resource }, reviveRows(staging, resource));
  if (revival.lastId === null) return;
  script.add('columns', { resource }, setCounter(staging, resource, revival.lastId));
}

function addAlteration(script: Script, staging: Staging, old: Resource, resource: Resource): void {
  const { before, moves } = staging.transition;
  for (const field of old.fields.filter(({ storage }) => storage === 'column')) {
    const move = moveFrom(staging, field);
    if (move && keepsStorage(staging, move)) continue;
    const sql = `alter table ${tableOf(before, old)} drop column ${columnOf(field)}`;
    script.add('drop', { resource, fieldUid: field.uid }, sql);
  }
  for (const move of moves.filter((m) => m.resource === resource && m.field.storage === 'column')) {
    script.add(
      'columns',
      { resource, fieldUid: move.field.uid },
      ...columnStatements(staging, move),
    );
  }
}

/** Adds the statements that take the tables from the old schema to the new. */
export function addStructureStatements(script: Script, staging: Staging): void {
  const { before, pairs } = staging.transition;
  for (const pair of pairs) {
    const { old, next } = pair;
    if (old && next) addAlteration(script, staging, old, next);
    else if (next) addCreation(script, staging, next);
    else if (old) script.add('drop', { resource: old }, `drop table ${tableOf(before, old)}`);
    addIdsTableStatements(script, staging.transition, pair);
    addIndexStatements(script, staging, pair);
    addLinkStatements(script, staging, pair);
  }
  addRenameStatements(script, staging);
}
