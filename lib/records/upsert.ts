import {
  isSnaplineError,
  quote,
  type SnaplineError,
  validationFailed,
  type Warning,
} from '../core/errors';
import { isPlainObject, type Json, own } from '../core/json/value';
import { limitExceeded } from '../core/limits';
import { and, equals, everything, type Filter, nothing, oneOf, or } from '../core/query/filter';
import { invalidQuery } from '../core/query/problem';
import {
  type Field,
  idOf,
  isUnique,
  type Key,
  type Resource,
  type Row,
  storedFields,
} from '../core/schema/model';
import { languageOf, storedIn } from '../core/query/language';
import { indexesInEveryLanguage } from '../core/schema/locales/translations';
import type { Members } from './code';
import type { Context } from './context';
import { createRecords } from './create';
import type { Answer } from './etag';
import { findAndLock, reserve } from './transaction/state';
import { updateRecords } from './update';
import { answer, planAnswer } from './write/answer';
import { requireObject } from './write/body';
import { changesTo } from './write/changes';
import { diffTree } from './write/nested/deep';
import type { WriteOptions } from './write/pending';
import { eachRecord, renumbered } from './write/problems';
import { withoutRepeats } from './write/rounds';
import { warningsAbout } from './write/warnings';
import { isSentBack, underStoredNames, withoutFallbacks } from './write/languages';

export interface UpsertOptions extends Pick<WriteOptions, 'query' | 'deep' | 'language'> {
  /** The names of a unique field, or of the fields of a unique index. */
  on: string[];
  /** `update`, or `ignore` to leave a record that exists as it is. */
  onConflict?: string;
}

export type UpsertOutcome = 'created' | 'updated' | 'unchanged';

export interface Upserted {
  outcome: UpsertOutcome;
  /** Null for a record that was left alone, and that the caller may not read. */
  answer: Answer | null;
}

export function tallyUpserts(results: Upserted[]): Record<UpsertOutcome, number> {
  const tally = { created: 0, updated: 0, unchanged: 0 };
  for (const { outcome } of results) tally[outcome]++;
  return tally;
}

/** The sets of fields that tell records apart. */
export function uniqueKeysOf(resource: Resource): Field[][] {
  const indexes = indexesInEveryLanguage(resource.definition).filter(({ unique }) => unique);
  return [
    ...resource.fields
      .filter((field) => field.storage === 'column' && isUnique(field))
      .map((field) => [field]),
    ...indexes.map(({ fields }) => resource.fields.filter(({ name }) => fields.includes(name))),
  ];
}

function keyNamed(resource: Resource, names: string[]): Field[] {
  const named = new Set(
    names.map((name) => resource.fieldsByName.get(name) ?? resource.relations.get(name)?.field),
  );
  const keys = uniqueKeysOf(resource);
  const key = keys.find(
    (fields) => fields.length === named.size && fields.every((field) => named.has(field)),
  );
  if (key) return key;
  const message = `_upsert must name a unique field of ${resource.name}, or all the fields of a unique index. ${quote(names.join())} is neither.`;
  throw invalidQuery('_upsert', 'unique', message);
}

interface Item {
  /** Its position in the request. */
  at: number;
  body: Members;
  /** Null when a value is wrong, or an id is left out: such a record can only be new. */
  values: Json[] | null;
}

/** A stored record, with the values that the caller may read. */
interface Match {
  row: Row;
  shown: Row;
}

const textOf = (key: Field[], values: Json[]): string =>
  JSON.stringify(values.map((value, at) => key[at]?.type.canonical?.(String(value)) ?? value));

/** One upsert, within its transaction. */
class Upsert {
  private readonly results: Upserted[] = [];
  private readonly warnings: Warning[][] = [];

  constructor(
    private readonly context: Context,
    private readonly resource: Resource,
    private readonly key: Field[],
    private readonly options: UpsertOptions,
    private readonly count: number,
  ) {}

  /** A key's value may also come from a permission's check or a default, as it would on create. */
  valuesIn(body: Members): Json[] | null {
    const { context, resource, key } = this;
    const [grant] = context.policy.grants(resource, 'create');
    const values: Json[] = [];
    for (const field of key) {
      const sent =
        own(body, field.name) ?? (field.relation ? own(body, field.relation.name) : undefined);
      const linked =
        field.relation && isPlainObject(sent) ? own(sent, field.relation.link.key.name) : undefined;
      const given =
        linked ??
        sent ??
        (grant?.ifAllowed ?? grant)?.fills.get(field) ??
        field.definition.defaultValue ??
        null;
      if (given === null && field !== resource.id) {
        const message = `${field.name} is required, because _upsert finds the record by it.`;
        throw validationFailed([{ field: field.name, rule: 'required', message }]);
      }
      const checked = field.check(given);
      if (given === null || checked.problems) return null;
      values.push(checked.value);
    }
    return values;
  }

  /** No two items may have the same key. */
  async write(items: Item[]): Promise<void> {
    const { context, resource } = this;
    let missing = await this.writeExisting(items);
    if (missing.length > 1) {
      // Two transactions that inserted the same keys in different orders would wait for each other.
      await reserve(context, resource, resource.id);
      missing = await this.writeExisting(missing);
    }
    while (missing.length > 0) {
      const taken = await this.create(missing);
      if (!taken) return;
      // Another transaction has just created one of them, which the insert waited for.
      const still = await this.writeExisting(missing);
      missing = still.length < missing.length ? still : this.withoutHidden(missing, taken);
    }
  }

  finish(): Upserted[] {
    return this.results.map(({ outcome, answer: each }, at) => {
      const warnings = [...(each?.warnings ?? []), ...(this.warnings[at] ?? [])];
      return {
        outcome,
        answer: each && { ...each, warnings: warnings.length > 0 ? warnings : undefined },
      };
    });
  }

  /** Answers the refusal if a unique value is taken, and then has written nothing. */
  private async create(items: Item[]): Promise<SnaplineError | null> {
    const { context, resource, options } = this;
    const bodies = items.map(({ body }) => body);
    try {
      const answers = await context.session.savepoint(() =>
        createRecords(context, resource, bodies, { ...options, hasStoredNames: true }),
      );
      for (const [position, { at }] of items.entries())
        this.results[at] = { outcome: 'created', answer: answers[position] ?? null };
      return null;
    } catch (error) {
      const isTaken =
        isSnaplineError(error) &&
        error.options.details?.[0]?.rule === 'unique' &&
        !error.options.path;
      if (isTaken) return error;
      throw this.named(error, items);
    }
  }

  /** A record that has the key, but that the caller cannot see, can only be left alone. */
  private withoutHidden(items: Item[], taken: SnaplineError): Item[] {
    const { index = 0, details = [] } = taken.options;
    const isKey =
      details.length === this.key.length &&
      this.key.every(({ name }) => details.some(({ field }) => field === name));
    const item = items[index];
    if (!item || !isKey || this.options.onConflict !== 'ignore') throw this.named(taken, items);
    this.results[item.at] = { outcome: 'unchanged', answer: null };
    return items.filter((each) => each !== item);
  }

  /** Answers the items for which there is no record. */
  private async writeExisting(items: Item[]): Promise<Item[]> {
    const { context, resource, options } = this;
    const matches = await this.lockMatches(items);
    const changed: (Item & { id: Key })[] = [];
    const unchanged: (Item & Match)[] = [];
    for (const item of items) {
      const match = matches.get(item);
      if (!match) continue;
      const given = options.onConflict === 'ignore' ? {} : item.body;
      const language = languageOf(options.language, options.query);
      const sent = isSentBack(given)
        ? await withoutFallbacks(context, resource, given, match.row, language)
        : given;
      const tree = options.deep
        ? await diffTree(context, resource, sent, match.row, options)
        : null;
      const { body, hasEffect } = changesTo(context, resource, match.shown, tree?.body ?? sent);
      this.warnings[item.at] = tree?.warnings ?? [];
      if (hasEffect) changed.push({ ...item, body, id: idOf(match.row) });
      else unchanged.push({ ...item, ...match, body });
    }
    if (unchanged.length > 0) {
      const plan = await planAnswer(context, resource, options.query);
      const answers = await answer(
        context,
        plan,
        unchanged.map(({ row }) => row),
      );
      for (const [position, { at, body, row, shown }] of unchanged.entries()) {
        const warnings = await warningsAbout(context, resource, body, {
          old: row,
          written: row,
          shown,
        });
        const each = answers[position];
        this.results[at] = { outcome: 'unchanged', answer: each ? { ...each, warnings } : null };
      }
    }
    if (changed.length > 0) {
      const answers = await updateRecords(context, resource, changed, {
        query: options.query,
        language: options.language,
        hasStoredNames: true,
      }).catch((error: unknown) => {
        throw this.named(error, changed);
      });
      for (const [position, { at }] of changed.entries())
        this.results[at] = { outcome: 'updated', answer: answers[position] ?? null };
    }
    return items.filter((item) => !matches.has(item));
  }

  /** A record that the caller could not find by its key in a list is not found for them here. */
  private async lockMatches(items: Item[]): Promise<Map<Item, Match>> {
    const { context, resource, key } = this;
    const view = await context.policy.view(resource);
    const wanted = items.flatMap(({ values }) => (values ? [values] : []));
    const [only, another] = key;
    const having =
      only && !another
        ? oneOf(only, wanted.flat())
        : or(
            ...wanted.map((values) =>
              and(...key.map((field, at) => equals(field, values[at] ?? null))),
            ),
          );
    const where = and(
      having,
      view?.rows ?? nothing,
      ...key.map((field) => view?.field(field) ?? nothing),
    );
    if (!view || where === nothing) return new Map();

    const fields = storedFields(resource);
    const tests = [...new Set(fields.map(view.field))].filter(
      (on): on is Filter => on !== null && on !== everything,
    );
    const lock = this.options.onConflict === 'ignore' ? 'link' : 'update';
    const byKey = new Map<string, Match>();
    for (const { row, passed } of await findAndLock(context, resource, {
      where,
      fields,
      tests,
      lock,
    })) {
      const isShown = (on: Filter | null): boolean =>
        on === everything || (on !== null && passed[tests.indexOf(on)] === true);
      const shown = Object.fromEntries(
        fields
          .filter((field) => isShown(view.field(field)))
          .map(({ name }) => [name, row[name] ?? null]),
      );
      byKey.set(
        textOf(
          key,
          key.map(({ name }) => row[name] ?? null),
        ),
        { row, shown },
      );
    }
    return new Map(
      items.flatMap((item): [Item, Match][] => {
        const match = item.values && byKey.get(textOf(key, item.values));
        return match ? [[item, match]] : [];
      }),
    );
  }

  private named(error: unknown, items: Item[]): unknown {
    return renumbered(
      error,
      items.map(({ at }) => at),
      this.count,
    );
  }
}

/** Creates the records whose key is new, and updates the others; all or none. A later one builds on an earlier. */
export async function upsertRecords(
  outside: Context,
  resource: Resource,
  inputs: unknown[],
  options: UpsertOptions,
): Promise<Upserted[]> {
  const { policy, limits } = outside;
  policy.requireGrants(resource, 'create');
  if (inputs.length > limits.writeRecords) {
    throw limitExceeded(
      limits,
      'writeRecords',
      `${inputs.length} records are too many for one request.`,
    );
  }
  const language = languageOf(options.language, options.query);
  const key = keyNamed(resource, options.on).map((field) => storedIn(field, language));
  const { onConflict = 'update' } = options;
  if (onConflict !== 'update' && onConflict !== 'ignore') {
    throw invalidQuery(
      '_onConflict',
      'type',
      `_onConflict takes update or ignore, not ${quote(onConflict)}.`,
    );
  }
  return outside.transaction(async (context) => {
    const upsert = new Upsert(context, resource, key, options, inputs.length);
    const items = await eachRecord(inputs, async (input, at): Promise<Item> => {
      const body = requireObject(underStoredNames(resource, input, language));
      return { at, body, values: upsert.valuesIn(body) };
    });
    for (const some of withoutRepeats(items, ({ values }) => values && textOf(key, values)))
      await upsert.write(some);
    return upsert.finish();
  });
}
