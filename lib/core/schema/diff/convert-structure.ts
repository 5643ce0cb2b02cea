import { isPlainObject, type Json, own, sameJson } from '../../json/value';
import { fieldTypeOf } from '../fields';
import { Problem, wrongType } from '../problem';
import { pathOf } from '../structure/layout';
import type { KindShape, MemberShape, Shape } from './shape';

type Convert = (value: Json, from: Shape, to: Shape) => Json | Problem;
type Members = Record<string, Json>;

const anyJson: Shape = { type: 'json' };

function convertMember(
  value: Json,
  from: Shape,
  to: MemberShape,
  convert: Convert,
): Json | Problem {
  const mapped = to.map?.find((each) => sameJson(each.from, value));
  if (mapped) return convert(mapped.to, anyJson, to);
  const isCut = to.first && Array.isArray(value) && !fieldTypeOf(to).list;
  const converted = convert(isCut ? value.slice(0, 1) : value, from, to);
  return converted instanceof Problem && to.replacement !== undefined ? to.replacement : converted;
}

/** Within one kind a field is known by its uid. From another kind, or from JSON, its name will do. */
function convertMembers(
  item: Members,
  from: KindShape | undefined,
  to: KindShape,
  convert: Convert,
): Members | Problem {
  const members: Members = {};
  for (const field of to.fields) {
    const named =
      from?.uid === to.uid ? [] : from?.fields.filter(({ name }) => name === field.name);
    const old = from?.fields.find(({ uid }) => uid === field.uid) ?? named?.[0];
    const value = from && !old ? undefined : own(item, old?.name ?? field.name);
    if (value === undefined) continue;
    const converted = convertMember(value, old ?? anyJson, field, convert);
    if (converted instanceof Problem) return converted.within(field.name);
    members[field.name] = converted;
  }
  return members;
}

function kindIn({ kinds = [] }: Shape, item: Members): KindShape | undefined {
  return kinds.find(({ name }) => name === '' || name === item._type);
}

export function toObject(value: Json, from: Shape, to: Shape, convert: Convert): Json | Problem {
  const [kind] = to.kinds ?? [];
  if (!isPlainObject(value) || !kind) return wrongType('an object');
  return convertMembers(value, kindIn(from, value), kind, convert);
}

/** Items of a kind that was removed are left out. A key that is made here is the same every time. */
export function toBlocks(items: Json[], from: Shape, to: Shape, convert: Convert): Json | Problem {
  const { kinds = [] } = to;
  const keys = new Set(items.map((item) => (isPlainObject(item) ? item._key : null)));
  const blocks: Json[] = [];
  for (const [position, item] of items.entries()) {
    if (!isPlainObject(item)) return wrongType('an object').within(pathOf(position));
    const old = kindIn(from.items ?? from, item);
    const type = item._type ?? (kinds.length === 1 ? kinds[0]?.name : undefined);
    const kind = kinds.find(({ uid, name }) => (old?.name ? uid === old.uid : name === type));
    if (!kind && old?.name) continue;
    if (!kind) {
      const message = `must be one of: ${kinds.map(({ name }) => name).join(', ')}`;
      return new Problem('enum', message).within(pathOf(position, '_type'));
    }
    const members = convertMembers(item, old, kind, convert);
    if (members instanceof Problem) return members.within(pathOf(position));
    let spare = `item${position + 1}`;
    while (keys.has(spare)) spare += '_';
    blocks.push({ _type: kind.name, _key: item._key ?? spare, ...members });
  }
  return blocks;
}

/** Whether `whole` has all that `part` has. It may have more members, and null is no value. */
export function covers(whole: unknown, part: unknown): boolean {
  if (part === null) return true;
  if (Array.isArray(part) && Array.isArray(whole)) {
    return part.length === whole.length && part.every((item, at) => covers(whole[at], item));
  }
  if (!isPlainObject(part) || !isPlainObject(whole)) return sameJson(whole, part);
  return Object.entries(part).every(([name, member]) => covers(own(whole, name), member));
}
