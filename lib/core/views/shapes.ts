import { z } from 'zod';
import { aggregateFunctions } from '../aggregate/request';
import type { Json } from '../json/value';
import { type Operator, operators } from '../query/operators';
import { storableJson, storedText } from '../schema/parse';

export const viewKinds = ['grid', 'board', 'calendar', 'gallery'] as const;
export const widgetTypes = ['figure', 'bar', 'line', 'pie', 'list'] as const;
export const dateRanges = ['all', '7d', '30d', '90d', '12m', 'month', 'year'] as const;
export const mostWidgets = 30;
export const mostWidgetRows = 50;
export const mostFrozen = 4;
const longestView = 64_000;

export type ViewKind = (typeof viewKinds)[number];
export type WidgetType = (typeof widgetTypes)[number];
export type DateRange = (typeof dateRanges)[number];

export interface ViewCondition {
  path: string;
  operator: Operator;
  value: Json;
}

export interface ViewFilter {
  match: 'all' | 'any';
  conditions: (ViewCondition | ViewFilter)[];
}

const name = storedText(80).trim().min(1, 'must not be empty');
const path = storedText(1_000).min(1, 'must not be empty');
const roles = z.array(storedText(80)).max(1_000).default([]);

const identity = {
  id: z.string().optional(),
  /** Of the answer that a change started from. If it is given, it must be the present one. */
  revision: z.string().optional(),
  name,
  roles,
};

const condition = z.strictObject({
  path,
  operator: z.enum(operators),
  // It came from parsed JSON.
  value: storableJson.default(true).transform((value) => value as Json),
});

const filter: z.ZodType<ViewFilter> = z.strictObject({
  match: z.enum(['all', 'any']).default('all'),
  get conditions() {
    return z.array(z.union([condition, filter])).max(100);
  },
});

/** What a view and a widget have in common: some records of a resource, and how to show them. */
const selection = {
  resource: path,
  filter: filter.optional(),
  /** Each may start with `-`. */
  sort: z.array(path).max(8).optional(),
  fields: z.array(path).max(1_600).optional(),
  groupBy: path.optional(),
  dateField: path.optional(),
  /** Says why it cannot be shown. It is ignored when sent, so that an answer can be sent back. */
  problem: z.string().optional(),
};

const fits = (value: object): boolean => JSON.stringify(value).length <= longestView;
const tooLong = `must have at most ${longestView} characters as JSON`;

export const sharedViewShape = z
  .strictObject({
    ...identity,
    kind: z.enum(viewKinds).default('grid'),
    default: z.boolean().default(false),
    sidebar: z.boolean().default(false),
    ...selection,
    search: storedText(1_000).optional(),
    /** Added up for each column of a board. */
    sum: path.optional(),
    /** The file that a gallery's cards show. */
    cover: path.optional(),
    /** The figure under each of a grid's columns. Null turns off the sum that groups have. */
    totals: z
      .array(z.strictObject({ function: z.enum(aggregateFunctions).nullable(), path }))
      .max(1_600)
      .optional(),
    frozen: z.int().min(0).max(mostFrozen).optional(),
    hideIds: z.boolean().optional(),
  })
  .refine(fits, tooLong);

const widgetShape = z.strictObject({
  title: name,
  type: z.enum(widgetTypes),
  /** In quarters of the dashboard's width. */
  width: z.literal([1, 2, 3, 4]).optional(),
  ...selection,
  /** Without it, records are counted. */
  measure: z.strictObject({ function: z.enum(aggregateFunctions), path }).optional(),
  limit: z.int().min(1).max(mostWidgetRows).optional(),
});

export const dashboardShape = z
  .strictObject({
    ...identity,
    range: z.enum(dateRanges).default('all'),
    widgets: z.array(widgetShape).max(mostWidgets).default([]),
  })
  .refine(fits, tooLong);

export type ViewContent = z.output<typeof sharedViewShape>;
export type DashboardContent = z.output<typeof dashboardShape>;
export type Widget = z.output<typeof widgetShape>;
export type Selection = ViewContent | Widget;

export type SharedView = ViewContent & { id: string };
export type Dashboard = DashboardContent & { id: string };

type Given<Content, Needed extends keyof Content> = Pick<Content, Needed> & Partial<Content>;
export type SharedViewInput = Given<ViewContent, 'name' | 'resource'>;
export type DashboardInput = Given<DashboardContent, 'name'>;

export function mapConditions(
  { match, conditions }: ViewFilter,
  change: (condition: ViewCondition) => ViewCondition,
): ViewFilter {
  return {
    match,
    conditions: conditions.map((term) =>
      'conditions' in term ? mapConditions(term, change) : change(term),
    ),
  };
}
