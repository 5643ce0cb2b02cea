import { isPlainObject, sameJson } from '../../../core/json/value';
import { everything } from '../../../core/query/filter';
import type { Query, Where } from '../../../core/query/query';
import type { Context } from '../../../records';
import type { Narrowed, ReadCode } from '../../../records/code';
import type { Resource, Row } from '../../../core/schema/model';
import { bindTrusted, type OptionName, queryFrom } from '../local/query';
import { CodeFailure } from '../refusal';
import type { FindOptions, HookContext, Replacing, SelectQuery } from '../types';
import { wireCopy } from '../values';
import { languageOf } from '../../../core/query/language';
import { clauseOf, conjuncts, namesIn, optionsOf } from './clauses';
import { Operation } from './operation';

/** The options of a query have no word for the relation that an alias stands for, nor for its zone. */
function keepAliases(asked: Query, after: Query): void {
  for (const [name, inner] of after.populate) {
    const before = asked.populate.get(name);
    if (!before) continue;
    inner.relation = before.relation;
    inner.counts ??= before.counts;
    inner.zone = before.zone;
    keepAliases(before, inner);
  }
}

const textOf = (term: Where): string => JSON.stringify(clauseOf(term));

/** Lays what the hooks changed over the query, and keeps the rest exactly as it was parsed. */
function revised(resource: Resource, asked: Query, options: FindOptions): Narrowed {
  const before = optionsOf(asked);
  const changed = (name: OptionName): boolean => !sameJson(before[name], options[name]);
  const after = queryFrom(options);
  const query = { ...asked, limit: after.limit, offset: after.offset };
  if (after.counts) query.counts = after.counts;
  if (after.zone) query.zone = after.zone;
  Object.assign(query, languageOf(after, asked));
  if (changed('search')) query.search = after.search;
  if (changed('orderBy')) query.sort = after.sort;
  if (changed('select')) query.fields = after.fields;
  if (changed('select') || changed('populate')) {
    keepAliases(asked, after);
    query.populate = after.populate;
    query.populateAll = after.populateAll || (asked.populateAll && asked.populate.size > 0);
  }
  if (!changed('where')) return { query, also: everything };

  // A term that names anything that the caller named may be theirs, and stays under their rights.
  const callers = new Set(asked.where.flatMap(namesIn));
  // As a clause, text from a URL has lost that it may stand for a number, so the original is kept.
  const own = new Map(asked.where.flatMap(conjuncts).map((term) => [textOf(term), term]));
  const terms = after.where.flatMap(conjuncts).map((term) => own.get(textOf(term)) ?? term);
  query.where = terms.filter((term) => namesIn(term).some((name) => callers.has(name)));
  const added = terms.filter((term) => !query.where.includes(term));
  return { query, also: bindTrusted(resource, added) };
}

/** Leaving a record out would falsify totals and pages, and moving one would give it another's parent. */
function sameRecords(what: string, ids: unknown[], result: unknown): Row[] {
  const fits = (record: unknown, position: number): boolean =>
    isPlainObject(record) && (record.id ?? ids[position]) === (ids[position] ?? record.id);
  if (Array.isArray(result) && result.length === ids.length && result.every(fits)) {
    return wireCopy(result);
  }
  const reason = 'it must return the same records in the same order, or nothing. Filter before.';
  throw new CodeFailure(what, reason);
}

export class Reading extends Operation implements ReadCode {
  /** Populated records and the answers to writes come from no query that a plugin has seen. */
  private isQuery = false;

  async beforeFind(context: Context, asked: Query, type: SelectQuery['type']): Promise<Narrowed> {
    const { attached } = this;
    const { resource, listeners } = attached;
    this.isQuery = true;
    if (!attached.hasHook('beforeFind') && !listeners.some((each) => each.onBeforeQuery)) {
      return { query: asked, also: everything };
    }
    const given: SelectQuery = { type, table: resource.name, ...optionsOf(asked) };
    let query = await this.passListeners(context, {}, given);
    for (const hooks of attached.entries.flatMap((entry) => [entry.queryHooks, entry.hooks])) {
      if (!hooks?.beforeFind) continue;
      query = await this.pass(context, attached.label('beforeFind'), {}, query, (...call) =>
        hooks.beforeFind?.(...call),
      );
    }
    const { type: _type, table, ...options } = query;
    return revised(resource, asked, options);
  }

  async afterFind(context: Context, found: Row[]): Promise<Row[]> {
    const { attached } = this;
    const ids = found.map(({ id }) => id);
    let records = found;
    const pass = async (
      what: string,
      hook: (copies: Row[], ctx: HookContext) => Replacing<readonly object[]>,
    ): Promise<void> => {
      const copies = wireCopy(records);
      const result = await this.call(context, what, {}, (ctx) => hook(copies, ctx));
      records = sameRecords(what, ids, result ?? copies);
    };
    if (found.length === 0 && !this.isQuery) return found;

    for (const hooks of attached.entries.flatMap((entry) => [entry.queryHooks, entry.hooks])) {
      if (!hooks?.afterFind) continue;
      await pass(attached.label('afterFind'), (...call) => hooks.afterFind?.(...call));
    }
    for (const listener of this.isQuery ? attached.listeners : []) {
      if (!listener.onAfterQuery) continue;
      const what = `onAfterQuery of the plugin ${listener.name}`;
      await pass(what, (...call) => listener.onAfterQuery?.(...call));
    }
    return records;
  }
}
