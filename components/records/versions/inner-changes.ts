import { diffArrays } from 'diff';
import { type Json, own, sameJson } from '@/lib/core/json/value';
import type { Field, Structure } from '@/lib/core/schema/model';
import { type Item, itemsOf } from '@/lib/core/schema/structure/walk';
import { kindLabel } from '../../fields/structure/labels';

export interface ItemChange {
  /** Such as `Hero 2`. Empty for a single object. */
  label: string;
  fate: 'added' | 'removed' | 'moved' | 'changed';
  members: { field: Field; before: Json; after: Json }[];
}

/** Blocks are the same when their keys are. Other items pair up by value, and then in order. */
function pairUp({ tagged }: Structure, olds: Item[], news: Item[]): Map<Item, Item> {
  const identity = ({ members }: Item): string => JSON.stringify(tagged ? members._key : members);
  const unclaimed = new Map(olds.map((old) => [old, identity(old)]));
  const pairs = new Map<Item, Item>();
  const claim = (item: Item, fits: (identity: string) => boolean): void => {
    for (const [old, its] of unclaimed) {
      if (old.kind !== item.kind || !fits(its)) continue;
      pairs.set(item, old);
      unclaimed.delete(old);
      return;
    }
  };
  for (const item of news) {
    const wanted = identity(item);
    claim(item, (its) => its === wanted);
  }
  for (const item of tagged ? [] : news) if (!pairs.has(item)) claim(item, () => true);
  return pairs;
}

/** What happened to each object of a value. Those that stayed as they were are left out. */
export function innerChanges(structure: Structure, before: Json, after: Json): ItemChange[] {
  const [olds, news] = [itemsOf(structure, before), itemsOf(structure, after)];
  const pairs = pairUp(structure, olds, news);
  const kept = new Set(pairs.values());
  const order = diffArrays(
    olds.filter((old) => kept.has(old)),
    news.flatMap((item) => pairs.get(item) ?? []),
  );
  const moved = new Set(order.flatMap(({ added, value }) => (added ? value : [])));

  const change = (fate: ItemChange['fate'], item: Item, old?: Item, now?: Item): ItemChange => ({
    label: item.position === '' ? '' : `${kindLabel(item.kind)} ${item.position + 1}`,
    fate,
    members: item.kind.fields
      .map((field) => ({
        field,
        before: own(old?.members ?? {}, field.name) ?? null,
        after: own(now?.members ?? {}, field.name) ?? null,
      }))
      .filter((member) => !sameJson(member.before, member.after)),
  });
  return [
    ...olds.filter((old) => !kept.has(old)).map((old) => change('removed', old, old)),
    ...news.map((item) => {
      const old = pairs.get(item);
      return change(!old ? 'added' : moved.has(old) ? 'moved' : 'changed', item, old, item);
    }),
  ].filter(({ fate, members }) => fate !== 'changed' || members.length > 0);
}
