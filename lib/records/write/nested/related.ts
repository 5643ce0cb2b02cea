import { quote, SnaplineError } from '../../../core/errors';
import { isPlainObject, own, sameJson } from '../../../core/json/value';
import { and, equals, everything, type Filter, nothing, oneOf } from '../../../core/query/filter';
import { crossing } from '../../../core/query/view';
import {
  idOf,
  joinedFields,
  type Key,
  keysIn,
  type Relation,
  type Row,
} from '../../../core/schema/model';
import type { Members } from '../../code';
import type { Context } from '../../context';
import { parseId, validIds } from '../../lookup';
import { findAndLock } from '../../transaction/state';
import { keyField } from '../links';
import { extrasOf, type Write } from '../pending';
import { withoutRepeats } from '../rounds';
import type { Step } from '../steps';
import { type Place, refusalAt, writeNested } from './paths';
import type { RelationWrite } from './relation-write';

/** The records that the caller could populate through this relation of `parent`. */
async function visibleThrough(
  { policy, adapter }: Context,
  relation: Relation,
  parent: Row,
): Promise<Filter> {
  const { source, target } = relation;
  const { viewer } = await policy.about([source, target]);
  const view = viewer(source);
  const across = view && crossing(viewer, view, relation);
  if (!across || parent.id === undefined) return nothing;
  if (across.source === everything) return across.target;
  const isShown = await adapter.count(
    source,
    and(equals(source.id, idOf(parent)), across.source),
    [],
  );
  return isShown ? across.target : nothing;
}

/**
 * The related records of `parent` that the caller may read, among `ids` or else all. They are locked
 * first, so that none moves to another parent between the look and the write.
 */
export async function lockRelated(
  context: Context,
  relation: Relation,
  parent: Row,
  ids: unknown[] | undefined,
): Promise<Row[]> {
  const { target } = relation;
  const visible = await visibleThrough(context, relation, parent);
  const parents = keysIn(parent[joinedFields(relation).source.name]);
  const valid = ids && validIds(target, ids);
  const fields = [...new Set([target.id, keyField(relation)])];
  const among = async (where = visible): Promise<Row[]> => {
    if (parents.length === 0 || where === nothing) return [];
    const found = await context.adapter.findRelated(relation, parents, { where, fields }, Infinity);
    return found.map(({ row }) => row);
  };
  const where = and(visible, oneOf(target.id, valid ?? (await among()).map(idOf)));
  if (where !== nothing)
    await findAndLock(context, target, { where, fields: [target.id], lock: 'update' });
  return among(where);
}

interface Named extends Place {
  id: unknown;
}

/** Gives each item its related record. One that is hidden looks like one that is not related. */
export async function requireRelated<Item extends Named>(
  context: Context,
  write: Write,
  relation: Relation,
  parent: Row,
  items: Item[],
): Promise<(Item & { id: Key; row: Row })[]> {
  if (items.length === 0) return [];
  const ids = items.map(({ id }) => id);
  const rows = await lockRelated(
    context,
    relation,
    parent,
    ids.includes(undefined) ? undefined : ids,
  );
  const byId = new Map<unknown, Row>(rows.map((row) => [idOf(row), row]));
  return items.map((item) => {
    const checked = relation.target.id.check(item.id);
    const row =
      item.id === undefined ? rows[0] : checked.problems ? undefined : byId.get(checked.value);
    if (row) return { ...item, id: idOf(row), row };
    const which = item.id === undefined ? '' : ` with the id ${quote(item.id)}`;
    const message = `This record of ${relation.source.name} has no record${which} in ${relation.name}.`;
    throw refusalAt(write, item, new SnaplineError('RECORD_NOT_FOUND', message));
  });
}

/** The change to a child that links it to `key`, or unlinks it. */
function linkChange({ link }: Relation, key: unknown, isLinked: boolean): Members {
  if (link.field.storage === 'column') return { [link.field.name]: isLinked ? key : null };
  return { [link.field.name]: { [isLinked ? '$add' : '$remove']: [key] } };
}

/** A child's body, with the parent that it stands under in place of any that it names. */
function underParent(
  write: Write,
  { link }: Relation,
  key: unknown,
  item: Place & { body: Members },
): Members {
  const body = { ...item.body };
  if (link.field.storage !== 'column') {
    const listed = own(body, link.field.name) ?? [];
    return { ...body, [link.field.name]: Array.isArray(listed) ? [...listed, key] : listed };
  }
  for (const name of new Set([link.field.name, link.field.relation?.name ?? ''])) {
    const named = own(body, name) ?? key;
    if (!sameJson(isPlainObject(named) ? own(named, link.key.name) : named, key)) {
      const message = `${name} was ignored: a nested record belongs to the record that it stands under.`;
      extrasOf(write, item.parent).warnings.push({ field: `${item.path}.${name}`, message });
    }
    Reflect.deleteProperty(body, name);
  }
  return { ...body, [link.field.name]: key };
}

/** One parent's part in the writes to one relation. */
interface Part {
  parent: number;
  row: Row;
  key: unknown;
  asked: RelationWrite;
}

/** Each kind of write is one call for all the parents. What leaves goes first, to free unique values. */
async function writeRelation(
  context: Context,
  write: Write,
  relation: Relation,
  parts: Part[],
): Promise<void> {
  const { operations } = context;
  const { target, forward } = relation;
  const update = async (items: (Place & { id: Key; body: Members })[]): Promise<void> => {
    for (const some of withoutRepeats(items, ({ id }) => id)) {
      await writeNested(context, write, some, (nesting) =>
        operations.update(context, target, some, { nesting, answer: false }),
      );
    }
  };
  const each = async <Item>(collect: (part: Part) => Promise<Item[]>): Promise<Item[]> => {
    const items: Item[] = [];
    for (const part of parts) items.push(...(await collect(part)));
    return items;
  };
  const owned = <Item>({ parent }: Part, items: Item[]): (Item & { parent: number })[] =>
    items.map((item) => ({ ...item, parent }));

  const leaving = await each(async (part) => {
    const items = owned(part, part.asked.delete);
    // Those of a forward relation were looked up before their links went.
    if (forward) return items.map((item) => ({ ...item, id: parseId(target, String(item.id)) }));
    return requireRelated(context, write, relation, part.row, items);
  });
  const distinct = [...new Map(leaving.map((item) => [item.id, item])).values()];
  await writeNested(context, write, distinct, async () => {
    await operations.delete(context, target, distinct);
    return [];
  });

  const relinked = (
    isLinked: boolean,
  ): ReturnType<typeof each<Place & { id: Key; body: Members }>> =>
    each(async ({ parent, row, key, asked }) => {
      const ids = forward ? [] : [...new Set(isLinked ? asked.add : asked.remove)];
      if (ids.length === 0) return [];
      const related = new Set((await lockRelated(context, relation, row, ids)).map(idOf));
      const mayBeHidden = !isLinked && related.size < ids.length;
      if (mayBeHidden && (await visibleThrough(context, relation, row)) !== everything) {
        const message = `$remove reached only the records of ${asked.name} that you may read.`;
        extrasOf(write, parent).warnings.push({ field: asked.name, message });
      }
      return ids
        .filter((id) => related.has(id) !== isLinked)
        .map((id) => ({ parent, path: asked.name, id, body: linkChange(relation, key, isLinked) }));
    });
  await update(await relinked(false));
  await update(await relinked(true));

  await update(
    await each((part) =>
      requireRelated(context, write, relation, part.row, owned(part, part.asked.update)),
    ),
  );

  const created = await each(async (part) =>
    owned(part, forward ? [] : part.asked.create).map((item) => ({
      ...item,
      body: underParent(write, relation, part.key, item),
    })),
  );
  await writeNested(context, write, created, (nesting) =>
    operations.create(
      context,
      target,
      created.map(({ body }) => body),
      { nesting, answer: false },
    ),
  );
}

/** The nested writes that need their parent to be stored first. */
export const writeRelated: Step<Write> = {
  isNeeded: (_, write) => write.extras.some(({ related }) => related.length > 0),
  async run(context, write) {
    const byRelation = new Map<Relation, Part[]>();
    for (const [parent, { next }] of write.records.entries()) {
      for (const asked of extrasOf(write, parent).related) {
        const { relation, name } = asked;
        const key = next.row[relation.link.key.name] ?? null;
        if (key === null && !relation.forward && asked.add.length + asked.create.length > 0) {
          const message = `Records refer to this one by ${relation.link.key.name}, which is empty.`;
          throw refusalAt(
            write,
            { parent, path: name },
            new SnaplineError('VALIDATION_FAILED', message),
          );
        }
        const parts = byRelation.get(relation) ?? [];
        parts.push({ parent, row: next.row, key, asked });
        byRelation.set(relation, parts);
      }
    }
    for (const [relation, parts] of byRelation)
      await writeRelation(context, write, relation, parts);
  },
};
