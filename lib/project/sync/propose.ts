import { shorthandWords } from '../../core/access/shorthand';
import type { Catalog, Role } from '../../platform/catalog/catalog';
import type { Proposal } from '../../features/schema-changes/proposal';
import type { Declaration } from '../models/declaration';
import { traitsOf } from '../../core/schema/built-in';
import type { Definition, DefinitionInput, FieldInput } from '../../core/schema/definition';
import { diffDefinitions, type Resolution } from '../../core/schema/diff';
import { type Match, matchFields } from '../../core/schema/diff/match';
import { identify } from '../../core/schema/identify';
import { builtInResources, isBuiltInField, sameName } from '../../core/schema/names';
import { innerFieldsOf, pathsIn } from '../../core/schema/structure/layout';
import type { Declared } from './supplied';

const hasField = (fields: FieldInput[], name: string): boolean =>
  fields.some((field) => sameName(field.name, name));

/** Snapline's own fields stand as they are, whatever a model of `users` or `media` says of them. */
function withBuiltIns(stored: Definition, input: DefinitionInput): DefinitionInput {
  if (!builtInResources.includes(stored.uid)) return input;
  const own = stored.fields.filter(({ uid }) => isBuiltInField(stored.uid, uid));
  const reserved = own.filter(({ uid }) => !traitsOf(stored).addedFields.includes(uid));
  const extra = input.fields.filter(({ name }) => !hasField(reserved, name));
  const { name, idType, description, displayField, ownerField } = stored;
  const defaults = { description, displayField, ownerField };
  return { ...defaults, ...input, name, idType, fields: [...own, ...extra] };
}

function overlay(base: DefinitionInput, part: DefinitionInput): DefinitionInput {
  const { name, fields, indexes = [], ...options } = part;
  const replaced = base.fields.map(
    (old) => fields.find((field) => sameName(field.name, old.name)) ?? old,
  );
  const added = fields.filter((field) => !hasField(base.fields, field.name));
  const keptIndexes = (base.indexes ?? []).filter(
    (old) => !indexes.some((index) => index.fields.join() === old.fields.join()),
  );
  return {
    ...base,
    ...options,
    fields: [...replaced, ...added],
    ...(indexes.length > 0 && { indexes: [...keptIndexes, ...indexes] }),
  };
}

/** `renamedFrom` counts only until the rename is done, so it can stay in the file. */
function declaredRenames(stored: Definition, { input, renamedFields }: Declaration): Resolution[] {
  const [had = [], has = []] = [stored, input].map(({ fields }) => pathsIn(fields));
  const holds = (paths: string[], path: string): boolean =>
    paths.some((each) => sameName(each, path));
  /** What holds an inner field may be renamed along with it. */
  const asStored = (path: string): string => {
    const [, above, name = path] = /^(.*)\.([^.]+)$/.exec(path) ?? [];
    if (above === undefined) return path;
    const parent = asStored(above);
    const earlier = holds(had, parent) ? undefined : renamedFields?.get(above);
    return `${earlier === undefined ? parent : parent.replace(/[^.]+$/, earlier)}.${name}`;
  };
  return [...(renamedFields ?? [])]
    .map(([to, old]): [string, string] => [to, to.replace(/[^.]+$/, old)])
    .filter(
      ([to, old]) => holds(had, asStored(old)) && !holds(had, asStored(to)) && !holds(has, old),
    )
    .map(([to, field]) => ({ field, action: 'rename', to }));
}

function storedFor(
  { schema }: Catalog,
  declaration: Declaration,
  all: Declaration[],
): Definition | undefined {
  const { input, renamedFrom = '' } = declaration;
  const isSpokenFor = all.some((other) => sameName(other.input.name, renamedFrom));
  return (schema.find(input.name) ?? (isSpokenFor ? undefined : schema.find(renamedFrom)))
    ?.definition;
}

/** A resource whose code is gone is an ordinary one from then on, with all its records. */
function released({ source, ...definition }: Definition): Definition {
  return definition;
}

const orphanWarning = ({ name, source }: Definition): string =>
  `${name} is no longer defined in ${source}. It keeps its records and access rules, and can be changed or deleted in the console.`;

const notAmong = (taken: Definition[], definitions: Definition[]): Definition[] =>
  definitions.filter(({ uid }) => !taken.some((each) => each.uid === uid));

const isReferredTo = ({ name }: Definition, definitions: Definition[]): boolean =>
  definitions.some(({ fields }) =>
    [...fields, ...fields.flatMap(innerFieldsOf)].some(({ relations }) =>
      sameName(relations?.resource ?? '', name),
    ),
  );

/** One declaration for each resource that code has a say in, with every part laid over it. */
function combine(others: Definition[], declarations: Declaration[]): Declaration[] {
  const combined = declarations
    .filter(({ extent }) => extent === 'whole')
    .map((each): Declaration => ({
      ...each,
      input: { ...each.input, source: each.isOneOff ? undefined : each.source },
    }));
  for (const part of declarations.filter(({ extent }) => extent === 'part')) {
    const target = combined.find(({ input }) => sameName(input.name, part.input.name));
    const stored = others.find(({ name }) => sameName(name, part.input.name));
    if (target) target.input = overlay(target.input, part.input);
    else if (stored) combined.push({ ...part, input: overlay(released(stored), part.input) });
  }
  return combined;
}

/** A role that a model's access rules name is made, so that users can be given it. */
function withNamedRoles(roles: Role[], definitions: Definition[], listed: string[]): Role[] {
  const named = definitions.flatMap((definition) => shorthandWords({ definition }));
  const words = new Set([...named, ...listed]);
  const missing = [...words].filter(
    (word) => word !== 'owner' && !roles.some(({ name }) => sameName(name, word)),
  );
  return [...roles, ...missing.map((name) => ({ name, description: null }))];
}

/**
 * The change that makes the catalog as the code says. It holds only the definitions that differ.
 * `beside` is a change to other resources that is to be made with it.
 */
export function proposeDeclared(
  catalog: Catalog,
  { declarations, suppliers, roles: listed = [] }: Declared,
  resolutions: Resolution[] = [],
  beside: Proposal = { definitions: [] },
): Proposal {
  const { deleted = [], roles = catalog.roles } = beside;
  const stored = catalog.schema.resources
    .map(({ definition }) => definition)
    .filter(({ uid }) => !deleted.includes(uid));
  const existing = [...beside.definitions, ...stored];
  const isDone = ({ isOneOff, input }: Declaration): boolean =>
    isOneOff === true && existing.some(({ name }) => sameName(name, input.name));
  const combined = combine(
    existing,
    declarations.filter((each) => !isDone(each)),
  );
  const matches = combined.map((declaration): Match => {
    const { input } = declaration;
    const old =
      catalog.schema.byUid(input.uid ?? '')?.definition ??
      storedFor(catalog, declaration, combined);
    if (!old) return { definition: identify(input, input.uid), ambiguities: [] };
    const own = resolutions.filter(({ resource = '' }) => sameName(resource, input.name));
    const renames = declaredRenames(old, declaration);
    return matchFields(old, withBuiltIns(old, input), [...renames, ...own]);
  });

  const declared = matches.map(({ definition }) => definition);
  const wanted = [...declared, ...notAmong(declared, beside.definitions)];
  const others = notAmong(wanted, stored);
  // Snapline holds none of a supplier's records, so deleting its definition drops nothing.
  const unsupplied = others.filter(({ source = '' }) => suppliers.includes(source));
  const remaining = [...wanted, ...notAmong(unsupplied, others)];
  const gone = unsupplied.some((each) => isReferredTo(each, remaining)) ? [] : unsupplied;
  const orphans = notAmong(gone, others).filter(({ source }) => source !== undefined);
  const differs = (definition: Definition): boolean =>
    diffDefinitions(catalog.schema.byUid(definition.uid)?.definition ?? null, definition).length >
    0;
  const definitions = [...wanted.filter(differs), ...orphans.map(released)];
  return {
    definitions,
    deleted: [...deleted, ...gone.map(({ uid }) => uid)],
    roles: withNamedRoles(roles, declared, listed),
    resolutions: [...(beside.resolutions ?? []), ...resolutions],
    ambiguities: [beside, ...matches].flatMap(({ ambiguities = [] }) => ambiguities),
    warnings: [...(beside.warnings ?? []), ...orphans.map(orphanWarning)],
    literal: true,
    fromCode: true,
  };
}
