import { randomUUID } from 'node:crypto';
import { literal, sequenceOf, tableOf } from '../../storage/postgres/names';
import { type Field, type Resource, storedFields } from '../../core/schema/model';
import type { Script } from './ddl/script';
import { moveFrom } from './ddl/storage';
import { isOpaque } from './elsewhere/rules';
import type { Revival } from './proposal';
import type { Staging } from './stage/staging';
import { holdsValue, idText, storedValue } from './stage/wire';

export type RemovalKind = 'resource' | 'field' | 'values';

/** Something that a change drops and keeps a copy of. `resource` and `field` are the old ones. */
export interface Removal {
  id: string;
  kind: RemovalKind;
  resource: Resource;
  field: Field | null;
  rows: number;
  lastId: bigint | null;
}

const insert = 'insert into snapline.removed_values (removal_id, record_id, value, replacement)';

async function lastIdOf(staging: Staging, resource: Resource): Promise<bigint | null> {
  if (resource.definition.idType !== 'integer') return null;
  const sequence = sequenceOf(staging.transition.before, resource);
  const [row] = await staging.run(`select last_value - 1 + is_called::int from ${sequence}`);
  return BigInt(row?.[0] ?? 0);
}

/** Adds the statements that copy what a change drops, and says what they copy. */
export async function keepDropped(script: Script, staging: Staging): Promise<Removal[]> {
  const { before, pairs, proposal } = staging.transition;
  const removals: Removal[] = [];
  const keep = (removal: Omit<Removal, 'id'>, values: string, from: string): void => {
    const id = randomUUID();
    removals.push({ ...removal, id });
    const subject = { resource: removal.resource, fieldUid: removal.field?.uid };
    if (removal.rows === 0) return;
    script.add('keep', subject, `${insert} select ${literal(id)}, ${values} from ${from}`);
  };

  async function keepResource(resource: Resource): Promise<void> {
    const table = `${tableOf(before, resource)} t`;
    // jsonb_build_object takes at most 50 pairs, and a resource can have more fields.
    const pairsOfRow = storedFields(resource).map(
      (field) => `(${literal(field.uid)}, ${storedValue(before, field)})`,
    );
    const row = `(select jsonb_object_agg(uid, value) from (values ${pairsOfRow.join(', ')}) v(uid, value))`;
    const [rows, lastId] = [await staging.count(table), await lastIdOf(staging, resource)];
    keep(
      { kind: 'resource', resource, field: null, rows, lastId },
      `${idText()}, ${row}, null`,
      table,
    );
  }

  async function keepField(resource: Resource, field: Field): Promise<void> {
    const subject = { resource, field, lastId: null };
    const move = moveFrom(staging, field);
    const { overwritten } = staging.tallyOf(move);
    // A language that becomes the default loses nothing.
    if (!move && staging.transition.moves.some(({ takes }) => takes?.[0] === field)) return;
    if (!move) {
      const value = storedValue(before, field);
      const from = `${tableOf(before, resource)} t where ${holdsValue(field, value)}`;
      const rows = await staging.count(from);
      keep({ ...subject, kind: 'field', rows }, `${idText()}, ${value}, null`, from);
    } else if (overwritten > 0) {
      const from = `${staging.tableOf(move)} where fate in ('mapped', 'lost')`;
      keep({ ...subject, kind: 'values', rows: overwritten }, 'id, before, after', from);
    }
  }

  /** A field that is left out of a restored resource stays restorable on its own. */
  async function keepLeftOut({ resource, removalId }: Revival, next: Resource): Promise<void> {
    for (const field of storedFields(resource)) {
      if (next.fields.some(({ uid }) => uid === field.uid)) continue;
      const value = `value -> ${literal(field.uid)}`;
      const from = `snapline.removed_values where removal_id = ${literal(removalId)} and ${holdsValue(field, value)}`;
      const rows = await staging.count(from);
      keep(
        { kind: 'field', resource, field, rows, lastId: null },
        `record_id, ${value}, null`,
        from,
      );
    }
  }

  for (const { old, next } of pairs) {
    if (!old && next && proposal.revival) await keepLeftOut(proposal.revival, next);
    if (!old) continue;
    if (!next) await keepResource(old);
    if (isOpaque(staging.transition.adapters, old)) continue;
    for (const field of next ? storedFields(old) : []) await keepField(old, field);
  }
  return removals;
}
