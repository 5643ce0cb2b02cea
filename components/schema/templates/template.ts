import type { LucideIcon } from 'lucide-react';
import type {
  DefinitionInput,
  FieldInput,
  Locale,
  RelationOptions,
} from '@/lib/core/schema/definition';
import { fieldTypes } from '@/lib/core/schema/fields';
import type { Row } from '@/lib/core/schema/model';
import type { DashboardInput, SharedViewInput } from '@/lib/core/views/shapes';

export interface TemplateResource {
  definition: DefinitionInput;
  records: Row[];
  /** One with an id changes that record, and any other is new. */
  drafts?: Row[];
}

export interface Template {
  title: string;
  text: string;
  icon: LucideIcon;
  /** The resource to show first. */
  opens: string;
  /** For a project that has no languages yet. Any other keeps its own. */
  locales?: Locale[];
  /** Each comes after those that it refers to. `origin` is where the console is served. */
  resources(origin: string): TemplateResource[];
  views?: SharedViewInput[];
  dashboard?: DashboardInput;
}

export function field(
  name: string,
  displayName: string,
  type: FieldInput['type'],
  more: Partial<FieldInput> = {},
): FieldInput {
  const { compare, unbounded, freeText: searchable } = fieldTypes[type];
  const sortable = (compare && !unbounded) || undefined;
  return { name, displayName, type, sortable, searchable, ...more };
}

export function choice(name: string, displayName: string, enumValues: string[]): FieldInput {
  return field(name, displayName, 'enum', {
    enumValues,
    required: true,
    defaultValue: enumValues[0],
  });
}

export function link(
  name: string,
  displayName: string,
  resource: string,
  options: Partial<RelationOptions> = {},
): FieldInput {
  return field(name, displayName, 'relation', {
    relations: { resource, type: 'many-to-one', ...options },
  });
}

export const email = field('email', 'Email', 'string', {
  unique: true,
  contentType: 'email',
  validations: [{ rule: 'email' }],
});

/** A resource whose sample records are 1, 2, 3, so that others can refer to them. */
export function sampled(definition: DefinitionInput, records: Row[]): TemplateResource {
  return {
    definition: { idType: 'integer', ...definition },
    records: records.map((record, position) => ({ id: position + 1, ...record })),
  };
}

/** Sample dates lie around the day on which the template is used. */
export function dateIn(days: number): string {
  return new Date(Date.now() + days * 86_400_000).toISOString().slice(0, 10);
}
