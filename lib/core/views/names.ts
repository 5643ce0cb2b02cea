import {
  type Field,
  type Relation,
  type Resource,
  type Schema,
  shownField,
  shownFields,
} from '../schema/model';
import { mapConditions, type Selection } from './shapes';

/**
 * Views are stored with `@uid` in place of each name. So they follow renames, never mistake a new
 * field for a removed one of its name, and work again when that one is restored.
 */

interface Step {
  part: string;
  field: Field | null;
  relation: Relation | null;
}

type Translate = (owner: Resource, part: string, isLast: boolean) => Step | undefined;

export const isUid = (text: string): boolean => /(^-?|\.)@/.test(text);

function uidOf({ field, link }: Relation): string {
  return field ? `@${field.uid}` : `@${link.owner.uid}/${link.field.uid}`;
}

const toUid: Translate = (owner, name) => {
  const relation = owner.relations.get(name) ?? null;
  const field = shownField(owner, name) ?? relation?.field;
  if (field) return { part: `@${field.uid}`, field, relation: field.relation };
  return relation ? { part: uidOf(relation), field: null, relation } : undefined;
};

const toName: Translate = (owner, uid, isLast) => {
  const field = shownFields(owner).find((each) => `@${each.uid}` === uid);
  if (field) {
    const { name, relation } = field;
    return { part: relation && !isLast ? relation.name : name, field, relation };
  }
  const relation = [...owner.relations.values()].find((each) => uidOf(each) === uid);
  return relation && { part: relation.name, field: null, relation };
};

/** What follows the last field, such as `month` or `_count`, is no name of the schema's and stays. */
function walk(start: Resource, path: string, translate: Translate): Omit<Step, 'relation'> {
  const parts = path.split('.');
  let owner: Resource | undefined = start;
  let field: Field | null = null;
  for (const [position, part] of parts.entries()) {
    const step: Step | undefined = owner && translate(owner, part, position === parts.length - 1);
    field = step?.field ?? null;
    if (!step) break;
    parts[position] = step.part;
    owner = step.relation?.target;
  }
  return { part: parts.join('.'), field };
}

/** The field at the very end of a path of names. */
export function fieldAt(resource: Resource, path: string): Field | null {
  return walk(resource, path, toUid).field;
}

export function fieldAtUids(resource: Resource, path: string): Field | null {
  return walk(resource, path, toName).field;
}

export function mapPaths<Given extends Selection>(
  given: Given,
  change: (path: string) => string,
): Given {
  const { filter, sort, fields, groupBy, dateField } = given;
  const { sum, cover, measure, totals } = {
    totals: undefined,
    sum: undefined,
    cover: undefined,
    measure: undefined,
    ...given,
  };
  return {
    ...given,
    ...(filter && {
      filter: mapConditions(filter, (each) => ({ ...each, path: change(each.path) })),
    }),
    ...(sort && { sort: sort.map((term) => term.replace(/[^-].*/s, change)) }),
    ...(fields && { fields: fields.map(change) }),
    ...(groupBy && { groupBy: change(groupBy) }),
    ...(dateField && { dateField: change(dateField) }),
    ...(sum && { sum: change(sum) }),
    ...(cover && { cover: change(cover) }),
    ...(totals && { totals: totals.map((each) => ({ ...each, path: change(each.path) })) }),
    ...(measure && { measure: { ...measure, path: change(measure.path) } }),
  };
}

export function withUids<Given extends Selection>(schema: Schema, given: Given): Given {
  const resource = schema.find(given.resource);
  if (!resource) return given;
  const stored = mapPaths(given, (path) => walk(resource, path, toUid).part);
  return { ...stored, resource: `@${resource.uid}` };
}

export function storedResource(schema: Schema, { resource }: Selection): Resource | undefined {
  return schema.byUid(resource.slice(1));
}

/** What has been removed keeps its uid. */
export function withNames<Given extends Selection>(schema: Schema, stored: Given): Given {
  const resource = storedResource(schema, stored);
  if (!resource) return stored;
  const named = mapPaths(stored, (path) => walk(resource, path, toName).part);
  return { ...named, resource: resource.name };
}

/** Whether something that it names has been removed. */
export function namesRemoved(named: Selection): boolean {
  const paths = [named.resource];
  mapPaths(named, (path) => {
    paths.push(path);
    return path;
  });
  return paths.some(isUid);
}
