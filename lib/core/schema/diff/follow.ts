import { SnaplineError } from '../../errors';
import { sameJson } from '../../json/value';
import type { Definition, FieldDefinition, RelationOptions } from '../definition';
import { fillPlaceholders } from '../drafts';
import { renameInLayout } from '../form-layout';
import type { Relation, Resource } from '../model';
import { renameFields } from '../formula/syntax';
import { fieldOfPath, sameName } from '../names';
import { followPresentation } from '../presentation';
import { innerFieldsOf, mapInnerFields } from '../structure/layout';

/** The definitions in which a reference was written, and those in which it must now hold. */
export interface Eras {
  before: Definition[];
  after: Definition[];
}

/** A field's present name; null when it is gone. The names of system fields never change. */
function nameNow(old: Definition, now: Definition, name: string): string | null {
  const field = old.fields.find((each) => each.name === name);
  if (!field) return name;
  return now.fields.find(({ uid }) => uid === field.uid)?.name ?? null;
}

function follow(old: Definition, now: Definition, name: string, literal: boolean): string | null {
  const stands = literal && now.fields.some((field) => field.name === name);
  return stands ? name : nameNow(old, now, name);
}

/** A name whose field is gone stays, for the checks to refuse, and must not pass to a renamed field. */
function followInFormula(
  user: FieldDefinition,
  old: Definition,
  now: Definition,
  name: string,
  literal: boolean,
): string {
  const present = follow(old, now, name, literal);
  if (present !== null) return present;
  const heir = now.fields.find((field) => field.name === name);
  if (!old.fields.some(({ uid }) => uid === heir?.uid)) return name;
  throw new SnaplineError(
    'SCHEMA_CONFLICT',
    `The formula of "${user.name}" uses "${name}", which is removed while another field takes its name. Change the formula first.`,
  );
}

function followRelation(
  options: RelationOptions,
  old: RelationOptions | undefined,
  { before, after }: Eras,
  literal: boolean,
): RelationOptions {
  const oldTarget = before.find(({ name }) => sameName(name, old?.resource ?? ''));
  const target = after.find(({ uid }) => uid === oldTarget?.uid);
  if (!old || !oldTarget || !target) return options;

  const named = after.find(({ name }) => sameName(name, options.resource));
  const isUntouched = sameName(options.resource, old.resource) && !(literal && named);
  if (!isUntouched && named !== target) return options;
  const followed = { ...options, resource: named === target ? options.resource : target.name };
  if (options.field !== undefined && options.field === old.field) {
    followed.field = follow(oldTarget, target, options.field, literal) ?? options.field;
  }
  return followed;
}

/** One field's references, where they are as they were in `old`, under their present names. */
export function followField(
  field: FieldDefinition,
  old: Definition,
  now: Definition,
  eras: Eras,
  literal = false,
): FieldDefinition {
  const was = old.fields.find(({ uid }) => uid === field.uid);
  const { generatedFrom, relations } = field;
  const oldInner = was ? innerFieldsOf(was) : [];
  const followed = {
    ...mapInnerFields(followPresentation(field, was), (given) => {
      const previous = oldInner.find(({ uid }) => uid === given.uid);
      const [inner, before] = [followPresentation(given, previous), previous?.relations];
      if (!inner.relations) return inner;
      return { ...inner, relations: followRelation(inner.relations, before, eras, literal) };
    }),
  };
  if (generatedFrom?.formula !== undefined) {
    const { formula } = generatedFrom;
    if (formula === was?.generatedFrom?.formula) {
      const present = (name: string): string => followInFormula(field, old, now, name, literal);
      followed.generatedFrom = { ...generatedFrom, formula: renameFields(formula, present) };
    }
  } else if (generatedFrom && generatedFrom.sourceField === was?.generatedFrom?.sourceField) {
    const sourceField = follow(old, now, generatedFrom.sourceField, literal);
    if (sourceField !== null) followed.generatedFrom = { ...generatedFrom, sourceField };
  }
  if (relations) followed.relations = followRelation(relations, was?.relations, eras, literal);
  return followed;
}

/**
 * Makes each reference that `now` has left as it was follow what it named. An index or a
 * `displayField` goes with its field. In a `literal` definition, a name that still exists stands.
 */
export function followNames(now: Definition, eras: Eras, literal = false): Definition {
  const old = eras.before.find(({ uid }) => uid === now.uid);
  if (!old) return now;
  const present = (name: string): string | null => follow(old, now, name, literal);
  const followed = {
    ...now,
    fields: now.fields.map((field) => followField(field, old, now, eras, literal)),
  };

  if (now.displayField !== undefined && now.displayField === old.displayField) {
    const name = present(now.displayField);
    if (name === null) delete followed.displayField;
    else followed.displayField = name;
  }
  if (now.ownerField !== undefined && now.ownerField === old.ownerField) {
    followed.ownerField = present(now.ownerField) ?? now.ownerField;
  }
  if (now.previewUrl !== undefined && now.previewUrl === old.previewUrl) {
    followed.previewUrl = fillPlaceholders(now.previewUrl, (name) => `{${present(name) ?? name}}`);
  }
  const isMoved = old.fields.some(({ name }) => present(name) !== name);
  if (now.layout && isMoved && sameJson(now.layout, old.layout)) {
    followed.layout = renameInLayout(now.layout, present);
    if (!followed.layout) delete followed.layout;
  }
  if (now.indexes) {
    followed.indexes = now.indexes.flatMap((index) => {
      if (!old.indexes?.some((each) => sameJson(each, index))) return [index];
      const fields = index.fields.flatMap((path) => {
        const name = present(fieldOfPath(path));
        return name === null ? [] : name + path.slice(fieldOfPath(path).length);
      });
      return fields.length === index.fields.length ? [{ ...index, fields }] : [];
    });
  }
  return followed;
}

function identity({ link, forward }: Relation): string {
  return [link.owner.uid, link.field.uid, link.target.uid, forward].join();
}

/** The name under which `resource` now has the same relation: the old name, if it still serves. */
export function relationName(
  resource: Resource,
  old: Relation,
  oldName: string,
): string | undefined {
  const names = [...resource.relations]
    .filter(([, relation]) => identity(relation) === identity(old))
    .map(([name]) => name);
  return names.includes(oldName) ? oldName : names[0];
}
