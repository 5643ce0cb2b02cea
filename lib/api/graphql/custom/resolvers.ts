import {
  type FieldNode,
  type GraphQLResolveInfo,
  isNonNullType,
  getNullableType,
  isListType,
} from 'graphql';
import { SnaplineError } from '../../../core/errors';
import { type Json, own } from '../../../core/json/value';
import type { Limits } from '../../../core/limits';
import type { Where } from '../../../core/query/query';
import { idOf, type Row } from '../../../core/schema/model';
import { CodeFailure } from '../../../project/extensions/refusal';
import type { Runtime } from '../../../project/extensions/runtime';
import { wireCopy } from '../../../project/extensions/values';
import { type Context, listRecords } from '../../../records';
import type { Execution } from '../execution';
import { queryOf } from '../plan/query';
import { type Selected, selected } from '../plan/selection';
import type { Custom } from './fields';

export interface CustomContext {
  resolvers: Resolvers;
}

/** The ids that one place in the document has asked for, and that have not been read yet. */
interface Batch {
  ids: Set<string>;
  selection: Selected;
  records: Promise<Map<string, Row>>;
}

/** Calls the project's function. For a mutation, `context` is its transaction. */
export async function callResolver(
  runtime: Runtime,
  context: Context,
  { label, resolve }: Custom,
  parent: Row,
  args: Record<string, unknown>,
): Promise<Json> {
  const answer = await runtime.during(context, `The resolver of ${label}`, (ctx) =>
    // The arguments have been checked against the types that the field declares.
    resolve?.(parent, { ...args } as never, { ...ctx, userPayload: ctx.user }),
  );
  // GraphQL checks it against the field's type.
  return wireCopy(answer ?? null) as Json;
}

/** The record without the related ones, which are there under names that only the plan knows. */
function ownValues(record: Row): Row {
  return wireCopy(Object.fromEntries(Object.entries(record).filter(([key]) => !key.includes(':'))));
}

function idIn({ label }: Custom, value: unknown): string {
  const id: unknown = typeof value === 'object' ? Reflect.get(Object(value), 'id') : value;
  if (typeof id === 'string' || typeof id === 'number') return String(id);
  throw new CodeFailure(`The resolver of ${label}`, 'it must return records, or their ids.');
}

/** Answers the project's own fields during one operation. */
export class Resolvers {
  private readonly batches = new Map<FieldNode, Batch>();

  constructor(
    private readonly runtime: Runtime,
    private readonly limits: Limits,
    private readonly execution: Execution,
  ) {}

  async resolve(
    custom: Custom,
    parent: Row,
    args: Record<string, unknown>,
    info: GraphQLResolveInfo,
  ): Promise<unknown> {
    const value = await this.valueOf(custom, parent, args, info);
    if (custom.resourceUid === undefined || value === null) return value;
    const ids = [value].flat().flatMap((each) => (each === null ? [] : idIn(custom, each)));
    const found = await this.read(custom.resourceUid, ids, info);
    const records = ids.flatMap((id) => found.get(id) ?? []);
    if (isListType(getNullableType(info.returnType))) return records;
    if (records[0] || !isNonNullType(info.returnType)) return records[0] ?? null;
    throw new SnaplineError('RECORD_NOT_FOUND', `The record of ${info.fieldName} was not found.`);
  }

  private async valueOf(
    custom: Custom,
    parent: Row,
    args: Record<string, unknown>,
    { path, fieldName }: GraphQLResolveInfo,
  ): Promise<Json> {
    const { execution, runtime } = this;
    if (!path.prev) return execution.run(String(path.key));
    if (!custom.resolve) return own(parent, fieldName) ?? null;
    execution.meter.spendCall();
    const given = custom.place === 'typeFields' ? ownValues(parent) : parent;
    return execution.inTurn((context) => callResolver(runtime, context, custom, given, args));
  }

  /**
   * A resolver's `db` ignores permissions, so its records are read again as the caller, with what
   * the document selects of them. The calls for a whole list share one read.
   */
  private read(uid: string, ids: string[], info: GraphQLResolveInfo): Promise<Map<string, Row>> {
    const [node, ...more] = info.fieldNodes;
    const field = info.parentType.getFields()[info.fieldName];
    if (!node || !field) throw new Error(`${info.fieldName} is not in the document.`);
    let batch = more.length === 0 ? this.batches.get(node) : undefined;
    if (!batch) {
      const around = {
        fragments: new Map(Object.entries(info.fragments)),
        variables: info.variableValues,
      };
      // The field's arguments are the resolver's, and say nothing about this read.
      const bare = { ...field, args: [] };
      const selection = selected(
        { key: String(info.path.key), field: bare, nodes: [node, ...more] },
        around,
      );
      const wanted = new Set<string>();
      const records = this.execution.inTurn(async (context) => {
        this.batches.delete(node);
        const resource = context.catalog.schema.byUid(uid);
        if (!resource || wanted.size === 0) return new Map<string, Row>();
        const where: Where = {
          kind: 'condition',
          path: ['id'],
          operator: 'in',
          value: [...wanted],
        };
        const query = { ...queryOf(selection, this.limits), where: [where], count: false };
        const page = await listRecords(context, resource, { ...query, limit: wanted.size }, 1);
        return new Map(page.records.map((record) => [String(idOf(record)), record]));
      });
      batch = { ids: wanted, selection, records };
      if (more.length === 0) this.batches.set(node, batch);
    }
    for (const id of ids) batch.ids.add(id);
    const { selection, records } = batch;
    return records.then((found) => {
      this.execution.meter.spend(
        selection,
        ids.flatMap((id) => found.get(id) ?? []),
      );
      return found;
    });
  }
}
