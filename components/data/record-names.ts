import { isPlainObject, type Json, own } from '@/lib/core/json/value';
import { displayFieldOf } from '@/lib/core/schema/display';
import {
  fillTemplate,
  pathsIn,
  resolvePath,
  type TemplatePath,
} from '@/lib/core/schema/display-template';
import type { Relation, Resource, Row } from '@/lib/core/schema/model';
import { valueText } from './value-text';

const isReachable = ({ target }: Relation): boolean => target.definition.exposeApi !== false;

function namesOf({ relations, field }: TemplatePath): string[] {
  return [...relations.map(({ name }) => name), field.name];
}

/** What a template needs of a record, as `fields` takes it. A dotted name populates its relation. */
export function templateFields(resource: Resource, template: string | undefined): string[] {
  return pathsIn(resource, template)
    .filter(({ relations }) => relations.every(isReachable))
    .map((path) => namesOf(path).join('.'));
}

/** What the row does not hold is left out, so this shows only what its reader was sent. */
export function templateText(resource: Resource, template: string | undefined, row: Row): string {
  return fillTemplate(template ?? '', (text) => {
    const path = resolvePath(resource, text);
    if (!path) return '';
    const value = namesOf(path).reduce<Json>(
      (holder, name) => (isPlainObject(holder) ? (own(holder, name) ?? null) : null),
      row,
    );
    return valueText(value, path.field.options);
  });
}

/** The second line: the definition's, or else the first relation and the next text. */
export function subtitleTemplate(resource: Resource): string {
  const { displaySubtitle, displayTemplate } = resource.definition;
  if (displaySubtitle) return displaySubtitle;
  const named = pathsIn(resource, displayTemplate).map(
    ({ relations, field }) => relations[0]?.field ?? field,
  );
  const others = resource.fields.filter(
    (field) =>
      !field.system &&
      !field.translates &&
      !named.includes(field) &&
      field !== displayFieldOf(resource),
  );
  const related = others.find(({ relation, storage }) => relation && storage === 'column');
  const text = others.find(({ relation, type }) => !relation && type.namesRecord);
  return [related, text].flatMap((field) => (field ? `{${field.name}}` : [])).join(' · ');
}
