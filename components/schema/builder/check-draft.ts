import { type ErrorDetail, isSnaplineError } from '@/lib/core/errors';
import { checkDefinitions } from '@/lib/core/schema/check';
import type { Definition, DefinitionInput } from '@/lib/core/schema/definition';
import { followRollups } from '@/lib/core/schema/diff/rollups';
import { followTemplates } from '@/lib/core/schema/diff/templates';
import { fieldTypeOf } from '@/lib/core/schema/fields';
import { identify } from '@/lib/core/schema/identify';
import type { Schema } from '@/lib/core/schema/model';
import { parseDefinition } from '@/lib/core/schema/parse';
import { Problem } from '@/lib/core/schema/problem';
import { tenantOptionsOf } from '@/lib/core/schema/tenants/declared';
import { type DraftContext, holdsObject } from './abilities';
import { toRollup } from './rollup-draft';
import { defaultOf, toDefinition } from './to-definition';

/** Messages by their path in the definition, such as `fields.2.enumValues`. */
export type Problems = ReadonlyMap<string, string>;

/** The checks word a problem for someone who wrote JSON. Beside an input, less says more. */
const rewordings: [path: RegExp, message: RegExp, text: string][] = [
  [/\.relations\.resource$/, /must start with/, 'Choose a resource.'],
  [/\.(relations\.field|sourceField)$/, /must start with/, 'Choose a field.'],
  [
    /^tenant(\.via)?$/,
    /must be \{members|Too small/,
    'Choose the relation that leads to the tenant.',
  ],
  [/\.fields$/, /needs "fields"/, 'Add at least one inner field.'],
  [/\.blocks$/, /needs "blocks"/, 'Add at least one kind of block.'],
  [/\.enumValues$/, /needs enumValues/, 'Add at least one value.'],
  [/^sidebar\.order$/, /expected number/, 'Enter a number.'],
  [/^indexes\.\d+\.fields$/, /Too small/, 'Choose at least one field.'],
  [/\.(value|minItems|maxItems)$/, /expected (number|int)|>=0/, 'Enter a whole number, 0 or more.'],
];

function reword({ field: path, message }: ErrorDetail): string {
  const known = rewordings.find(([where, what]) => where.test(path) && what.test(message));
  if (known) return known[2];
  if (!message.startsWith(`${path}: `)) return message;
  const rest = message.slice(path.length + 2);
  return rest.startsWith('must ') ? `It ${rest}` : rest;
}

export function problemsIn(details: ErrorDetail[]): Problems {
  return new Map(details.toReversed().map((detail) => [detail.field, reword(detail)]));
}

/** The first problem at a path or anywhere under it. */
export function problemUnder(problems: Problems, path: string): string | undefined {
  return [...problems].findLast(([at]) => at === path || at.startsWith(`${path}.`))?.[1];
}

function unreadableDefaults(
  context: DraftContext,
  fields = context.draft.fields,
  above = 'fields',
): ErrorDetail[] {
  return fields.flatMap((field, position) => {
    const path = `${above}.${position}`;
    const { list, holds } = fieldTypeOf(field);
    if (holdsObject(field)) {
      return unreadableDefaults(
        context,
        field.fields ?? [],
        `${path}${list ? '.items' : ''}.fields`,
      );
    }
    if (holds) {
      return (field.kinds ?? []).flatMap((kind, at) =>
        unreadableDefaults(context, kind.fields, `${path}.blocks.${at}.fields`),
      );
    }
    const value = defaultOf(field, context);
    if (!(value instanceof Problem)) return [];
    const message = value.describe('The default');
    return { field: `${path}.defaultValue`, rule: value.rule, message };
  });
}

function incompleteRollups(context: DraftContext): ErrorDetail[] {
  return context.draft.fields.flatMap(({ rollup }, position) => {
    if (!rollup || toRollup(rollup, context)) return [];
    const message = 'Complete each condition of the rollup, or remove it.';
    return { field: `fields.${position}.rollup.where`, rule: 'required', message };
  });
}

function checkAmongOthers(definition: DefinitionInput, { draft, schema }: DraftContext): void {
  const others = schema.resources.filter(({ uid }) => uid !== draft.uid);
  // A tenant follows the resource of its members to a new name.
  const followed = others.map(({ definition: other, tenancy }) => {
    const options = tenancy?.tenant.members.target.uid === draft.uid && tenantOptionsOf(other);
    return options ? { ...other, tenant: { ...options, members: definition.name } } : other;
  });
  checkDefinitions(
    withRollupsFollowed(schema, [...followed, identify(definition, draft.uid)]),
    draft.uid,
  );
}

/** A rollup that cannot follow stays as it is, so that the checks name it. */
function withRollupsFollowed(stored: Schema, definitions: Definition[]): Definition[] {
  try {
    return followTemplates(stored, followRollups(stored, definitions, []), []);
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    return definitions;
  }
}

export interface CheckedDraft {
  /** Null while there are problems. */
  definition: DefinitionInput | null;
  problems: Problems;
}

/** Checks a draft by the server's own rules. */
export function checkDraft(context: DraftContext): CheckedDraft {
  const details = [...unreadableDefaults(context), ...incompleteRollups(context)];
  let definition: DefinitionInput | null = null;
  try {
    definition = parseDefinition(toDefinition(context));
    checkAmongOthers(definition, context);
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const nameIsTaken = { field: 'name', rule: 'unique', message: error.message };
    const found = error.options.details ?? [nameIsTaken];
    // The server carries a rename into the resources that refer to this one, so it judges those.
    details.push(...found.filter(({ message }) => !/^In \w+: /.test(message)));
  }
  return { definition: details.length > 0 ? null : definition, problems: problemsIn(details) };
}
