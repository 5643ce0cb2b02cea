import { setImmediate as letOthersRun } from 'node:timers/promises';
import type { Grant } from '../../core/access/grants';
import type { ErrorDetail, Warning } from '../../core/errors';
import { limitExceeded } from '../../core/limits';
import type { Filter } from '../../core/query/filter';
import type { Query } from '../../core/query/query';
import type { Field, Key, Resource, Row } from '../../core/schema/model';
import { type Composed, composeRecord } from '../../core/schema/record';
import type { WriteCode } from '../code';
import type { Context } from '../context';
import type { Removal } from '../delete';
import type { Answer } from '../etag';
import { type Language, languageOf, requireKnownLanguage } from '../../core/query/language';
import type { AnswerPlan } from './answer';
import type { Admitted, Body } from './body';
import type { Nesting } from './nested/paths';
import type { RelationWrite } from './nested/relation-write';
import { labelled } from './problems';

/** One record on its way through a create or an update. */
export interface Pending {
  /** Null on create. */
  old: Row | null;
  body: Body;
  /** The body's values, with those that Snapline adds: system fields, fills and resets. */
  values: Map<Field, unknown>;
  next: Composed;
  /** The grants of which one must accept the row as written, and what else it must match. */
  grants: Grant[];
  also?: Filter;
  /** An `If-Match` header. */
  ifMatch?: string | null;
}

/** What a record's operators and nested records leave for later steps. */
export interface Extras {
  problems: ErrorDetail[];
  warnings: Warning[];
  related: RelationWrite[];
  /** The fields whose values operators worked out from the stored ones. */
  computed: Set<Field>;
  /** Lists of children as they will be once `related` is written. */
  children: Map<Field, Key[]>;
}

/** What a create and an update can both be asked. */
export interface WriteOptions {
  /** The fields and relations of the answer. */
  query?: Query;
  /** False answers the rows as stored, which are for Snapline's own use and not for the caller. */
  answer?: boolean;
  /** Stores populated records too, and removes those that a list no longer holds. */
  deep?: boolean;
  /** Takes no operators and no nested records, as in an import. */
  plain?: boolean;
  /** Leaves links to the foreign keys, for an admin's work inside `adapter.deferringLinks`. */
  linksDeferred?: boolean;
  /** The language of the bodies, where it is not that of `query`. */
  language?: Language;
  /** The bodies already name the fields that store their language. */
  hasStoredNames?: boolean;
  /** Set for the nested records of another write. */
  nesting?: Nesting;
}

/** A create or an update of some records of one resource, as its steps hand it on. */
export interface Write extends WriteOptions {
  resource: Resource;
  /** Undefined when none of the project's code has a part in it. */
  code: WriteCode | undefined;
  /** Null when no answer is wanted. */
  plan: AnswerPlan | null;
  nesting: Nesting;
  /** The `If-Match` header of an update of one record. */
  ifMatch?: string | null;
  /** How many writes the transaction had made to the resource when this one last looked. */
  writeCount?: number;
  /** Each of these lists has one item for each record, once its step has run. */
  inputs: unknown[];
  olds: Row[];
  admitted?: Admitted[];
  records: Pending[];
  answers: Answer[];
  /** Only records that have any are listed: see `extrasOf`. */
  extras: Extras[];
}

/** Saving a draft asks the permission functions. Hooks and validators run once, when it is published. */
const withoutHooks: WriteCode = {
  beforeCreate: async (_, payloads) => payloads,
  beforeUpdate: async (_, patch) => patch,
  beforeDelete: async () => undefined,
  problems: async () => [],
  written: async () => undefined,
};

export function beginWrite(
  context: Context,
  resource: Resource,
  action: 'create' | 'update',
  inputs: unknown[],
  options: WriteOptions,
  plan: AnswerPlan | null,
): Write {
  const {
    query,
    deep,
    plain,
    linksDeferred,
    hasStoredNames,
    nesting = { depth: 0, total: { records: 0 }, language: languageOf(options.language, query) },
  } = options;
  requireKnownLanguage(context.catalog.locales, nesting.language);
  const own = context.code?.writing(context, resource, action);
  const code = own && context.callOptions.drafts ? withoutHooks : own;
  return {
    resource,
    inputs,
    code,
    plan,
    query,
    deep,
    plain,
    linksDeferred,
    hasStoredNames,
    nesting,
    olds: [],
    records: [],
    answers: [],
    extras: [],
  };
}

export function extrasOf({ extras }: Write, at: number): Extras {
  return (extras[at] ??= {
    problems: [],
    warnings: [],
    related: [],
    computed: new Set(),
    children: new Map(),
  });
}

export interface Change extends Removal {
  body: unknown;
  /** The body before operators and `_deep` were worked out. A `PUT` resets nothing that it names. */
  sent?: unknown;
}

/** A draft may be incomplete. */
export function compose(
  { callOptions }: Context,
  resource: Resource,
  values: Map<Field, unknown>,
  old: Row | null,
  copies?: Map<Field, number>,
): Composed {
  return composeRecord(resource, values, old ?? undefined, copies, callOptions.drafts);
}

/** The row as an adapter takes it: without the lists of its children. */
export function storedRow(resource: Resource, { next }: Pending): Row {
  const children = resource.fields.filter((field) => field.storage === 'children');
  if (children.length === 0) return next.row;
  const entries = Object.entries(next.row);
  return Object.fromEntries(
    entries.filter(([name]) => !children.some((field) => field.name === name)),
  );
}

const longestTurn = 20;

/** Prepares each record in turn, without keeping other requests waiting while patterns run. */
export async function prepareEach<T>(
  { limits }: Context,
  items: T[],
  prepare: (item: T, index: number) => Pending | Promise<Pending>,
): Promise<Pending[]> {
  const prepared: Pending[] = [];
  const start = performance.now();
  let turnStart = start;
  for (const [index, item] of items.entries()) {
    if (performance.now() - turnStart > longestTurn) {
      await letOthersRun();
      turnStart = performance.now();
      if (turnStart - start > limits.queryTimeout) {
        throw limitExceeded(limits, 'queryTimeout', 'Checking these records took too long.');
      }
    }
    try {
      const record = prepare(item, index);
      prepared.push(record instanceof Promise ? await record : record);
    } catch (error) {
      throw labelled(error, index, items.length);
    }
  }
  return prepared;
}
