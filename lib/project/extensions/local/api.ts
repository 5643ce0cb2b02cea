import { anonymous, type Caller, system } from '../../../core/access/caller';
import { accountDisabled } from '../../../features/auth/accounts/users';
import type { Limits } from '../../../core/limits';
import type { Logger } from '../../../platform/logging';
import { type Context, getRecord, type Records } from '../../../records';
import type { CallOptions } from '../../../records/code';
import type { OpenTransaction } from '../../../records/context';
import type { Scope } from '../scope';
import type { Crud, Drafts, LocalApi, Transaction } from '../types';
import { callerBehind } from '../user';
import { LocalCrud, type Perform } from './crud';
import { LocalDrafts } from './drafts';
import { type InstanceParts, LocalInstance } from './instance';

export interface LocalParts extends InstanceParts {
  records: Records;
  limits: Limits;
  logger: Logger;
}

/** Whose rights apply: a caller, or the id of a user who is looked up for each call. */
type Rights = Caller | string;

function runIn<T>(
  { records }: LocalParts,
  open: OpenTransaction | undefined,
  caller: Caller,
  callOptions: CallOptions,
  work: (context: Context) => Promise<T>,
): Promise<T> {
  return open
    ? records.runWithin(open, caller, work, callOptions)
    : records.run(caller, work, callOptions);
}

async function callerWithId(context: Context, userId: string): Promise<Caller> {
  const { record } = await getRecord(context, context.catalog.users, userId);
  if (record.disabled) throw accountDisabled();
  return {
    via: 'token',
    role: String(record.role),
    userId: String(record.id),
    claims: record,
    key: null,
  };
}

function performer(parts: LocalParts, home: Scope, rights: Rights, hooks: boolean): Perform {
  return (work, isRead) => {
    const scope = home.innermost();
    return scope.take(async (open) => {
      const caller =
        typeof rights === 'string'
          ? await runIn(parts, open, system, {}, (context) => callerWithId(context, rights))
          : rights;
      const onBehalfOf = caller.via === 'system' ? scope.caller : undefined;
      const options = { hooks, onBehalfOf, limits: parts.limits, isCode: true, reads: scope.reads };
      return runIn(parts, open, caller, options, work);
    }, isRead);
  };
}

export class LocalDatabase extends LocalInstance implements LocalApi {
  constructor(
    protected readonly parts: LocalParts,
    protected readonly home: Scope,
    private readonly rights: Rights = system,
  ) {
    super(performer(parts, home, rights, true), parts.logger);
  }

  get raw(): Crud {
    return new LocalCrud(performer(this.parts, this.home, this.rights, false), this.parts.logger);
  }

  get drafts(): Drafts {
    return new LocalDrafts(performer(this.parts, this.home, this.rights, true), this.parts.logger);
  }

  as(user: Parameters<LocalApi['as']>[0]): LocalApi {
    const given = user ?? null;
    if (given === null) return new LocalDatabase(this.parts, this.home, anonymous);
    // Never `undefined`, for which the constructor would give Snapline's own rights.
    const rights = typeof given === 'string' ? given : (callerBehind(given) ?? String(given.id));
    return new LocalDatabase(this.parts, this.home, rights);
  }

  transaction<T>(work: (tx: Transaction) => T | Promise<T>): Promise<T> {
    const outer = this.home.innermost();
    const inside = async (open: Context): Promise<T> => {
      const scope = outer.child({
        caller: outer.caller,
        depth: outer.depth,
        open,
        reads: outer.reads,
      });
      try {
        const tx = new LocalTransaction(this.parts, scope, this.rights);
        const result = await scope.enter(() => work(tx));
        await scope.finish();
        return result;
      } catch (error) {
        await scope.abandon();
        throw error;
      }
    };
    return outer.take((open) =>
      runIn(this.parts, open, system, {}, (context) => context.transaction(inside)),
    );
  }
}

class LocalTransaction extends LocalDatabase implements Transaction {
  savepoint(name: string): Promise<void> {
    return this.inTurn(({ savepoints }, { session }) => savepoints.add(session, name));
  }

  rollbackTo(name: string): Promise<void> {
    return this.inTurn(({ savepoints }, { session }) => savepoints.rollbackTo(session, name));
  }

  release(name: string): Promise<void> {
    return this.inTurn(({ savepoints }) => savepoints.release(name));
  }

  private inTurn(work: (scope: Scope, open: OpenTransaction) => Promise<void>): Promise<void> {
    const scope = this.home.innermost();
    return scope.take(async (open) => {
      if (!open) throw new Error('This transaction has ended, and its savepoints with it.');
      await work(scope, open);
    });
  }
}
