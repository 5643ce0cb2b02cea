import { quote } from '../../core/errors';
import { type Json, sameJson } from '../../core/json/value';
import type { ValueOptions } from '../../core/schema/definition';
import type { Conversion } from '../../core/schema/diff/conversion';
import { convertValue } from '../../core/schema/diff/convert';
import { badResolution } from '../../core/schema/diff/resolutions';
import { shapeOf } from '../../core/schema/diff/shape';
import { fieldTypeOf } from '../../core/schema/fields';
import { renameFields } from '../../core/schema/formula/syntax';
import {
  type Field,
  isUnique,
  type Resource,
  type Schema,
  storedFields,
} from '../../core/schema/model';
import { Problem } from '../../core/schema/problem';
import { checkFieldValue } from '../../core/schema/record';
import { slugScopes } from '../../core/schema/slugs';
import { hasFormula, sourcesOf } from '../../core/schema/sources';
import { mapKinds } from '../../core/schema/structure/layout';
import { fieldsWithin } from '../../core/schema/structure/walk';
import { originalOf } from '../../core/schema/locales/translations';
import { handoversOf } from '../../core/schema/locales/default-language';
import type { Choices, FindChoices } from './choices';
import type { Revival } from './proposal';

/** How the records that exist get their values for one field of the new schema. */
export interface Move {
  resource: Resource;
  field: Field;
  /** Where the records are now: a table, or for a resource that is restored, its kept rows. */
  origin: Resource;
  revived: boolean;
  old: Field | null;
  /** The field as it was when the values that are now restored were kept. */
  kept: Field | null;
  undoesConversion: boolean;
  /** For a translation that comes back: the removal that has its values. */
  recalls?: string;
  /** When the default language changes: the old fields of which the first with a value gives this one's. */
  takes?: Field[];
  conversion: Conversion;
  keep: boolean;
  /** The move of the field that this one is generated from, or of the key that it holds. */
  source: Move | null;
  /** The moves of the fields that its formula uses. */
  operands: Move[];
  /** Every value is generated anew. */
  regenerates: boolean;
  /** Every value must be read, converted and checked. */
  rereads: boolean;
  /** Whether any value may change, or fail, so that the table must be locked and looked at. */
  active: boolean;
}

/** The field of a relation's target whose values the relation's field holds. */
export function keyOf({ relation }: Field): Field | null {
  if (!relation) return null;
  return relation.forward ? relation.link.key : relation.target.id;
}

export function hasSameTarget({ old, field }: Move): boolean {
  return field.relation !== null && old?.relation?.target.uid === field.relation.target.uid;
}

export function hasSameKey(move: Move): boolean {
  return (
    hasSameTarget(move) && move.old !== null && keyOf(move.old)?.uid === keyOf(move.field)?.uid
  );
}

function becomesUnique({ old, field }: Move): boolean {
  return isUnique(field) && !(old && isUnique(old));
}

export const isActive = (move: Move): boolean => move.active;

/** No value depends on what the inner fields are called in a form. */
function unlabelled(options: ValueOptions): ValueOptions {
  return mapKinds(options, ({ uid, name, fields }) => ({
    uid,
    name,
    fields: fields.map(({ displayName, description, ...field }) => ({
      ...field,
      ...unlabelled(field),
    })),
  }));
}

function isStricter(old: ValueOptions, now: ValueOptions): boolean {
  const isText = (options: ValueOptions): boolean => fieldTypeOf(options).freeText === true;
  const isNew = (rule: unknown): boolean => !old.validations?.some((each) => sameJson(each, rule));
  const listOptions = ['items', 'fields', 'blocks', 'minItems', 'maxItems', 'uniqueItems'] as const;
  return (
    (old.type !== now.type && !(isText(old) && isText(now))) ||
    (old.enumValues ?? []).some((value) => !now.enumValues?.includes(value)) ||
    (now.validations ?? []).some(isNew) ||
    listOptions.some((option) => !sameJson(unlabelled(old)[option], unlabelled(now)[option]))
  );
}

/** An index entry has a size limit, which a string field is held to while it is indexed. */
function isIndexedWhole(field: Field): boolean {
  const isIndexed = isUnique(field) || field.definition.sortable === true;
  return isIndexed && field.type.textual === true && !field.type.unbounded;
}

const refersToRecords = (field: Field): boolean => fieldsWithin(field).some(({ refers }) => refers);

function hasNewSlugScope({ origin, resource, field }: Move, old: Field): boolean {
  const spell = (scope: Field[]): string => scope.map(({ uid }) => uid).join();
  const had = slugScopes(origin, old).map(spell);
  return slugScopes(resource, field).some((scope) => !had.includes(spell(scope)));
}

function mustReread(move: Move, old: Field): boolean {
  const { field, conversion } = move;
  return (
    old.storage !== field.storage ||
    isStricter(old.options, field.options) ||
    (field.definition.required === true && !old.definition.required) ||
    (isIndexedWhole(field) && !isIndexedWhole(old)) ||
    becomesUnique(move) ||
    hasNewSlugScope(move, old) ||
    (field.structure !== undefined && !sameJson(conversion.from, conversion.to)) ||
    (move.revived && refersToRecords(field)) ||
    (field.relation !== null && (move.revived || !hasSameKey(move))) ||
    conversion.map !== undefined ||
    conversion.replacement !== undefined
  );
}

function generationOf(resource: Resource, field: Field | null): unknown {
  const generation = field?.definition.generatedFrom;
  if (field && generation?.formula !== undefined) {
    const uidOf = (name: string): string => `{${resource.fieldsByName.get(name)?.uid}}`;
    const types = [field, ...sourcesOf(resource, field)].map(({ options }) => options.type);
    return { formula: renameFields(generation.formula, uidOf), types };
  }
  const sourceField = resource.fieldsByName.get(generation?.sourceField ?? '')?.uid;
  return generation && { ...generation, sourceField };
}

/** A value that a resolution gives, in the form that is stored. */
function storable(field: Field, value: Json, isItem: boolean): Json {
  const shape = shapeOf(field);
  const itemShape = isItem && !Array.isArray(value) ? shape.items : undefined;
  const isLeftAlone = typeof value === 'string' && field.type.textual && !shape.items;
  const converted = isLeftAlone ? value : convertValue(value, { type: 'json' }, itemShape ?? shape);
  const refusal = (problem: Problem | undefined): Error =>
    badResolution(
      `A resolution gives "${field.name}" the value ${quote(value)}, but it ${problem?.message}.`,
    );
  if (converted instanceof Problem) throw refusal(converted);
  if (isItem && fieldTypeOf(shape).list && !Array.isArray(value)) return converted;
  const checked = checkFieldValue(field, converted);
  if (checked.problems) throw refusal(checked.problems[0]);
  return checked.value;
}

function storableChoices(
  field: Field,
  { map, first, replacement }: Choices,
): Omit<Choices, 'keep'> {
  return {
    ...(map && { map: map.map(({ from, to }) => ({ from, to: storable(field, to, true) })) }),
    ...(first && { first }),
    ...(replacement !== undefined && { replacement: storable(field, replacement, false) }),
  };
}

/** `inner` finds the choices for an inner field by the uids that lead to it. */
function conversionOf(
  old: Field | null,
  field: Field,
  choices: Choices,
  inner: (uids: string) => Choices,
): Conversion {
  return {
    from: shapeOf(old ?? field),
    to: shapeOf(field, (member, uids) => storableChoices(member, inner(uids.join('.')))),
    ...storableChoices(field, choices),
  };
}

function takeOver(move: Move): void {
  const { origin, resource, field } = move;
  if (!field.languages && !field.translates) return;
  const handovers = handoversOf(origin.definition, resource.definition);
  const handover = handovers.find(
    ({ field: { uid }, to }) => field.uid === uid || field.uid === to,
  );
  if (!handover) return;
  const uids = field.translates ? [handover.field.uid] : handover.from;
  move.takes = uids.flatMap((uid) => origin.fields.find((each) => each.uid === uid) ?? []);
  move.kept = move.takes[0] ?? null;
  // The old values are no loss, as long as a translation takes them.
  move.undoesConversion = handover.to !== null;
}

/** A move for every stored field of every resource that has, or gets back, records. */
export function movesOf(
  before: Schema,
  after: Schema,
  findChoices: FindChoices,
  revival: Revival | undefined,
): Move[] {
  const moves = new Map<Field, Move>();
  const byUid = (resource: Resource | undefined, uid: string): Field | null =>
    resource?.fields.find((field) => field.uid === uid) ?? null;

  function sourceOf(resource: Resource, field: Field): Move | null {
    const source = resource.fieldsByName.get(field.definition.generatedFrom?.sourceField ?? '');
    if (source) return visit(resource, source);
    return field.relation && visit(field.relation.target, field.relation.link.key);
  }

  function visit(resource: Resource, field: Field): Move | null {
    const known = moves.get(field);
    const then = revival?.resource.uid === resource.uid ? revival.resource : undefined;
    const origin = before.byUid(resource.uid) ?? then;
    if (known || !origin) return known ?? null;

    const old = byUid(origin, field.uid);
    // A translation that holds values goes the way of its original.
    const choicesAt = (inner: string): Choices => ({
      ...(old && findChoices(resource.uid, originalOf(field).uid + inner)),
      ...findChoices(resource.uid, field.uid + inner),
    });
    const choices = choicesAt('');
    const generation = generationOf(resource, field);
    const isGeneratedAnew = !!generation && !sameJson(generation, generationOf(origin, old));
    const move: Move = {
      resource,
      field,
      origin,
      revived: origin === then,
      old,
      kept: revival?.fieldUid === field.uid ? byUid(then, field.uid) : null,
      undoesConversion: revival?.undoesConversion === true,
      conversion: conversionOf(old, field, choices, (uids) => choicesAt(`.${uids}`)),
      keep: choices.keep === true,
      source: sourceOf(resource, field),
      operands: hasFormula(field)
        ? sourcesOf(resource, field).flatMap((each) => visit(resource, each) ?? [])
        : [],
      regenerates: isGeneratedAnew && (hasFormula(field) || !(choices.keep && old)),
      rereads: false,
      active: false,
    };
    if (!move.revived) takeOver(move);
    move.rereads = move.kept !== null || (old !== null && mustReread(move, old));
    const follows = [move.source, ...move.operands].some((each) => each?.active);
    move.active = !old || move.rereads || move.regenerates || follows;
    moves.set(field, move);
    return move;
  }

  for (const resource of after.resources) {
    for (const field of storedFields(resource)) visit(resource, field);
  }
  return [...moves.values()];
}
