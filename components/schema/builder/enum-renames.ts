import type { Resolution } from '@/lib/core/schema/diff';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { pathOf } from '@/lib/core/schema/structure/layout';
import type { FieldDraft, ValueDraft } from './draft';

/** A value keeps its place, label and colour, and remembers what it was called at first. */
export function renamedValue(part: ValueDraft, from: string, to: string): Partial<ValueDraft> {
  const renames = part.enumRenames ?? [];
  const original = renames.find((each) => each.to === from)?.from ?? from;
  const others = renames.filter((each) => each.to !== from);
  // A value that was added under a name which another had given up has no records to move.
  const isNew = others.some((each) => each.from === original);
  return {
    enumValues: part.enumValues.map((value) => (value === from ? to : value)),
    enumOptions: part.enumOptions?.map((each) =>
      each.value === from ? { ...each, value: to } : each,
    ),
    enumRenames: isNew || original === to ? others : [...others, { from: original, to }],
  };
}

const innermost = (value: ValueDraft): ValueDraft =>
  fieldTypeOf(value).list && value.items ? innermost(value.items) : value;

/** What moves the stored records to the new names of their values. */
export function enumResolutions(
  fields: FieldDraft[] = [],
  stored: FieldDraft[] = [],
  above = '',
): Resolution[] {
  return fields.flatMap((field) => {
    const was = stored.find(({ uid }) => uid === field.uid);
    if (!was) return [];
    const path = pathOf(above, field.name.trim());
    const now = innermost(field);
    const renames = (fieldTypeOf(now).enumerated && now.enumRenames) || [];
    return [
      ...renames
        .filter(
          ({ from, to }) => innermost(was).enumValues.includes(from) && now.enumValues.includes(to),
        )
        .map((rename): Resolution => ({ field: path, action: 'map', ...rename })),
      ...enumResolutions(field.fields, was.fields, path),
      ...(field.kinds ?? []).flatMap((kind) => {
        const before = was.kinds?.find(({ uid }) => uid === kind.uid);
        return enumResolutions(kind.fields, before?.fields, pathOf(path, kind.name.trim()));
      }),
    ];
  });
}
