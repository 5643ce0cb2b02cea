import type { ErrorDetail } from '@/lib/core/errors';
import { type Json, own, sameJson } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import { type Field, isUnique, type Resource, type Row } from '@/lib/core/schema/model';
import { Problem } from '@/lib/core/schema/problem';
import { composeRecord } from '@/lib/core/schema/record';
import { isComputed } from '@/lib/core/schema/sources';
import { fieldLabel } from '../../data/labels';
import { fromDraft, toDraft } from '../../fields';
import { shapeOf } from '../../fields/base/controls';
import { originalOf } from '@/lib/core/schema/locales/translations';

/** The drafts of the fields that someone has changed, by `slotOf`. */
export type Edits = Record<string, Json>;

/** Follows a field through a rename, but not into a type whose drafts have another form. */
function slotOf({ uid, definition, storage }: Field): string {
  return [uid, definition.type, definition.items?.type, storage].join(':');
}

/** The fields that a form shows. People choose an id only where it is a string, and only once. */
export function formFields(resource: Resource, isNew: boolean): Field[] {
  const choosesId = isNew && resource.definition.idType === 'string';
  // An upload sets these, and the file's preview shows them.
  const isOfFile = ({ definition }: Field): boolean =>
    traitsOf(resource).holdsFiles && definition.access?.update === false;
  return resource.fields
    .filter((field) => !isOfFile(field))
    .filter((field) => !field.system || (choosesId && field === resource.id));
}

function startingDraft(field: Field, stored: Row | undefined): Json {
  const value = stored ? own(stored, field.name) : field.definition.defaultValue;
  return toDraft(value ?? null, shapeOf(field));
}

export function isEdited(field: Field, edits: Edits): boolean {
  return Object.hasOwn(edits, slotOf(field));
}

export function draftOf(field: Field, edits: Edits, stored: Row | undefined): Json {
  return isEdited(field, edits) ? (edits[slotOf(field)] ?? null) : startingDraft(field, stored);
}

export function withoutEdit(edits: Edits, field: Field): Edits {
  const { [slotOf(field)]: dropped, ...rest } = edits;
  return rest;
}

/** A field that is changed back to what it was is no longer edited. */
export function withEdit(edits: Edits, field: Field, draft: Json, stored: Row | undefined): Edits {
  if (sameJson(draft, startingDraft(field, stored))) return withoutEdit(edits, field);
  return { ...edits, [slotOf(field)]: draft };
}

/** Edits that hold whatever the records held before. */
export function editsOf(drafts: { field: Field; draft: Json }[]): Edits {
  return Object.fromEntries(drafts.map(({ field, draft }) => [slotOf(field), draft]));
}

/** What has changed between two moments of a form, a field that was put back included. */
export function editsSince(resource: Resource, then: Edits, now: Edits, stored?: Row): Edits {
  const drafts = resource.fields
    .filter((field) => isEdited(field, then) || isEdited(field, now))
    .map((field) => ({ field, draft: draftOf(field, now, stored) }));
  return editsOf(
    drafts.filter(({ field, draft }) => !sameJson(draft, draftOf(field, then, stored))),
  );
}

/** The edits that give a new record these values. */
export function editsFrom(fields: Field[], values: Row): Edits {
  const give = (edits: Edits, field: Field): Edits =>
    withEdit(edits, field, toDraft(own(values, field.name) ?? null, shapeOf(field)), undefined);
  return fields.filter(({ name }) => Object.hasOwn(values, name)).reduce(give, {});
}

/** What a duplicate takes over. Children would be moved rather than copied. */
export function copiedValues(resource: Resource, original: Row): Row {
  const copied = resource.fields.filter(
    (field) =>
      !field.system &&
      !isUnique(field) &&
      !field.definition.generatedFrom &&
      field.storage !== 'children',
  );
  return Object.fromEntries(copied.map(({ name }) => [name, own(original, name) ?? null]));
}

/** The field that a problem's path, such as `sections.2.title`, starts with. */
export const holderOf = (path: string): string => path.replace(/\..*/, '');

/** Beside an inner field's input, its message needs none of the path that leads there. */
function withoutPath(path: string, message: string): string {
  return message.startsWith(`${path} `) && path.includes('.')
    ? `This${message.slice(path.length)}`
    : message;
}

/** Messages by field name or path, each starting with the label that the form shows. */
export function messagesByField(resource: Resource, details: ErrorDetail[]): Map<string, string> {
  const messages = new Map<string, string>();
  for (const { field: name, message } of details) {
    const field = resource.fieldsByName.get(name);
    const renamed = field && message.startsWith(`${name} `);
    const text = renamed
      ? fieldLabel(field) + message.slice(name.length)
      : withoutPath(name, message);
    messages.set(name, [messages.get(name), text].filter(Boolean).join(' '));
  }
  return messages;
}

export interface Review {
  /** What a save sends: the edited fields and nothing else. */
  changes: Row;
  /** The record as it would be, generated fields included. */
  preview: Row;
  problems: Map<string, string>;
}

/** Checks the edits by the server's own rules, by which a draft may be incomplete. */
export function reviewEdits(
  resource: Resource,
  edits: Edits,
  stored: Row | undefined,
  isDraft = false,
): Review {
  const values = new Map<Field, unknown>();
  const unreadable: ErrorDetail[] = [];
  for (const field of resource.fields.filter((candidate) => isEdited(candidate, edits))) {
    const value = fromDraft(draftOf(field, edits, stored), shapeOf(field));
    if (value instanceof Problem) {
      unreadable.push({
        field: value.placeIn(field.name),
        rule: value.rule,
        message: value.describe(field.name),
      });
    } else values.set(field, value);
  }

  const { row, problems } = composeRecord(resource, values, stored, undefined, isDraft);
  // A draft that could not be read gave no value, but to call it missing would mislead.
  const others = problems.filter(
    ({ field }) => !unreadable.some((other) => holderOf(other.field) === field),
  );
  return {
    // A slug that was cleared is left to the server, which also finds its number.
    changes: Object.fromEntries(
      [...values].map(([{ name }, value]) => [
        name,
        value === null && resource.fieldsByName.get(name)?.definition.generatedFrom
          ? null
          : (row[name] ?? null),
      ]),
    ),
    preview: row,
    problems: messagesByField(resource, [...unreadable, ...others]),
  };
}

/** The fields that people enter whose values differ between two versions of a record. */
export function differingFields(resource: Resource, a: Row, b: Row): Field[] {
  const differs = ({ name }: Field): boolean => !sameJson(own(a, name), own(b, name));
  const isEntered = (field: Field): boolean => !field.system && !isComputed(field.definition);
  return resource.fields.filter((field) => isEntered(field) && differs(field));
}

/** Whether someone else changed only localized values, and none that these edits change. */
export function areOtherLanguages(theirs: Field[], edits: Edits): boolean {
  const isApart = (field: Field): boolean =>
    originalOf(field).languages !== undefined && !isEdited(field, edits);
  return theirs.length > 0 && theirs.every(isApart);
}
