import type { Report } from './check/report';
import { displayFieldOf } from './display';
import type { Field, Relation, Resource } from './model';

/** The options that name a record by its values, as in `{first_name} {last_name}`. */
export const templateOptions = ['displayTemplate', 'displaySubtitle'] as const;

const placeholder = /\{([^{}]*)\}/g;
const mostRelations = 2;

/** Where a placeholder leads. */
export interface TemplatePath {
  relations: Relation[];
  field: Field;
}

export function placeholdersIn(template = ''): string[] {
  return [...template.matchAll(placeholder)].map(([, path = '']) => path.trim());
}

const brackets = /[(["“]\s*#?\0\s*[)\]"”]/g;
const separatorAtEnd = /[\s,;:·•/|#–—-]+$/;
const separatorAtStart = /^[\s,;:·•/|–—-]+/;

/**
 * A placeholder without a value takes its brackets and its separator with it. The result is empty
 * if none has a value.
 */
export function fillTemplate(template: string, valueOf: (path: string) => string): string {
  const values: string[] = [];
  // A stored template holds no NUL, so that can mark a gap. Values go in last, and are never tidied.
  const marked = template.replace(placeholder, (_, path: string) => {
    const value = valueOf(path.trim());
    return value === '' ? '\0' : `{${values.push(value) - 1}}`;
  });
  if (values.length === 0) return '';
  const tidy = marked
    .replace(brackets, '\0')
    .split('\0')
    .reduce((before, after) => {
      const kept = before.replace(separatorAtEnd, '');
      return kept === '' ? after.replace(separatorAtStart, '') : kept + after;
    });
  return tidy.trim().replace(placeholder, (_, position: string) => values[Number(position)] ?? '');
}

/** A path that ends at a relation stands for its target's display field. */
export function resolvePath(resource: Resource, path: string): TemplatePath | null {
  const relations: Relation[] = [];
  const names = path.split('.');
  let owner = resource;
  for (const [position, name] of names.entries()) {
    const field = owner.fieldsByName.get(name);
    const relation = owner.relations.get(name) ?? field?.relation;
    if (!relation) {
      const isPlain = field && !field.type.structured && !field.type.list;
      return isPlain && position === names.length - 1 ? { relations, field } : null;
    }
    if (relation.many || relations.push(relation) > mostRelations) return null;
    owner = relation.target;
  }
  return { relations, field: displayFieldOf(owner) };
}

export function pathsIn(resource: Resource, template: string | undefined): TemplatePath[] {
  return placeholdersIn(template).flatMap((path) => resolvePath(resource, path) ?? []);
}

/** The template without the placeholders that `keeps` refuses. Undefined if that is all of them. */
export function narrowTemplate(
  resource: Resource,
  template: string | undefined,
  keeps: (path: TemplatePath) => boolean,
): string | undefined {
  const narrowed = fillTemplate(template ?? '', (text) => {
    const path = resolvePath(resource, text);
    return path && keeps(path) ? `{${text}}` : '';
  });
  return narrowed || undefined;
}

export function checkTemplates(resource: Resource, report: Report): void {
  for (const option of templateOptions) {
    const template = resource.definition[option];
    if (template === undefined) continue;
    const paths = placeholdersIn(template);
    const stray = paths.find((path) => !resolvePath(resource, path));
    if (paths.length === 0 || /[{}]/.test(template.replace(placeholder, ''))) {
      report(option, `${option} must name fields in pairs of braces, as in {name}`);
    } else if (stray !== undefined) {
      report(
        option,
        `{${stray}} in ${option} must name a field that holds one value, of ${resource.name} or through at most ${mostRelations} relations to one record`,
      );
    }
  }
}
