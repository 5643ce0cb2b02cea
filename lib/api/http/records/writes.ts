import { invalidQuery } from '../../../core/query/problem';
import type { Resource } from '../../../core/schema/model';
import {
  type Answer,
  conditionOf,
  createRecords,
  deleteByFilter,
  deleteRecord,
  previewDelete,
  previewDeleteByFilter,
  type Selector,
  tallyUpserts,
  updateByFilter,
  updateRecord,
  upsertRecords,
  warningsIn,
} from '../../../records';
import { publicPath } from '../rebase';
import { type Handler, type Mount, type Outcome, type RecordCall, withDefaults } from './call';
import { readWriteParameters, type Takes, type WriteParameters } from './write-parameters';

/** The answer to a POST, which is a list only if its body was. */
function written(
  resource: Resource,
  [call, mount]: [RecordCall, Mount],
  answers: (Answer | null)[],
  { isList, status, meta }: { isList: boolean; status: number; meta?: object },
): Outcome {
  const warnings = warningsIn(answers, isList);
  const [first] = answers;
  if (isList)
    return { status, body: { data: answers.map((each) => each?.record ?? null), meta, warnings } };
  if (!first) return { status, body: { data: null, meta } };
  const { record, etag } = first;
  const path = `${mount.prefix}/${resource.name}/${encodeURIComponent(String(record.id))}`;
  const location = status === 201 && 'id' in record ? publicPath(call, path) : undefined;
  return { status, body: { data: record, meta, warnings }, etag, location };
}

export const create: Handler = async (context, resource, call, mount) => {
  const takes = { shape: true, options: ['_deep', '_upsert', '_onConflict'] } satisfies Takes;
  const given = readWriteParameters(call.queryString, context.limits, takes);
  const [on, onConflict] = [given.text('_upsert'), given.text('_onConflict')];
  if (on === undefined && onConflict !== undefined) {
    throw invalidQuery(
      '_onConflict',
      'conflict',
      '_onConflict needs _upsert, which names the unique field.',
    );
  }
  const options = { query: withDefaults(given.shape, mount), deep: given.flag('_deep') };
  const body = await call.body();
  const isList = Array.isArray(body);
  const inputs = isList ? body : [body];
  if (on === undefined) {
    return written(
      resource,
      [call, mount],
      await createRecords(context, resource, inputs, options),
      { isList, status: 201 },
    );
  }
  const names = on.split(',').map((name) => name.trim());
  const results = await upsertRecords(context, resource, inputs, {
    ...options,
    on: names,
    onConflict,
  });
  const meta = tallyUpserts(results);
  const answers = results.map(({ answer }) => answer);
  return written(resource, [call, mount], answers, {
    isList,
    status: meta.created > 0 ? 201 : 200,
    meta,
  });
};

export const update =
  (replace: boolean): Handler =>
  async (context, resource, call, mount) => {
    const given = readWriteParameters(call.queryString, context.limits, {
      shape: true,
      filters: true,
      options: ['_deep'],
    });
    const options = {
      replace,
      ifMatch: call.ifMatch,
      condition: await conditionOf(context, resource, given.filters),
      query: withDefaults(given.shape, mount),
      deep: given.flag('_deep'),
    };
    const answer = await updateRecord(context, resource, call.id, await call.body(), options);
    return {
      status: 200,
      body: { data: answer.record, warnings: warningsIn([answer], false) },
      etag: answer.etag,
    };
  };

export const remove: Handler = async (context, resource, call) => {
  const given = readWriteParameters(call.queryString, context.limits, {
    filters: true,
    options: ['_dryRun'],
  });
  const options = {
    ifMatch: call.ifMatch,
    condition: await conditionOf(context, resource, given.filters),
  };
  if (given.flag('_dryRun')) {
    return {
      status: 200,
      body: { data: await previewDelete(context, resource, [{ ...options, id: call.id }]) },
    };
  }
  await deleteRecord(context, resource, call.id, options);
  return { status: 204, body: null };
};

function selectorOf(given: WriteParameters, { ifMatch, path }: RecordCall): Selector {
  // `/api/orders/${id}?status=open` with an empty id must not reach every open order.
  if (path.endsWith('/')) {
    throw invalidQuery(
      'id',
      'required',
      'The id after the last slash is empty. To write by filter, leave that slash out.',
    );
  }
  if (ifMatch !== null) {
    throw invalidQuery(
      'If-Match',
      'conflict',
      'If-Match is about one record. In a write by filter, put the condition in the filter.',
    );
  }
  return { query: given.filters, all: given.flag('_all'), max: given.count('_max') };
}

export const updateMatching: Handler = async (context, resource, call) => {
  const given = readWriteParameters(call.queryString, context.limits, {
    filters: true,
    options: ['_all', '_max'],
  });
  const { affected, warnings } = await updateByFilter(
    context,
    resource,
    selectorOf(given, call),
    await call.body(),
  );
  const all = [...(given.filters.warnings ?? []), ...(warnings ?? [])];
  return { status: 200, body: { meta: { affected }, warnings: all.length > 0 ? all : undefined } };
};

export const removeMatching: Handler = async (context, resource, call) => {
  const given = readWriteParameters(call.queryString, context.limits, {
    filters: true,
    options: ['_all', '_max', '_dryRun'],
  });
  const selector = selectorOf(given, call);
  const { warnings } = given.filters;
  if (!given.flag('_dryRun'))
    return {
      status: 200,
      body: { meta: await deleteByFilter(context, resource, selector), warnings },
    };
  const { affected, ...data } = await previewDeleteByFilter(context, resource, selector);
  return { status: 200, body: { data, meta: { affected }, warnings } };
};
