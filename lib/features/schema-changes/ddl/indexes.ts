import { columnOf, qualified } from '../../../storage/postgres/names';
import { createIndex, type Index, indexesOf } from '../../../storage/postgres/structure';
import type { Field, Resource } from '../../../core/schema/model';
import type { Staging } from '../stage/staging';
import type { Pair } from '../transition';
import { changesColumnType, isRewritten, keepsStorage, moveFrom } from './storage';
import type { Script, Subject } from './script';

/** An index's meaning, which a rename does not change. */
function signature({ name, unique, fields, body }: Index): string {
  const uids = new Map(fields.map((field) => [columnOf(field), field.uid]));
  return `${name} ${unique} ${body.replace(/"[^"]+"/g, (column) => uids.get(column) ?? column)}`;
}

/** A unique index would trip over values that trade places, so it is made again afterwards. */
function survives(staging: Staging, index: Index, field: Field): boolean {
  const move = moveFrom(staging, field);
  if (!move || !keepsStorage(staging, move)) return false;
  return index.unique ? !isRewritten(staging, move) : !changesColumnType(move);
}

export function indexChanges(staging: Staging, pair: Pair): { dropped: Index[]; made: Index[] } {
  const before = pair.old && pair.next ? indexesOf(pair.old) : [];
  const after = pair.next ? indexesOf(pair.next) : [];
  const wanted = new Set(after.map(signature));
  const kept = before.filter(
    (index) =>
      wanted.has(signature(index)) &&
      index.fields.every((field) => survives(staging, index, field)),
  );
  return {
    dropped: before.filter((index) => !kept.includes(index)),
    made: after.filter((index) => !kept.some(({ name }) => name === index.name)),
  };
}

export function isDeclared(index: Index): boolean {
  return index.name.startsWith('index__');
}

export function indexSubject(resource: Resource, index: Index, kind: Subject['kind']): Subject {
  const fieldUid = index.fields[0]?.uid;
  if (isDeclared(index)) {
    return { resource, kind, property: index.names?.join() };
  }
  const property = index.unique
    ? 'unique'
    : index.name.startsWith('search')
      ? 'searchable'
      : 'sortable';
  return { resource, fieldUid, kind: 'changeField', property };
}

export function addIndexStatements(script: Script, staging: Staging, pair: Pair): void {
  const { before, after } = staging.transition;
  const { old, next } = pair;
  if (!next) return;
  const { dropped, made } = indexChanges(staging, pair);
  for (const index of dropped) {
    const sql = `drop index ${index.mayBeAbsent ? 'if exists ' : ''}${qualified(before, old ?? next, index.name)}`;
    script.add('dropIndexes', indexSubject(next, index, 'dropIndex'), sql);
  }
  for (const index of made) {
    script.add('indexes', indexSubject(next, index, 'addIndex'), createIndex(after, next, index));
  }
}
