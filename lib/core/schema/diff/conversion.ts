import { type Json, own, sameJson } from '../../json/value';
import type { Definition } from '../definition';
import { fieldTypeOf } from '../fields';
import type { Row } from '../model';
import { systemFieldNames } from '../names';
import { Problem } from '../problem';
import { fieldsInEveryLanguage } from '../locales/translations';
import { handOver, handoversOf } from '../locales/default-language';
import { convertValue } from './convert';
import type { Shape } from './shape';

/** How one change turned a field's values into new ones. It is stored with the version. */
export interface Conversion {
  from: Shape;
  to: Shape;
  /** Whole values, or items of a list, and what each becomes. */
  map?: { from: Json; to: Json }[];
  /** Of a list that becomes a single value, the first item stays. */
  first?: true;
  /** What a value that does not convert becomes. */
  replacement?: Json;
  /** The field holds keys of another kind, which only the database could translate. */
  relinked?: true;
}

/** What the map makes of a whole value; undefined when it does not name it. */
export function mappedValue({ map }: Conversion, value: Json): Json | undefined {
  return map?.find(({ from }) => sameJson(from, value))?.to;
}

function convertItems(conversion: Conversion, items: Json[]): Json | Problem {
  const { from, to } = conversion;
  const converted: Json[] = [];
  for (const item of items) {
    const mapped = mappedValue(conversion, item);
    if (mapped === null) continue;
    const each = mapped === undefined ? convertValue([item], from, to) : [mapped];
    if (each instanceof Problem) return convertValue(items, from, to);
    converted.push(...[each].flat());
  }
  return converted;
}

/** A value under the map and the new type. Rules are not checked, and nothing is replaced. */
export function applyConversion(conversion: Conversion, value: Json): Json | Problem {
  const { from, to, map, first } = conversion;
  const mapped = mappedValue(conversion, value);
  if (mapped !== undefined) return fieldTypeOf(to).list ? convertValue(mapped, to, to) : mapped;
  if (!Array.isArray(value)) return convertValue(value, from, to);
  if (fieldTypeOf(to).list) {
    return map ? convertItems(conversion, value) : convertValue(value, from, to);
  }
  const items = first ? value.slice(0, 1) : value;
  const only = items.length === 1 ? mappedValue(conversion, items[0] ?? null) : undefined;
  return only === undefined ? convertValue(items, from, to) : only;
}

/** One definition that a resource has had, and how values came to it from the one before. */
export interface Version {
  definition: Definition;
  /** By field uid. */
  conversions: Record<string, Conversion>;
}

function carryValue(conversion: Conversion | undefined, value: Json): Json | undefined {
  if (!conversion) return value;
  if (conversion.relinked) return undefined;
  const converted = applyConversion(conversion, value);
  return converted instanceof Problem ? conversion.replacement : converted;
}

/**
 * Carries a row written under the first of `versions` to the last: new names, types and mapped
 * values. A field that is gone, that is newer than the row, or whose value does not convert, is
 * left out. Rules are not checked.
 */
export function carryRow(row: Row, [written, ...later]: Version[]): Row {
  const fieldsOf = (version: Version | undefined): { uid: string; name: string }[] => [
    ...systemFieldNames.map((name) => ({ uid: name, name })),
    ...(version ? fieldsInEveryLanguage(version.definition) : []),
  ];
  const values = Object.fromEntries(
    fieldsOf(written).map(({ uid, name }) => [uid, own(row, name)]),
  );
  for (const [at, { definition, conversions }] of later.entries()) {
    const previous = later[at - 1] ?? written;
    if (previous) handOver(handoversOf(previous.definition, definition), values, true);
    for (const [uid, value] of Object.entries(values)) {
      if (value !== undefined) values[uid] = carryValue(own(conversions, uid), value);
    }
  }
  return Object.fromEntries(
    fieldsOf(later.at(-1) ?? written).flatMap(({ uid, name }) => {
      const value = own(values, uid);
      return value === undefined ? [] : [[name, value]];
    }),
  );
}
