import type { Actor } from '@/lib/core/access/caller';
import { own } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { FormulaGeneration, Generation } from '@/lib/core/schema/definition';
import { displayFieldOf } from '@/lib/core/schema/display';
import { type Field, idOf, type Key, type Resource, type Row } from '@/lib/core/schema/model';
import { builtInResources, shortRelationName } from '@/lib/core/schema/names';
import { labelFromName } from './naming';
import { templateFields, templateText } from './record-names';
import { valueText } from './value-text';

const longestLabel = 120;
const longestFormulaShown = 40;

export function resourceLabel({ definition }: Resource): string {
  return definition.displayName || definition.name;
}

/** A name of several words is spelt out. One word reads well as it is. */
export function defaultLabel(name: string): string {
  const label = labelFromName(name);
  return label.includes(' ') ? label : name;
}

export function fieldLabel(field: Field): string {
  if (field.translates)
    return `${fieldLabel(field.translates.original)} (${field.translates.code})`;
  const { displayName, unreadableTarget } = field.definition;
  const short = unreadableTarget ? shortRelationName(field.name) : field.relation?.name;
  return displayName || defaultLabel(short ?? field.name);
}

export function generationLabel({ formula, sourceField }: Generation | FormulaGeneration): string {
  if (formula === undefined) return `Generated from ${sourceField}`;
  return formula.length > longestFormulaShown ? 'Formula' : `= ${formula}`;
}

/** Generated UUIDs start with the time, so it is their end that tells them apart. */
export function shortId(id: Key): string {
  return /^[0-9a-f-]{36}$/.test(String(id)) ? `…${String(id).slice(-8)}` : String(id);
}

export function recordLabel(resource: Resource, row: Row): string {
  const field = displayFieldOf(resource);
  const text =
    templateText(resource, resource.definition.displayTemplate, row) ||
    (field === resource.id ? '' : valueText(own(row, field.name) ?? null, field.options));
  if (text === '') return `#${shortId(idOf(row))}`;
  return text.length > longestLabel ? `${text.slice(0, longestLabel)}…` : text;
}

const thumbnailFields = ['filename', 'mimeType', 'url', 'variants'];

/** The fields to ask for, to show a record by name and to refer to it by `key`. */
export function labelFields(resource: Resource, key: Field): string[] {
  const pictured = traitsOf(resource).holdsFiles ? thumbnailFields : [];
  const readable = pictured.filter((name) => resource.fieldsByName.has(name));
  const templated = templateFields(resource, resource.definition.displayTemplate);
  return [...new Set(['id', key.name, displayFieldOf(resource).name, ...templated, ...readable])];
}

/** Who did something, as it reads after "by". */
export function actorLabel({ type, email, keyName }: Actor): string {
  if (keyName) return `the key “${keyName}”${email ? ` of ${email}` : ''}`;
  if (type === 'key') return email ? `a key of ${email}` : 'an API key';
  return email ?? { user: 'another user', anonymous: 'a visitor', system: 'Snapline' }[type];
}

/** In alphabetical order, with the built-in resources last. */
export function byLabel(resources: Resource[]): Resource[] {
  const rank = ({ uid }: Resource): number => (builtInResources.includes(uid) ? 1 : 0);
  return resources.toSorted(
    (a, b) => rank(a) - rank(b) || resourceLabel(a).localeCompare(resourceLabel(b)),
  );
}
