import type { Json } from '../../json/value';
import type { Definition, FieldDefinition } from '../definition';
import { sameName } from '../names';
import { fallbacksOf, translationUid } from './translations';

/** How one localized field's values trade places when the default language changes. All are uids. */
export interface Handover {
  field: FieldDefinition;
  /** The old fields that give the field its new value: the first of them that has one. */
  from: string[];
  /** The translation that takes its old value, unless that language is removed. */
  to: string | null;
}

export function handoversOf(before: Definition, after: Definition): Handover[] {
  const [olds = [], news = []] = [before.locales, after.locales];
  const [was, now] = [olds[0]?.code, news[0]?.code];
  if (was === undefined || now === undefined || sameName(was, now)) return [];
  const known = olds.find(({ code }) => sameName(code, now));
  const chain = known ? fallbacksOf(olds, known.code) : [was];
  const stays = news.some(({ code }) => sameName(code, was));
  return after.fields
    .filter(
      ({ uid, localized }) =>
        localized && before.fields.some((old) => old.uid === uid && old.localized),
    )
    .map((field) => {
      const { uid, required } = field;
      const codes = [...new Set(required ? [...chain, was] : chain)];
      const from = codes.map((code) => (code === was ? uid : translationUid(uid, code)));
      return { field, from, to: stays ? translationUid(uid, was) : null };
    });
}

/** Does the same to values that are kept by uid. Unless they are a `whole` record, nothing falls back. */
export function handOver(
  handovers: Handover[],
  values: Record<string, Json | undefined>,
  whole: boolean,
): void {
  for (const { field, from, to } of handovers) {
    const [own = field.uid] = from;
    const old = values[field.uid];
    const shown = from.map((uid) => values[uid]).find((value) => (value ?? null) !== null);
    const next = whole ? (shown ?? values[own]) : values[own];
    for (const [uid, value] of [[own], [to, old], [field.uid, next]] as const) {
      if (uid === null) continue;
      if (value === undefined) Reflect.deleteProperty(values, uid);
      else values[uid] = value;
    }
  }
}
