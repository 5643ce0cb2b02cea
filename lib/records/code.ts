import type { Caller } from '../core/access/caller';
import type { FunctionOutline, PermissionFunctions } from '../core/access/functions';
import type { ErrorDetail } from '../core/errors';
import type { Limits } from '../core/limits';
import type { Filter } from '../core/query/filter';
import type { Query } from '../core/query/query';
import type { Field, Resource, Row } from '../core/schema/model';
import type { Context, OpenTransaction } from './context';
import type { Conflict } from './transaction/locks';
import type { ReadLog } from './transaction/read-log';

export type Members = Record<string, unknown>;
export type WriteAction = 'create' | 'update' | 'delete';

/** What stays the same through a call, whichever transaction it is in. */
export interface CallOptions {
  /** Whom events and hooks name, when that is not the one whose rights apply. */
  onBehalfOf?: Caller;
  /** Unset, all hooks run, but for the find hooks of what Snapline reads for itself. */
  hooks?: boolean;
  limits?: Limits;
  functions?: RequestFunctions;
  /** A project's code makes this call, so what it reads is compared with what it later writes. */
  isCode?: boolean;
  /** What that code has read outside any transaction. */
  reads?: ReadLog;
  /** The work is too long to run again for a lock, so it waits for each wherever it comes. */
  isLong?: boolean;
  /** Reads show drafts over the live records, and writes save drafts. */
  drafts?: boolean;
  /** With `drafts`: only the permissions to write live records count. */
  publishing?: boolean;
  /** What ended the previous run. */
  conflict?: Conflict;
}

/** The permission functions during one request. */
export interface RequestFunctions extends PermissionFunctions {
  /** Has the read functions answer, once. Their own calls join the transaction that is `open`. */
  ask(open: OpenTransaction | undefined, resource: Resource, field?: Field): Promise<void>;
}

/** A question for the permission functions of a resource, or of one of its fields. */
export interface Question {
  action: WriteAction;
  field?: Field;
  record?: Row;
  input?: Members;
}

/** A record as it would be stored, for validators. */
export interface Candidate {
  row: Row;
  old: Row | null;
  /** The names of the fields that have already failed. */
  failed: string[];
}

export interface Written {
  old: Row | null;
  new: Row | null;
  /** What the write asked for. */
  members?: Members;
}

/** A resource's code during one write. Each method needs a transaction. */
export interface WriteCode {
  beforeCreate(context: Context, payloads: Members[], restoring: boolean): Promise<Members[]>;
  beforeUpdate(context: Context, patch: Members, old: Row): Promise<Members>;
  beforeDelete(context: Context, old: Row): Promise<void>;
  problems(context: Context, candidate: Candidate): Promise<ErrorDetail[]>;
  /** Runs the hooks that belong in the transaction, and has the after hooks run once it commits. */
  written(context: Context, writes: Written[]): Promise<void>;
}

export interface Narrowed {
  query: Query;
  /** The conditions that hooks added, which may be about fields that the caller cannot read. */
  also: Filter;
}

/** A resource's hooks during one read. */
export interface ReadCode {
  beforeFind(context: Context, query: Query, type: 'select' | 'count'): Promise<Narrowed>;
  /** Answers one record for each that it is given. */
  afterFind(context: Context, records: Row[]): Promise<Row[]>;
}

/** A project's own code, as the record operations call on it. */
export interface Code {
  readonly functions: FunctionOutline[];
  /** Whether the API leaves the resource out, as it does one with `exposeApi: false`. */
  hides(resource: Resource): boolean;
  /** Undefined when none could apply to this caller. */
  functionsFor(caller: Caller): RequestFunctions | undefined;
  /** What the record must match once it is written, or null when no function allows the write. */
  allows(context: Context, resource: Resource, question: Question): Promise<Filter | null>;
  /** Undefined when no code has a part in this write. */
  writing(context: Context, resource: Resource, action: WriteAction): WriteCode | undefined;
  reading(context: Context, resource: Resource): ReadCode | undefined;
  /** Undefined leaves the id to Snapline. */
  newId(resource: Resource): string | undefined;
}
