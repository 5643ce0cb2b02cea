import { dateParts, hasDateParts } from '@/lib/core/query/derived/date-parts';
import { type Field, isSortable, type Resource } from '@/lib/core/schema/model';
import type { Widget } from '@/lib/core/views/shapes';
import type { Rights } from '../data/abilities';
import { fieldLabel, resourceLabel } from '../data/labels';
import { briefFields, isAmount, sortChoices } from '../records/views/choices';
import { usableFields } from '../records/views/kinds';
import type { Choice } from '../ui/inputs';

export const widthOf = ({ width, type }: Widget): 1 | 2 | 3 | 4 =>
  width ?? (type === 'figure' ? 1 : 2);

const measures = [
  ['sum', 'Sum of'],
  ['avg', 'Average of'],
  ['min', 'Lowest'],
  ['max', 'Highest'],
  ['countDistinct', 'Different values of'],
] as const;

export type MeasureChoice = Choice<string> & Pick<Widget, 'measure'>;

export const measureKey = ({ measure }: Pick<Widget, 'measure'>): string =>
  measure ? `${measure.function}.${measure.path}` : '';

interface Path extends Choice<string> {
  field: Field;
}

export interface WidgetChoices {
  measures: MeasureChoice[];
  groups: Choice<string>[];
  periods: Choice<string>[];
  dates: Choice<string>[];
  sorts: Choice<string>[];
  fields: Field[];
  firstFields: string[];
}

/** What the pickers offer: a resource's own fields, then those of the records that it links to. */
export function widgetChoices(
  resource: Resource,
  rightsOn: (resource: Resource) => Rights,
): WidgetChoices {
  const fields = usableFields(resource, rightsOn).filter((field) => field !== resource.id);
  const own = fields.map((field): Path => ({ field, value: field.name, label: fieldLabel(field) }));
  const related = own.flatMap(({ field: { relation }, label }) =>
    relation && !relation.many
      ? usableFields(relation.target, rightsOn)
          .filter(({ system }) => !system)
          .map((field): Path => ({
            field,
            value: `${relation.name}.${field.name}`,
            label: `${label} › ${fieldLabel(field)}`,
          }))
      : [],
  );
  const isShort = ({ field: { type, storage, structure } }: Path): boolean =>
    !type.unbounded && !type.schemaless && !structure && storage !== 'children';
  const rank = ({ field }: Path): number => (field.type.enumerated ? 0 : field.relation ? 1 : 2);
  const dates = [...own, ...related].filter(({ field }) => hasDateParts(field));
  const isMeasured = (name: string, path: Path): boolean =>
    name === 'countDistinct'
      ? isShort(path) && !path.field.system && !path.field.relation?.many && !path.field.type.list
      : isAmount(path.field);
  return {
    measures: [
      { value: '', label: 'Number of records' },
      ...measures.flatMap(([name, words]) =>
        own
          .filter((path) => isMeasured(name, path))
          .map(({ value: path, label }) => {
            const measure = { function: name, path };
            return { value: measureKey({ measure }), label: `${words} ${label}`, measure };
          }),
      ),
    ],
    groups: [...own.toSorted((a, b) => rank(a) - rank(b)), ...related].filter(
      (path) => isShort(path) && !hasDateParts(path.field),
    ),
    periods: dates.flatMap(({ value, label }) =>
      dateParts.map((part) => ({ value: `${value}.${part}`, label: `${label} (${part})` })),
    ),
    dates,
    sorts: sortChoices(fields.filter(isSortable)),
    fields,
    firstFields: briefFields(resource, fields, 3).map(({ name }) => name),
  };
}

/** Gives a widget what its type needs, and takes away what that has no use for. */
export function fitted(widget: Widget, choices: WidgetChoices): Widget {
  const { type, measure, groupBy, sort, fields, limit, problem, ...rest } = widget;
  if (type === 'figure') return { ...rest, type, measure };
  if (type === 'list') return { ...rest, type, sort, limit, fields: fields ?? choices.firstFields };
  const month = choices.periods.find(({ value }) => value.endsWith('.month'))?.value;
  const first = type === 'line' ? month : (choices.groups[0]?.value ?? month);
  const fits = type !== 'line' || choices.periods.some(({ value }) => value === groupBy);
  return { ...rest, type, measure, limit, groupBy: (fits && groupBy) || first };
}

export function titleFor(resource: Resource, widget: Widget, choices: WidgetChoices): string {
  const measure = choices.measures.find(
    ({ value }) => value !== '' && value === measureKey(widget),
  );
  const group = [...choices.groups, ...choices.periods].find(
    ({ value }) => value === widget.groupBy,
  );
  const what = measure?.label ?? resourceLabel(resource);
  return (group ? `${what} by ${group.label}` : what).slice(0, 80);
}
