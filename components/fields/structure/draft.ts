import { isPlainObject, type Json, own, sameJson } from '@/lib/core/json/value';
import type { FieldTypeName } from '@/lib/core/schema/definition';
import type { Field, Kind, Structure } from '@/lib/core/schema/model';
import { newUid } from '@/lib/core/schema/names';
import { Problem } from '@/lib/core/schema/problem';
import { pathOf } from '@/lib/core/schema/structure/layout';
import { itemsOf } from '@/lib/core/schema/structure/walk';
import { type FieldControls, type Shape, shapeOf } from '../base/controls';

/** Inner fields can be of any type, so the index passes in its way to find their controls. */
export type LookUp = (type: FieldTypeName) => FieldControls;

/** One object in a form. A field that nobody edits goes back exactly as it came. */
export type ItemDraft = {
  key: string;
  /** The uid of its kind. */
  kind: string;
  /** By field uid. */
  stored: Record<string, Json>;
  /** By `slotOf`. */
  edits: Record<string, Json>;
};

/** Follows a field through a rename, but not into a type whose drafts have another form. */
function slotOf({ uid, definition, storage }: Field): string {
  return [uid, definition.type, definition.items?.type, storage].join(':');
}

export function itemsIn(draft: Json): ItemDraft[] {
  // Only `toItems` and the editors make these drafts.
  return (Array.isArray(draft) ? draft.filter(isPlainObject) : []) as ItemDraft[];
}

export function kindFor({ kinds }: Structure, item: ItemDraft): Kind | undefined {
  return kinds.find(({ uid }) => uid === item.kind);
}

export function newItem({ uid }: Kind): ItemDraft {
  return { key: newUid(), kind: uid, stored: {}, edits: {} };
}

export function storedValue({ stored }: ItemDraft, field: Field): Json {
  const value = own(stored, field.uid);
  return value === undefined ? (field.definition.defaultValue ?? null) : value;
}

function startingDraft(item: ItemDraft, field: Field, lookUp: LookUp): Json {
  return lookUp(field.definition.type).toDraft(storedValue(item, field), shapeOf(field));
}

export function memberDraft(item: ItemDraft, field: Field, lookUp: LookUp): Json {
  const edited = own(item.edits, slotOf(field));
  return edited === undefined ? startingDraft(item, field, lookUp) : edited;
}

export function withMember(item: ItemDraft, field: Field, draft: Json, lookUp: LookUp): ItemDraft {
  const { [slotOf(field)]: earlier, ...others } = item.edits;
  const isAsBefore = sameJson(draft, startingDraft(item, field, lookUp));
  return { ...item, edits: isAsBefore ? others : { ...others, [slotOf(field)]: draft } };
}

/** The value, or the `Problem` with its draft. */
export function memberValue(item: ItemDraft, field: Field, lookUp: LookUp): unknown {
  const edited = own(item.edits, slotOf(field));
  if (edited === undefined) return storedValue(item, field);
  return lookUp(field.definition.type).fromDraft(edited, shapeOf(field));
}

/** A single object is drafted as a list of one. */
export function toItems(value: Json, { structure }: Shape): Json {
  if (value === null || !structure) return null;
  return itemsOf(structure, value).map(({ kind, members, position }): ItemDraft => ({
    key: typeof members._key === 'string' ? members._key : `item${position}`,
    kind: kind.uid,
    stored: Object.fromEntries(
      kind.fields.flatMap(({ uid, name }) =>
        Object.hasOwn(members, name) ? [[uid, members[name] ?? null]] : [],
      ),
    ),
    edits: {},
  }));
}

export function fromItems(draft: Json, { structure }: Shape, lookUp: LookUp): unknown {
  if (draft === null || !structure) return null;
  const values: Record<string, unknown>[] = [];
  for (const [position, item] of itemsIn(draft).entries()) {
    const kind = kindFor(structure, item);
    if (!kind) continue;
    const members: Record<string, unknown> = structure.tagged
      ? { _type: kind.name, _key: item.key }
      : {};
    for (const field of kind.fields) {
      const value = memberValue(item, field, lookUp);
      if (value instanceof Problem) {
        return value.within(pathOf(structure.list ? position : '', field.name));
      }
      members[field.name] = value;
    }
    values.push(members);
  }
  return structure.list ? values : (values[0] ?? null);
}
