import type { ErrorDetail } from '../../../core/errors';
import { evaluateRules } from '../../../records/evaluate';
import { sameJson } from '../../../core/json/value';
import type { Context } from '../../../records';
import type { Candidate, Members, WriteAction, WriteCode, Written } from '../../../records/code';
import { recordNotFound } from '../../../records/lookup';
import { eachRecord } from '../../../records/write/problems';
import { idOf, type Row } from '../../../core/schema/model';
import { bindTrusted, whereFrom } from '../local/query';
import { CodeFailure } from '../refusal';
import { originOf, type Runtime } from '../runtime';
import type { DeleteQuery, HookContext, InsertQuery, UpdateQuery, WhereClause } from '../types';
import { bodyFrom, wireCopy } from '../values';
import type { Attached } from './attached';
import { requireWellFormed } from './malformed';
import { type About, Operation } from './operation';
import { keepingPassword } from './password';
import { validate } from './validators';

export const hooksOfAction = {
  create: ['beforeCreate', 'afterCreate', 'onCreate', 'onRestore'],
  update: ['beforeUpdate', 'afterUpdate', 'onUpdate'],
  delete: ['beforeDelete', 'afterDelete', 'onDelete'],
} as const;

/** A body's values are not checked yet, so a hook is handed them under its own word for their type. */
type Payload = InsertQuery['data'][number];
const payloadOf = (members: Members): Payload => wireCopy(members) as Payload;

function changesIn({ old, new: row }: Written): Members {
  const entries = Object.entries(row ?? {}).filter(([name]) => name !== 'updated_at');
  return Object.fromEntries(entries.filter(([name, value]) => !sameJson(old?.[name], value)));
}

const recordOf = (write: Written): Row => wireCopy(write.new ?? write.old ?? {});
const patchOf = (write: Written): Payload => payloadOf(write.members ?? changesIn(write));

export class Writing extends Operation implements WriteCode {
  private restoring = false;
  /** Without hooks, for `raw`. */
  private readonly entries: Attached['entries'];

  constructor(
    runtime: Runtime,
    attached: Attached,
    private readonly kind: WriteAction,
    private readonly hasHooks: boolean,
  ) {
    super(runtime, attached, kind);
    this.entries = hasHooks ? attached.entries : [];
  }

  async beforeCreate(context: Context, sent: Members[], restoring: boolean): Promise<Members[]> {
    if (!this.hasHooks) return sent;
    this.restoring = restoring;
    const { resource } = this.attached;
    const what = this.attached.label('beforeCreate');
    const about = { restoring };
    const given: InsertQuery = { type: 'insert', table: resource.name, data: sent.map(payloadOf) };
    let query = await this.passListeners(context, about, given);
    for (const { queryHooks, hooks } of this.entries) {
      if (queryHooks?.beforeCreate) {
        const passing = this.pass(context, what, about, query, (...call) =>
          queryHooks.beforeCreate?.(...call),
        );
        query = await this.excusing(sent, passing);
      }
      if (!Array.isArray(query.data) || query.data.length !== sent.length) break;
      if (!hooks?.beforeCreate) continue;
      const data = await eachRecord(query.data, (payload, at) =>
        this.excusing(
          sent.slice(at, at + 1),
          this.pass(context, what, about, payload, (...call) => hooks.beforeCreate?.(...call)),
        ),
      );
      query = { ...query, data };
    }
    if (!Array.isArray(query.data) || query.data.length !== sent.length) {
      throw new CodeFailure(what, 'the query must keep one item in `data` for each record.');
    }
    return query.data.map((payload, at) => this.bodyOf(context, sent[at] ?? {}, payload));
  }

  async beforeUpdate(context: Context, sent: Members, old: Row): Promise<Members> {
    if (!this.hasHooks) return sent;
    const { resource } = this.attached;
    const what = this.attached.label('beforeUpdate');
    const about = { previous: old };
    const where = { id: idOf(old) };
    const given: UpdateQuery = {
      type: 'update',
      table: resource.name,
      where,
      data: payloadOf(sent),
    };
    const passAll = async (): Promise<UpdateQuery> => {
      let query = await this.passListeners(context, about, given);
      for (const { queryHooks, hooks } of this.entries) {
        if (queryHooks?.beforeUpdate) {
          query = await this.pass(context, what, about, query, (...call) =>
            queryHooks.beforeUpdate?.(...call),
          );
        }
        if (hooks?.beforeUpdate) {
          const data = await this.pass(context, what, about, query.data, (...call) =>
            hooks.beforeUpdate?.(...call),
          );
          query = { ...query, data };
        }
      }
      return query;
    };
    const query = await this.excusing([sent], passAll());
    await this.requireChosen(context, old, query.where);
    return this.bodyOf(context, sent, query.data);
  }

  async beforeDelete(context: Context, old: Row): Promise<void> {
    if (!this.hasHooks) return;
    const what = this.attached.label('beforeDelete');
    const about = { previous: old };
    const table = this.attached.resource.name;
    const given: DeleteQuery = { type: 'delete', table, where: { id: idOf(old) } };
    let query = await this.passListeners(context, about, given);
    for (const { queryHooks, hooks } of this.entries) {
      if (queryHooks?.beforeDelete) {
        query = await this.pass(context, what, about, query, (...call) =>
          queryHooks.beforeDelete?.(...call),
        );
      }
      if (hooks?.beforeDelete) {
        await this.call(context, what, about, (ctx) => hooks.beforeDelete?.(wireCopy(old), ctx));
      }
    }
    await this.requireChosen(context, old, query.where);
  }

  async problems(context: Context, candidate: Candidate): Promise<ErrorDetail[]> {
    const { runtime, attached } = this;
    return attached.hasValidators ? validate(runtime, attached, context, candidate) : [];
  }

  async written(context: Context, writes: Written[]): Promise<void> {
    const { attached } = this;
    const [, hook] = hooksOfAction[this.kind];
    const isHeard = attached.hasHook(hook) || attached.listeners.some((each) => each.onAfterQuery);
    // The writes are held until the commit, which in an import may be a million records away.
    if (this.hasHooks && isHeard && writes.length > 0) {
      context.session.afterCommit(() => this.tell(context, writes));
    }
    await this.runInTransaction(context, writes);
  }

  private bodyOf(context: Context, sent: Members, made: unknown): Members {
    const { resource } = this.attached;
    return keepingPassword(context, resource, this.runtime.logger, sent, bodyFrom(resource, made));
  }

  private async runInTransaction(context: Context, writes: Written[]): Promise<void> {
    const { restoring } = this;
    const name = restoring ? 'onRestore' : hooksOfAction[this.kind][2];
    for (const { hooks } of this.entries.filter((entry) => entry.hooks?.[name])) {
      await eachRecord(writes, (write) =>
        this.call(context, this.attached.label(name), { previous: write.old, restoring }, (ctx) =>
          name === 'onUpdate'
            ? hooks?.onUpdate?.(recordOf(write), patchOf(write), ctx)
            : hooks?.[name]?.(recordOf(write), ctx),
        ),
      );
    }
  }

  private async tell(context: Context, writes: Written[]): Promise<void> {
    const { attached, restoring } = this;
    const [, name] = hooksOfAction[this.kind];
    const what = attached.label(name);
    const run = (label: string, about: About, hook: (ctx: HookContext) => unknown): Promise<void> =>
      this.runtime.afterwards(originOf(context), label, (ctx) =>
        hook(this.hookContext(ctx, { ...about, restoring })),
      );
    const aboutAll = { previous: writes.length === 1 ? writes[0]?.old : null };

    for (const { queryHooks, hooks } of this.entries) {
      if (queryHooks?.[name]) {
        await run(what, aboutAll, (ctx) => queryHooks[name]?.(writes.map(recordOf), ctx));
      }
      for (const write of hooks?.[name] ? writes : []) {
        await run(what, { previous: write.old }, (ctx) => {
          if (name !== 'afterUpdate') return hooks?.[name]?.(recordOf(write), ctx);
          return hooks?.afterUpdate?.(recordOf(write), patchOf(write), ctx);
        });
      }
    }
    for (const listener of attached.listeners.filter((each) => each.onAfterQuery)) {
      const label = `onAfterQuery of the plugin ${listener.name}`;
      await run(label, aboutAll, (ctx) => listener.onAfterQuery?.(writes.map(recordOf), ctx));
    }
  }

  /** A hook may narrow `where`. If the record then falls outside it, it is not found. */
  private async requireChosen(context: Context, old: Row, where: WhereClause): Promise<void> {
    const { resource } = this.attached;
    if (sameJson(where, { id: old.id })) return;
    const filter = bindTrusted(resource, whereFrom(where));
    const holds = await evaluateRules(context.adapter, [filter], [old]);
    if (!holds(filter, old)) throw recordNotFound(resource, idOf(old));
  }

  private excusing<T>(sent: Members[], hook: Promise<T>): Promise<T> {
    return hook.catch((error: unknown) => {
      const { resource } = this.attached;
      requireWellFormed(this.runtime.logger, error, resource, sent, this.kind === 'create');
      throw error;
    });
  }
}
