import { quote } from '../../core/errors';
import { type Json, sameJson } from '../../core/json/value';
import type { Definition, FieldInput } from '../../core/schema/definition';
import type { Resolution } from '../../core/schema/diff';
import { applyConversion, type Conversion } from '../../core/schema/diff/conversion';
import { badResolution } from '../../core/schema/diff/resolutions';
import { declaredShape } from '../../core/schema/diff/shape';
import { sameName } from '../../core/schema/names';
import { Problem } from '../../core/schema/problem';
import { kindsOf, pathOf } from '../../core/schema/structure/layout';
import { fieldsInEveryLanguage } from '../../core/schema/locales/translations';

/** The resolutions for one field's values. */
export interface Choices extends Pick<Conversion, 'map' | 'first' | 'replacement'> {
  /** Values stay though they break a validation rule or differ from what would be generated. */
  keep?: true;
}

/** An inner field's `fieldUid` is the uids of the fields and kinds that lead to it, joined by dots. */
export type FindChoices = (resourceUid: string, fieldUid: string) => Choices;

function add(choices: Choices, resolution: Resolution): void {
  const twice = (what: string): Error =>
    badResolution(`There are two resolutions for ${what} of ${quote(resolution.field)}.`);
  if (resolution.action === 'first' || resolution.action === 'keep') {
    choices[resolution.action] = true;
  } else if (resolution.action === 'replace') {
    if (choices.replacement !== undefined) throw twice('the replacement');
    choices.replacement = resolution.value;
  } else if (resolution.action === 'map') {
    const { from, to } = resolution;
    if (choices.map?.some((each) => sameJson(each.from, from))) throw twice(quote(from));
    (choices.map ??= []).push({ from, to });
  }
}

/** The field that a path such as `sections.hero.title` names. */
function uidsAt(fields: FieldInput[], path: string, above = ''): string[] {
  return fields.flatMap((field) => {
    const own = pathOf(above, field.name);
    if (own === path) return field.uid ?? [];
    return (path.startsWith(`${own}.`) ? kindsOf(field) : []).flatMap((kind) =>
      uidsAt(kind.fields, path, pathOf(own, kind.name)).map((uids) =>
        [field.uid, kind.uid, uids].join('.'),
      ),
    );
  });
}

export function gatherChoices(definitions: Definition[], resolutions: Resolution[]): FindChoices {
  const byField = new Map<string, Choices>();
  for (const resolution of resolutions) {
    const { action, resource, field } = resolution;
    if (action === 'rename' || action === 'drop') continue;
    const named = definitions.filter(({ name }) => sameName(name, resource ?? name));
    const [key, another] = named.flatMap((definition) =>
      uidsAt(fieldsInEveryLanguage(definition), field).map((uids) => `${definition.uid}.${uids}`),
    );
    if (key === undefined) {
      throw badResolution(
        `A resolution names ${quote(field)}, which is not a field of the new definition.`,
      );
    }
    if (another) throw badResolution(`Several resources have ${quote(field)}; give "resource".`);
    if (action === 'keep' && field.includes('.')) {
      throw badResolution(`"keep" is for a whole field, and ${quote(field)} is an inner one.`);
    }
    const choices = byField.get(key) ?? {};
    add(choices, resolution);
    byField.set(key, choices);
  }
  return (resourceUid, fieldUid) => byField.get(`${resourceUid}.${fieldUid}`) ?? {};
}

/** A default that was left as it was goes the way of the field's values. */
export function carryDefaults(old: Definition, now: Definition, choices: FindChoices): Definition {
  const fields = now.fields.map((field) => {
    const was = old.fields.find(({ uid }) => uid === field.uid);
    const value: Json = field.defaultValue ?? null;
    const isUntouched = value !== null && sameJson(value, was?.defaultValue);
    if (!was || !isUntouched || was.relations || field.relations) return field;
    const shapes = { from: declaredShape(was), to: declaredShape(field) };
    const carried = applyConversion({ ...shapes, ...choices(now.uid, field.uid) }, value);
    return carried instanceof Problem ? field : { ...field, defaultValue: carried };
  });
  return { ...now, fields };
}
