import { anonymous } from '../../core/access/caller';
import { fieldRule, isDropped } from '../../core/access/field-rules';
import { isComparison } from '../../core/access/permission';
import type { Rulebook } from '../../core/access/rulebook';
import { hasOwnerRule, wordsOf } from '../../core/access/shorthand';
import { hasDateParts } from '../../core/query/derived/date-parts';
import { operatorNamed } from '../../core/query/operators';
import { traitsOf } from '../../core/schema/built-in';
import {
  type Field,
  isNullable,
  isSortable,
  type Resource,
  shownFields,
} from '../../core/schema/model';
import type { AccessRule } from '../../core/schema/definition';
import { revealedFields } from '../../core/schema/sources';
import { ownerFieldOf } from '../../core/schema/owner';
import { fieldsWithin } from '../../core/schema/structure/walk';
import { declaredType, isDeclarable, type ModelExports, modelImport } from './models';
import { pathFilters } from './structures';
import { fieldType, filterType, unionOf } from './values';
import { operatorMembers, pathsType, relationType, uniqueType } from './writes';

type Write = 'create' | 'update';
type TypeOf = typeof fieldType;

const heading = `// Written by \`snapline types\`. Run it again when a definition changes.
import type * as Api from "snapline/client";`;

const indented = (lines: string[]): string[] => lines.map((line) => `  ${line}`);

function block(opening: string, members: string[], closing = '}'): string[] {
  return [`${opening} {`, ...indented(members), closing];
}

function comment(text: string | undefined): string[] {
  return text ? [`/** ${text.replace(/\s+/g, ' ').replaceAll('*/', '*\\/')} */`] : [];
}

function member(field: Field, type: string, isOptional: boolean): string[] {
  const { name, definition, storage } = field;
  const orNull = storage === 'column' && isNullable(field) ? ' | null' : '';
  return [...comment(definition.description), `${name}${isOptional ? '?' : ''}: ${type}${orNull};`];
}

/** A formula is bound by the rules of its fields too. */
const readRules = (resource: Resource, field: Field): (AccessRule | undefined)[] =>
  [field, ...(revealedFields(resource).get(field) ?? [])].map((each) => fieldRule(each, 'read'));

const readableFields = (resource: Resource): Field[] =>
  shownFields(resource).filter((field) => !readRules(resource, field).includes(false));

function recordMembers(resource: Resource, typeOf: TypeOf): string[] {
  return readableFields(resource).flatMap((field) => {
    const mayBeHidden = readRules(resource, field).some(
      (rule) => rule !== undefined && !wordsOf(rule).includes('public'),
    );
    return member(field, typeOf(field, 'out'), mayBeHidden || !!field.translates);
  });
}

/** Whether the server may give the field its value when a new record leaves it out. */
function isFilledIn(rulebook: Rulebook, resource: Resource, field: Field): boolean {
  if ((field.definition.defaultValue ?? null) !== null || field.definition.generatedFrom)
    return true;
  if (hasOwnerRule(resource) && ownerFieldOf(resource) === field) return true;
  if (traitsOf(resource).adminFields.includes(field.uid)) return true;
  const names = [field.name, field.relation?.name];
  return rulebook
    .permissionsOf(resource)
    .flatMap(({ action, checks = [] }) => (action === 'create' ? checks : []))
    .filter(isComparison)
    .some((check) => names.includes(check.field) && operatorNamed(check.operator) === 'eq');
}

function writeMembers(
  rulebook: Rulebook,
  resource: Resource,
  write: Write,
  typeOf: TypeOf,
): string[] {
  const isWritable = (field: Field): boolean =>
    field === resource.id ? write === 'create' : !isDropped(field, write, anonymous);
  const members = resource.fields.filter(isWritable).flatMap((field) => {
    const isNeeded =
      write === 'create' && field.definition.required && !isFilledIn(rulebook, resource, field);
    const inherited = field.name in {} && !isNeeded ? ` | Api.Inherited<"${field.name}">` : '';
    return member(field, typeOf(field, 'in') + inherited, !isNeeded);
  });
  if (traitsOf(resource).takesPassword) members.push('password?: string;');
  // An interface without members would take any object.
  return members.length > 0 ? members : ['[name: string]: never;'];
}

const namesOf = (fields: Field[]): string => unionOf(fields.map(({ name }) => name));

function resourceMembers(
  resource: Resource,
  stem: string,
  exposed: Resource[],
  typeOf: TypeOf,
): string[] {
  const readable = readableFields(resource);
  const filters = readable.map((field) => `${field.name}: ${filterType(field)};`);
  const innerFilters = readable.flatMap((field) =>
    pathFilters(field, `${field.name}.`, filterType),
  );
  const inside = readable
    .filter((field) => field.structure && fieldsWithin(field).some(({ relation }) => relation))
    .flatMap((field) => member(field, fieldType(field, 'out', exposed), false));
  const sortable = readable.filter(isSortable).map(({ name }) => name);
  const documents = readable.filter(({ type }) => type.structured);
  const writable = resource.fields.filter(
    (field) => !isDropped(field, 'create', anonymous) || !isDropped(field, 'update', anonymous),
  );
  const operators = operatorMembers(writable.filter((field) => field !== resource.id));
  const localized = readable.filter(({ languages }) => languages);
  const relations = [...new Set(resource.relations.values())]
    .filter(({ target, field }) => exposed.includes(target) && (!field || readable.includes(field)))
    .map((relation) => `${relation.name}: ${relationType(relation, writable)};`);
  return [
    `record: ${stem}Record;`,
    `create: ${traitsOf(resource).createdByUpload ? 'never' : `${stem}Create`};`,
    `update: ${stem}Update;`,
    ...(operators.length > 0 ? block('operators:', operators, '};') : []),
    `paths: ${pathsType(writable, (field) => typeOf(field, 'out'))};`,
    `unique: ${uniqueType(resource)};`,
    ...block('filters:', [...filters, ...innerFilters], '};'),
    ...(inside.length > 0 ? block('inside:', inside, '};') : []),
    `sortable: ${unionOf(sortable)};`,
    `times: ${namesOf(readable.filter((field) => hasDateParts(field) && !field.relation))};`,
    ...(resource.rollups.size > 0 ? [`rollups: ${unionOf([...resource.rollups.keys()])};`] : []),
    ...(localized.length > 0 ? [`localized: ${namesOf(localized)};`] : []),
    ...(documents.length > 0 ? [`json: ${namesOf(documents)};`] : []),
    ...(relations.length > 0 ? block('relations:', relations, '};') : ['relations: object;']),
  ];
}

/** `blog_posts` gives `BlogPosts`. So does `blogPosts`, and the later of the two gets a number. */
function stemsOf(resources: Resource[]): Map<string, Resource> {
  const stems = new Map<string, Resource>();
  for (const resource of resources) {
    const plain = resource.name.replace(/(?:^|_)(.?)/g, (_, first: string) => first.toUpperCase());
    let stem = plain;
    for (let copy = 2; stems.has(stem); copy++) stem = `${plain}_${copy}`;
    stems.set(stem, resource);
  }
  return stems;
}

function typesIn(resource: Resource, models: ModelExports): TypeOf {
  return (field, direction) => {
    const type = fieldType(field, direction);
    const isDeclared = models.has(resource.name) && isDeclarable(field);
    return isDeclared ? declaredType(resource, field, type) : type;
  };
}

/** The TypeScript module that describes these resources, which the API exposes, to the client. */
export function typingsOf(
  resources: Resource[],
  rulebook: Rulebook,
  models: ModelExports = new Map(),
): string {
  const exposed = resources.toSorted((a, b) => (a.name < b.name ? -1 : 1));
  const stems = [...stemsOf(exposed)];
  const interfaces = stems.flatMap(([stem, resource]) => {
    const model = models.get(resource.name);
    const typeOf = typesIn(resource, models);
    return [
      ...(model ? [modelImport(resource, model)] : []),
      [
        ...comment(resource.definition.description),
        ...block(`export interface ${stem}Record`, recordMembers(resource, typeOf)),
      ],
      block(`export interface ${stem}Create`, writeMembers(rulebook, resource, 'create', typeOf)),
      block(`export interface ${stem}Update`, writeMembers(rulebook, resource, 'update', typeOf)),
    ];
  });
  const byName = stems.flatMap(([stem, resource]) =>
    block(
      `${resource.name}:`,
      resourceMembers(resource, stem, exposed, typesIn(resource, models)),
      '};',
    ),
  );
  const parts = [[heading], ...interfaces, block('export interface Resources', byName)];
  return `${parts.map((lines) => lines.join('\n')).join('\n\n')}\n`;
}
