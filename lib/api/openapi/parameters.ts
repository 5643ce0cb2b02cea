import type { ParameterObject } from 'openapi3-ts/oas31';
import type { Limits } from '../../core/limits';
import { type Capabilities, operatorsFor } from '../capabilities';
import { hasDateParts } from '../../core/query/derived/date-parts';
import { type Operator, takesList } from '../../core/query/operators';
import { isParameter } from '../../core/query/parse';
import type { Field } from '../../core/schema/model';
import { flag, inQuery, listOf, type Schema, text, whole } from './parts';
import { itemSchema } from './values';

export function commaList(name: string, items: Schema, description: string): ParameterObject {
  return { ...inQuery(name, listOf(items), description), explode: false };
}

const comparisons: Operator[] = ['eq', 'neq', 'in', 'nin', 'gt', 'gte', 'lt', 'lte'];

function operandOf(field: Field, operator: Operator): Schema {
  // The value is ignored, so `false` would mislead.
  if (operator === 'is_null' || operator === 'is_not_null') return { ...flag, const: true };
  const isTyped = comparisons.includes(operator) && !field.type.structured;
  const value = isTyped ? itemSchema(field) : text;
  return takesList(operator) ? listOf(value) : value;
}

function fieldFilters(field: Field, abridged: boolean): ParameterObject[] {
  const operators: Operator[] = abridged ? ['eq'] : [...operatorsFor(field.type), 'is_not_null'];
  return operators.map((operator) => {
    const isBare = operator === 'eq' && !isParameter(field.name);
    return inQuery(isBare ? field.name : `${field.name}__${operator}`, operandOf(field, operator));
  });
}

const zoneParameter = inQuery(
  '_tz',
  text,
  'The time zone of paths such as `created_at.day`. UTC if absent.',
);

export function countedNames({ relations }: Capabilities): string[] {
  return relations.filter(({ many }) => many).map(({ name }) => name);
}

export function searchParameters({ searchable }: Capabilities): ParameterObject[] {
  const search = inQuery('_search', text, 'Each word must start a word of a searchable field.');
  return searchable ? [search] : [];
}

/** Which records, and in which order. */
export function selectingParameters(capabilities: Capabilities): ParameterObject[] {
  const { readable } = capabilities;
  const sortable = readable.filter((each) => each.sortable).map(({ field }) => field.name);
  const counts = countedNames(capabilities).map((name) => `${name}._count`);
  const names = [...sortable, ...counts, ...(capabilities.searchable ? ['_rank'] : [])];
  const terms = { ...text, enum: names.flatMap((name) => [name, `-${name}`]) };
  return [
    inQuery('where', text, 'A filter as JSON: `{"id": {"$in": [1, 2]}}`.'),
    ...searchParameters(capabilities),
    commaList('_sort', terms, 'A minus sign means descending.'),
    commaList(
      'sort',
      text,
      'In place of `_sort`, for paths such as `-author.name` or `attrs.size`.',
    ),
    zoneParameter,
  ];
}

/** One of each kind. They take the other operators too. */
function derivedFilters(capabilities: Capabilities): ParameterObject[] {
  const timed = capabilities.readable.filter(({ field }) => hasDateParts(field) && !field.relation);
  const parts =
    'Also `.week`, `.month`, `.quarter` and `.year`, and with operators such as `__lte`.';
  return [
    ...timed.map(({ field }) => inQuery(`${field.name}.day`, { ...text, format: 'date' }, parts)),
    ...countedNames(capabilities).flatMap((name) =>
      ['', '__gte', '__lte'].map((operator) => inQuery(`${name}._count${operator}`, whole)),
    ),
  ];
}

export function filterParameters(capabilities: Capabilities, abridged: boolean): ParameterObject[] {
  const own = capabilities.readable.flatMap(({ field }) => fieldFilters(field, abridged));
  return abridged ? own : [...own, ...derivedFilters(capabilities)];
}

export function pagingParameters({ pageSize }: Limits): ParameterObject[] {
  return [
    inQuery('_limit', { ...whole, maximum: pageSize }, 'The size of the page.'),
    inQuery('_offset', whole),
    inQuery('page', { ...whole, minimum: 1 }, 'In place of `_offset`.'),
    inQuery('_after', text, 'The `nextCursor` of the page before.'),
  ];
}

export const countParameter = inQuery('_count', flag, 'With `false`, `total` is null.');

export const fieldsParameter = commaList('fields', text, 'The answer has exactly these fields.');

function languageParameters({ locales }: Capabilities): ParameterObject[] {
  if (locales.length === 0) return [];
  const description =
    'The language of localized fields. With `all`, each is an object by language.';
  return [
    inQuery('_locale', { ...text, enum: [...locales, 'all'] }, description),
    inQuery('_fallback', flag, 'With `false`, a missing translation is null.'),
  ];
}

/** What shapes a record besides `fields`. */
export function populateParameters(capabilities: Capabilities): ParameterObject[] {
  const { relations } = capabilities;
  if (relations.length === 0) return languageParameters(capabilities);
  const names = relations.map(({ name }) => `\`${name}\``).join(', ');
  const counted = { ...text, enum: countedNames(capabilities) };
  const counts = commaList('_counts', counted, 'Adds `_counts`: the number of related records.');
  return [
    commaList('populate', text, `Any of ${names}. A dot goes on to their relations.`),
    ...(counted.enum.length > 0 ? [counts] : []),
    ...languageParameters(capabilities),
  ];
}
