import type { LayoutSection } from '@/lib/core/schema/form-layout';
import type { Field, Resource } from '@/lib/core/schema/model';

export interface FormSection extends Omit<LayoutSection, 'rows'> {
  /** Stays the same while other sections come and go. */
  key: number;
  rows: Field[][];
}

export interface FormTab {
  name: string;
  sections: FormSection[];
}

export interface Arrangement {
  above: FormSection[];
  tabs: FormTab[];
  below: FormSection[];
}

/** Places every one of `fields`. Those that the layout omits come last, outside any tab. */
export function arrange({ definition }: Resource, fields: Field[]): Arrangement {
  const given = definition.layout?.sections ?? [];
  const byName = new Map(fields.map((field) => [field.name, field]));
  const placed = new Set(given.flatMap(({ rows }) => rows.flat()));
  const omitted = fields.filter(({ name }) => !placed.has(name));
  const rest: LayoutSection = { rows: omitted.map(({ name }) => [name]) };
  const sections = [...given, rest].flatMap((section, key) => {
    const rows = section.rows
      .map((row) => row.flatMap((name) => byName.get(name) ?? []))
      .filter((row) => row.length > 0);
    return rows.length > 0 ? { ...section, key, rows } : [];
  });
  const firstTab = given.findIndex(({ tab }) => tab !== undefined);
  const loose = sections.filter(({ tab }) => tab === undefined);
  const names = [...new Set(sections.flatMap(({ tab }) => tab ?? []))];
  return {
    above: loose.filter(({ key }) => key < firstTab),
    tabs: names.map((name) => ({ name, sections: sections.filter(({ tab }) => tab === name) })),
    below: loose.filter(({ key }) => key > firstTab),
  };
}
