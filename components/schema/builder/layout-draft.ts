import { fieldTypeOf } from '@/lib/core/schema/fields';
import {
  type FormLayout,
  type LayoutCondition,
  renameInLayout,
  takesValues,
} from '@/lib/core/schema/form-layout';
import type { FieldDraft, ResourceDraft } from './draft';

/** Values are typed as text. One that the field cannot read stays text, for the checks to name. */
function withTypedValues(condition: LayoutCondition, source?: FieldDraft): LayoutCondition {
  const { values = [], ...rest } = condition;
  if (!source || !takesValues(condition.operator)) return rest;
  const typed = values.map((given) => {
    const isKnown = source.enumValues.includes(String(given));
    const renamed = isKnown ? undefined : source.enumRenames?.find(({ from }) => from === given);
    const value = renamed?.to ?? given;
    const parsed = fieldTypeOf(source).parseText?.(String(value), { type: source.type });
    return typeof parsed === 'number' || typeof parsed === 'boolean' ? parsed : String(value);
  });
  return { ...rest, values: typed };
}

export function toLayout({ layout, fields }: ResourceDraft): FormLayout | undefined {
  const find = (uid: string): FieldDraft | undefined =>
    fields.find((field) => field.uid === uid && !field.rollup);
  const sections = layout?.sections?.map((section) => ({
    ...section,
    tab: section.tab?.trim() || undefined,
  }));
  const conditions = layout?.conditions?.map((each) => withTypedValues(each, find(each.when)));
  return renameInLayout({ sections, conditions }, (uid) => find(uid)?.name.trim() || null);
}
