import type { FieldInput, ValueOptions } from '../../core/schema/definition';
import { typeInWords } from '../../core/schema/diff/field-steps';
import { displayFieldOf } from '../../core/schema/display';
import { type Field, shownFields } from '../../core/schema/model';
import { hasFormula } from '../../core/schema/sources';
import { type Capabilities, valueOptionsOf } from '../capabilities';
import type { Session } from './tool';

/** The fields that the caller may read or write, in their order. */
function knownFields({ resource, readable, writable }: Capabilities): Field[] {
  const known = new Set([...readable, ...writable.create, ...writable.update].map((f) => f.field));
  return shownFields(resource).filter((field) => known.has(field));
}

function typeOf(field: Field): string {
  const type = typeInWords(valueOptionsOf(field));
  return field.storage === 'column' ? type : `array of ${type}`;
}

/** What an object or a list of blocks holds. */
function describeInside({ fields, blocks, items }: ValueOptions): object {
  const inner = (each: FieldInput): object => ({
    ...{
      name: each.name,
      type: typeInWords(each),
      required: each.required,
      values: each.enumValues,
    },
    ...describeInside(each),
  });
  return {
    fields: (fields ?? items?.fields)?.map(inner),
    blocks: blocks?.map(({ name, fields: own }) => ({ _type: name, fields: own.map(inner) })),
  };
}

function describeField(capabilities: Capabilities, field: Field, drafts: boolean): object {
  const { readable, writable, relations } = capabilities;
  const { displayName, description, unique, searchable, defaultValue, rollup } = field.definition;
  const { enumValues, items, validations } = valueOptionsOf(field);
  const [read, create, update] = [
    readable.find((each) => each.field === field),
    writable.create.find((each) => each.field === field),
    writable.update.find((each) => each.field === field),
  ];
  const isComputed = field.system || !!(field.definition.generatedFrom ?? field.definition.rollup);
  const relation = relations.find((each) => each === field.relation);
  return {
    ...{ name: field.name, type: typeOf(field), label: displayName, description },
    values: enumValues ?? items?.enumValues,
    ...describeInside(valueOptionsOf(field)),
    holdsKeysOf:
      relation && `${relation.target.name}.${relation.forward ? relation.link.key.name : 'id'}`,
    required: create?.required || undefined,
    default: create && defaultValue,
    rules: (create ?? update) && validations,
    formula: hasFormula(field) ? field.definition.generatedFrom?.formula : undefined,
    rollup: rollup && { ...rollup, where: undefined, filtered: rollup.where && true },
    readOnly: (drafts ? isComputed : !create && !update) || undefined,
    createOnly: (create && !update) || undefined,
    writeOnly: !read || undefined,
    unique: unique || undefined,
    sortable: read?.sortable || undefined,
    localized: field.definition.localized,
    searchable: (read && searchable) || undefined,
  };
}

/** One resource, as far as the caller may know of it. */
export function describeResource({ drafting }: Session, capabilities: Capabilities): object {
  const { resource, actions, relations, upsertKeys } = capabilities;
  const fields = knownFields(capabilities);
  const drafts = drafting.some(({ uid }) => uid === resource.uid);
  return {
    name: resource.name,
    description: resource.definition.description,
    youMay: drafts ? [...actions, 'draft'] : actions,
    holdsOneRecord: resource.definition.singleton,
    displayField: fields.find((field) => field === displayFieldOf(resource))?.name,
    fields: fields.map((field) => describeField(capabilities, field, drafts)),
    relations: relations.map(({ name, target, many }) => ({ name, to: target.name, many })),
    upsertOn: upsertKeys.length > 0 ? upsertKeys : undefined,
  };
}

/** Enough for most questions, in a few lines. */
export function outlineResource(capabilities: Capabilities): object {
  const { resource, actions, relations } = capabilities;
  const related = relations.map(
    ({ name, target, many }) => `${name}: ${many ? 'many' : 'one'} ${target.name}`,
  );
  return {
    name: resource.name,
    description: resource.definition.description,
    youMay: actions,
    fields: knownFields(capabilities)
      .map((field) => `${field.name}: ${typeOf(field)}`)
      .join(', '),
    relations: related.join(', ') || undefined,
  };
}
