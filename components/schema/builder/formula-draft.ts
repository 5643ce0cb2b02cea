import { isSnaplineError } from '@/lib/core/errors';
import { type Json, own } from '@/lib/core/json/value';
import { buildSchema } from '@/lib/core/schema/build';
import { checkDefinitions } from '@/lib/core/schema/check';
import type { Definition, FieldDefinition, FieldTypeName } from '@/lib/core/schema/definition';
import { fieldTypeNames, fieldTypes } from '@/lib/core/schema/fields';
import { compileFormula, kindOfFormula } from '@/lib/core/schema/formula/compile';
import { FormulaError, renameFields } from '@/lib/core/schema/formula/syntax';
import { kindOf } from '@/lib/core/schema/formula/values';
import type { Field, Row } from '@/lib/core/schema/model';
import { isValidName } from '@/lib/core/schema/names';
import { Problem } from '@/lib/core/schema/problem';
import { checkFieldValue } from '@/lib/core/schema/record';
import { generatedValue, sourceNames } from '@/lib/core/schema/sources';
import type { DraftContext } from './abilities';
import type { FieldDraft } from './draft';

export interface FormulaDraft {
  text: string;
  /** The fields that the names in `text` stood for when it was typed. */
  uids: Record<string, string>;
}

type Named = { uid: string; name: string };

export function formulaDraft(text: string, fields: Named[]): FormulaDraft {
  return { text, uids: Object.fromEntries(fields.map(({ name, uid }) => [name.trim(), uid])) };
}

/** The formula under its fields' present names. */
export function formulaText({ text, uids }: FormulaDraft, fields: Named[]): string {
  return renameFields(text, (name) => {
    const present = fields.find(({ uid }) => uid === own(uids, name))?.name.trim() ?? '';
    return isValidName(present) ? present : name;
  });
}

/** The draft's fields as a formula sees them: a relation is its key, and a rollup is of no use. */
function plainFields({ draft, schema }: DraftContext): FieldDefinition[] {
  const stored = schema.byUid(draft.uid)?.fields ?? [];
  return draft.fields.map(({ uid, name, type, enumValues, rollup }) => {
    const plain = { uid, name: name.trim() };
    if (rollup) return { ...plain, type: 'json' };
    if (!fieldTypes[type].relationOf)
      return { ...plain, type, ...(fieldTypes[type].enumerated && { enumValues }) };
    const known = stored.find((field) => field.uid === uid);
    const key = known?.type.numeric ? 'number' : 'string';
    return { ...plain, type: known?.relation?.many ? 'json' : key };
  });
}

const alone = (fields: FieldDefinition[]): Definition[] => [
  { uid: 'preview', name: 'preview', version: 1, idType: 'uuid', fields },
];

export function formulaFields(context: DraftContext): ReadonlyMap<string, Field> {
  return buildSchema(alone(plainFields(context))).resources[0]?.fieldsByName ?? new Map();
}

/** The type that a field should get to hold what a formula gives, unless it can already. */
export function typeFor(
  text: string,
  present: FieldTypeName,
  context: DraftContext,
): FieldTypeName {
  try {
    const kind = kindOfFormula(text, formulaFields(context));
    const fitting = fieldTypeNames.filter((name) => kindOf(fieldTypes[name]) === kind);
    if (fitting.includes(present)) return present;
    return fitting.find((name) => fieldTypes[name].exact) ?? fitting[0] ?? present;
  } catch (error) {
    if (error instanceof FormulaError) return present;
    throw error;
  }
}

export type Trial =
  | { mistake: string; at?: number }
  | {
      mistake?: undefined;
      /** The fields that the formula names. */
      sources: Field[];
      /** A stored record under the draft's names, and what the formula gives for it. */
      run(stored: Row): { row: Row; value: Json | Problem };
    };

/** The field, and all that it is worked out from. */
function withSources(field: FieldDraft, context: DraftContext): FieldDefinition[] {
  const { fields } = context.draft;
  const all = plainFields(context).map((plain, at): FieldDefinition => {
    const formula = fields[at]?.formula;
    return formula ? { ...plain, generatedFrom: { formula: formulaText(formula, fields) } } : plain;
  });
  const needed = new Set(all.filter(({ uid }) => uid === field.uid));
  for (const each of needed) {
    for (const source of all.filter(({ name }) => sourceNames(each).includes(name)))
      needed.add(source);
  }
  return [...needed];
}

/** Checks a formula as the server will, whatever state the rest of the draft is in. */
export function tryFormula(field: FieldDraft, text: string, context: DraftContext): Trial {
  const { draft, schema } = context;
  try {
    compileFormula(text, fieldTypes[field.type], formulaFields(context));
    const [resource] = checkDefinitions(alone(withSources(field, context)), 'preview').resources;
    const self = resource?.fields.find(({ uid }) => uid === field.uid);
    if (!resource || !self) return { mistake: 'This field is gone.' };
    const storedNames = new Map(
      schema.byUid(draft.uid)?.fields.map(({ uid, name }) => [uid, name]),
    );
    return {
      sources: sourceNames(self.definition).flatMap(
        (name) => resource.fieldsByName.get(name) ?? [],
      ),
      run(stored) {
        const row: Row = {};
        for (const { uid, name } of resource.fields)
          row[name] = own(stored, storedNames.get(uid) ?? '') ?? null;
        for (const each of resource.generated) {
          const value = generatedValue(resource, each, row);
          if (value instanceof Problem) return { row, value };
          row[each.name] = value;
        }
        const value = own(row, self.name) ?? null;
        return { row, value: checkFieldValue(self, value).problems?.[0] ?? value };
      },
    };
  } catch (error) {
    if (error instanceof FormulaError) return { mistake: error.message, at: error.at };
    if (!isSnaplineError(error)) throw error;
    return { mistake: error.options.details?.[0]?.message ?? error.message };
  }
}
