import { jsonSchemaFault } from '#json-schema';
import { compareDecimals, plainDecimal } from '../../json/decimal';
import type { ValidationRule, ValueOptions } from '../definition';
import { fieldTypes } from '../fields';
import { patternFault } from '../pattern';
import { checkPresentation } from '../presentation';
import { type Report, within } from './report';

const listOptions = ['items', 'minItems', 'maxItems', 'uniqueItems'] as const;
const structureOptions = [
  ['fields', 'an object'],
  ['blocks', 'a blocks field'],
] as const;
const ranges = [
  ['minLength', 'maxLength'],
  ['minValue', 'maxValue'],
] as const;

function boundOf(rules: ValidationRule[], name: ValidationRule['rule']): string | null {
  const rule = rules.find((candidate) => candidate.rule === name);
  return rule && 'value' in rule ? plainDecimal(String(rule.value)) : null;
}

function checkRules({ type, validations = [] }: ValueOptions, report: Report): void {
  for (const [position, rule] of validations.entries()) {
    const path = `validations.${position}`;
    const fault = rule.rule === 'regex' && patternFault(rule.pattern, rule.flags);
    if (!fieldTypes[type].rules.includes(rule.rule)) {
      report(path, `is of type ${type}, which the rule ${rule.rule} does not apply to`);
    } else if (fault) report(path, `has a pattern that cannot be used: ${fault}`);
    const schemaFault = rule.rule === 'jsonSchema' && jsonSchemaFault(rule.schema);
    if (schemaFault) report(path, `has a JSON Schema that cannot be used: ${schemaFault}`);
  }
  for (const [min, max] of ranges) {
    const [low, high] = [boundOf(validations, min), boundOf(validations, max)];
    if (low !== null && high !== null && compareDecimals(low, high) > 0) {
      report('validations', `has a ${min} above its ${max}, so no value could pass`);
    }
  }
}

export function checkValueOptions(options: ValueOptions, report: Report): void {
  const { type, enumValues = [], items, minItems = 0, maxItems = Infinity } = options;
  const { enumerated, list, holds } = fieldTypes[type];
  checkRules(options, report);
  checkPresentation(options, report);

  if (enumerated && enumValues.length === 0) {
    report('enumValues', 'is an enum and needs enumValues');
  } else if (!enumerated && enumValues.length > 0) {
    report('enumValues', 'has enumValues, which only an enum takes');
  } else if (new Set(enumValues).size < enumValues.length) {
    report('enumValues', 'lists one of its enumValues twice');
  }

  for (const option of list ? [] : listOptions) {
    if (options[option] !== undefined) report(option, `has ${option}, which only an array takes`);
  }
  if (holds && list && items) report('items', 'has items, which only an array takes');
  for (const [option, taker] of structureOptions) {
    if (holds === option && !options[option]?.length) {
      report(option, `is of type ${type} and needs "${option}", with at least one`);
    } else if (holds !== option && options[option] !== undefined) {
      report(option, `has "${option}", which only ${taker} takes`);
    }
  }
  if (items?.items?.fields)
    report('items.items', 'cannot hold lists of objects; put each list in an object');
  if (minItems > maxItems) report('minItems', 'has minItems above its maxItems');
  const refusal = items && fieldTypes[items.type].itemRefusal;
  if (refusal) report('items.type', refusal);
  else if (items) checkValueOptions(items, within(report, 'items', 'has items, and each'));
}
