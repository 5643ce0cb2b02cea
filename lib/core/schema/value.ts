import type { Json } from '../json/value';
import type { ValueOptions } from './definition';
import { fieldTypes } from './fields';
import type { FieldType } from './fields/field-type';
import { Problem } from './problem';
import { compileRule } from './rules';

export type Checked = { value: Json; problems?: undefined } | { problems: Problem[] };

/** Checks a value that is not null against its type and every rule. If `incomplete`, parts may be missing. */
export type ValueCheck = (input: unknown, incomplete?: boolean) => Checked;

function textLength(value: Json): number {
  if (Array.isArray(value)) return value.reduce<number>((sum, item) => sum + textLength(item), 0);
  return typeof value === 'string' ? value.length : 0;
}

export function listProblems(
  items: Json[],
  { minItems, maxItems, uniqueItems }: ValueOptions,
): Problem[] {
  const problems: Problem[] = [];
  if (minItems !== undefined && items.length < minItems) {
    problems.push(new Problem('minItems', `must have at least ${minItems} items`));
  }
  if (maxItems !== undefined && items.length > maxItems) {
    problems.push(new Problem('maxItems', `must have at most ${maxItems} items`));
  }
  if (uniqueItems && new Set(items.map((item) => JSON.stringify(item))).size < items.length) {
    problems.push(new Problem('uniqueItems', 'must not have the same item twice'));
  }
  return problems;
}

function checkList(items: Json[], options: ValueOptions, checkItem: ValueCheck | null): Checked {
  const values: Json[] = [];
  for (const [position, item] of items.entries()) {
    const checked = checkItem?.(item) ?? { value: item };
    if (checked.problems) {
      const inList = ({ rule, message, custom }: Problem): Problem =>
        new Problem(rule, `item ${position + 1} ${message}`, custom);
      return { problems: checked.problems.map(inList) };
    }
    values.push(checked.value);
  }
  const problems = listProblems(values, options);
  return problems.length > 0 ? { problems } : { value: values };
}

/** The longest text that the patterns of a value, or of all its items together, will look at. */
function longestText(options: ValueOptions | undefined): number {
  if (!options) return Infinity;
  const own = (options.validations ?? []).map((rule) => compileRule(rule).longestText ?? Infinity);
  return Math.min(...own, longestText(options.items));
}

export function compileValueCheck(
  options: ValueOptions,
  type: FieldType = fieldTypes[options.type],
): ValueCheck {
  const rules = (options.validations ?? []).map(compileRule);
  const checkItem = options.items ? compileValueCheck(options.items) : null;
  const longest = longestText(options);
  const tooLong = new Problem('regex', `is too long for its pattern: over ${longest} characters`);

  return (input) => {
    const value = type.parse(input, options);
    if (value instanceof Problem) return { problems: [value] };
    if (longest !== Infinity && textLength(value) > longest) return { problems: [tooLong] };
    if (type.list && Array.isArray(value)) return checkList(value, options, checkItem);
    const problems = rules.flatMap((rule) => rule.check(value) ?? []);
    return problems.length > 0 ? { problems } : { value };
  };
}
