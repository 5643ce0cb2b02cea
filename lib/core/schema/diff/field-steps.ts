import { sameJson } from '../../json/value';
import type {
  BlockDefinition,
  FieldInput,
  FileOptions,
  RelationOptions,
  ValidationRule,
  ValueOptions,
} from '../definition';
import { kindsOf, pathOf } from '../structure/layout';
import type { Step } from './step';

type FieldStep = Pick<Step, 'kind' | 'property' | 'description'>;

const flags = ['required', 'unique', 'sortable', 'searchable', 'localized', 'uniqueItems'] as const;
const labels = {
  defaultValue: 'default',
  minItems: 'least number of items',
  maxItems: 'greatest number of items',
  generatedFrom: 'generation rule',
  rollup: 'rollup',
  displayName: 'display name',
  description: 'description',
  contentType: 'content type',
  format: 'format',
  inline: 'option inline',
  enumOptions: 'labels and colours',
  access: 'access rules',
  allowedTypes: 'allowed types',
  maxSize: 'greatest size in bytes',
} as const;
const longestShown = 120;

export function shown(value: unknown): string {
  const text = JSON.stringify(value);
  return text.length > longestShown ? `${text.slice(0, longestShown - 3)}...` : text;
}

export function settingInWords(label: string, subject: string, value: unknown): string {
  return value === undefined || value === null
    ? `Remove the ${label} of ${subject}.`
    : `Set the ${label} of ${subject} to ${shown(value)}.`;
}

export function typeInWords({ type, items, multiple }: ValueOptions & FileOptions): string {
  if (multiple) return 'list of files';
  return items ? `${type} of ${typeInWords(items)}` : type;
}

function ruleInWords(rule: ValidationRule): string {
  if (rule.rule === 'regex') return `regex ${shown(rule.pattern)}`;
  if (rule.rule === 'jsonSchema') return `JSON Schema ${shown(rule.schema)}`;
  return 'value' in rule ? `${rule.rule} ${shown(rule.value)}` : rule.rule;
}

export function relationInWords({
  type,
  resource,
  field = 'id',
  ...rest
}: RelationOptions): string {
  const onDelete = rest.onDelete ? `, ${rest.onDelete} on delete` : '';
  const inverse = rest.inverse ? `, with the inverse "${rest.inverse}"` : '';
  const named = rest.name ? ` named "${rest.name}"` : '';
  return `a ${type} relation${named} to ${resource}${field === 'id' ? '' : `.${field}`}${onDelete}${inverse}`;
}

function listChange(before: string[], after: string[]): string {
  const added = after.filter((each) => !before.includes(each));
  const removed = before.filter((each) => !after.includes(each));
  const parts = [
    added.length > 0 && `add ${added.join(', ')}`,
    removed.length > 0 && `remove ${removed.join(', ')}`,
  ];
  return parts.filter(Boolean).join('; ');
}

function listSteps(before: FieldInput, after: FieldInput, name: string): FieldStep[] {
  const lists = [
    ['enumValues', 'values', (field: ValueOptions) => (field.enumValues ?? []).map(shown)],
    ['validations', 'rules', (field: ValueOptions) => (field.validations ?? []).map(ruleInWords)],
  ] as const;
  return lists.flatMap(([property, label, inWords]) => {
    if (sameJson(before[property] ?? [], after[property] ?? [])) return [];
    const change = listChange(inWords(before), inWords(after));
    const description = `Change the ${label} of ${name}${change && `: ${change}`}.`;
    return [{ kind: 'changeField', property, description }];
  });
}

function typeSteps(before: FieldInput, after: FieldInput, name: string): FieldStep[] {
  const [from, to] = [typeInWords(before), typeInWords(after)];
  if (from !== to) {
    const target = after.relations ? relationInWords(after.relations) : to;
    return [{ kind: 'retypeField', description: `Convert ${name} from ${from} to ${target}.` }];
  }
  if (after.relations && !sameJson(before.relations, after.relations)) {
    const description = `Make ${name} ${relationInWords(after.relations)}.`;
    return [{ kind: 'changeRelation', description }];
  }
  if (sameJson(before.items, after.items) || after.items?.fields) return [];
  const description = settingInWords('items', name, after.items);
  return [{ kind: 'changeField', property: 'items', description }];
}

/** Sentences on what was removed, added, changed and moved among kinds, or among inner fields. */
function partChanges<Part extends { uid?: string; name: string }>(
  [before, after]: [Part[], Part[]],
  inWords: (part: Part) => string,
  changes: (was: Part, part: Part) => string[],
): string[] {
  const kept = before.filter(({ uid }) => after.some((part) => part.uid === uid));
  const olds = after.map(({ uid }) => kept.find((part) => part.uid === uid));
  const moved = olds.filter(Boolean).find((part, position) => part !== kept[position]);
  return [
    ...before.filter((part) => !kept.includes(part)).map((part) => `Remove ${inWords(part)}.`),
    ...after.flatMap((part, at) => (olds[at] ? changes(olds[at], part) : `Add ${inWords(part)}.`)),
    ...(moved ? [`Move ${inWords(moved)}.`] : []),
  ];
}

/** All that changes inside a field is one step, since one pass converts each of its values. */
function innerSteps(before: FieldInput, after: FieldInput, path: string): FieldStep[] {
  if (typeInWords(before) !== typeInWords(after)) return [];
  const kindChanges = (was: BlockDefinition, kind: BlockDefinition): string[] => {
    const within = pathOf(path, kind.name);
    const isRelabelled =
      was.displayName !== kind.displayName || was.description !== kind.description;
    return [
      ...(was.name === kind.name
        ? []
        : [`Rename the block "${pathOf(path, was.name)}" to "${within}".`]),
      ...(isRelabelled ? [`Change the labels of the block "${within}".`] : []),
      ...partChanges(
        [was.fields, kind.fields],
        (field) => `the field "${pathOf(within, field.name)}" (${typeInWords(field)})`,
        (old, field) => fieldSteps(old, field, within).map(({ description }) => description),
      ),
    ];
  };
  const sentences = partChanges(
    [kindsOf(before), kindsOf(after)],
    ({ name }) => `the block "${pathOf(path, name)}"`,
    kindChanges,
  );
  if (sentences.length === 0) return [];
  return [{ kind: 'changeField', property: 'fields', description: sentences.join(' ') }];
}

/** The steps between two states of one field. An inner field lies `within` a path. */
export function fieldSteps(before: FieldInput, after: FieldInput, within = ''): FieldStep[] {
  const path = pathOf(within, after.name);
  const name = `"${path}"`;
  const steps: FieldStep[] = [];
  if (before.name !== after.name) {
    steps.push({
      kind: 'renameField',
      description: `Rename "${pathOf(within, before.name)}" to ${name}.`,
    });
  }
  steps.push(...typeSteps(before, after, name), ...listSteps(before, after, name));
  steps.push(...innerSteps(before, after, path));

  for (const property of flags.filter((flag) => !before[flag] !== !after[flag])) {
    const quality = property === 'uniqueItems' ? 'a list of unique items' : property;
    const description = `Make ${name} ${after[property] ? '' : 'no longer '}${quality}.`;
    steps.push({ kind: 'changeField', property, description });
  }
  // `labels` has no other keys than those that it is written with.
  for (const property of Object.keys(labels) as (keyof typeof labels)[]) {
    if (sameJson(before[property] ?? null, after[property] ?? null)) continue;
    const description = settingInWords(labels[property], name, after[property]);
    steps.push({ kind: 'changeField', property, description });
  }
  return steps;
}
