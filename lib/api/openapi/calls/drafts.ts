import { statuses } from '../../../core/schema/drafts';
import { releaseActions, releaseStatuses } from '../../../features/drafts';
import type { Capabilities } from '../../capabilities';
import {
  anyObject,
  type Call,
  dataAnswer,
  flag,
  inPath,
  inQuery,
  jsonBody,
  listOf,
  named,
  objectOf,
  orNull,
  text,
  time,
  uuid,
} from '../parts';
import { pageAnswer, repeatable, stale } from '../shared';
import { generalTag } from './general';
import { idParameter, ifMatch, operationId, recordAnswer } from './records';
import type { Setting } from './setting';

const draftParameter = inQuery(
  '_draft',
  flag,
  'Reads drafts over the live records, saves a draft, or with DELETE discards one.',
);
const timing = jsonBody(objectOf({}, { at: time }), false);
const noContent = { 204: { description: 'It is done.' } };
const action = { ...text, enum: [...releaseActions] };
const releaseStatus = { ...text, enum: [...releaseStatuses] };
const key = { type: ['string' as const, 'integer' as const] };
const actor = named('Snapline.Actor');

const state = objectOf({
  id: key,
  status: { ...text, enum: [...statuses] },
  wasPublished: flag,
  mayPublish: flag,
  updatedAt: orNull(time),
  updatedBy: orNull(actor),
  changes: listOf(objectOf({ field: text, live: {}, draft: {}, base: {}, conflict: flag })),
  schedule: listOf(
    objectOf({
      action,
      status: releaseStatus,
      at: orNull(time),
      release: orNull(objectOf({ id: uuid, name: text })),
      error: orNull(anyObject),
    }),
  ),
});

export function takingDraft({ drafts }: Capabilities, calls: Call[]): Call[] {
  if (!drafts) return calls;
  return calls.map((call) => ({
    ...call,
    parameters: [...(call.parameters ?? []), draftParameter],
  }));
}

/** For someone who may take an action only on drafts. */
function draftOnlyCalls(capabilities: Capabilities, path: string): Call[] {
  const onDraft = { ...draftParameter, required: true };
  const parameters = [idParameter(capabilities), onDraft, ...ifMatch];
  const saved = recordAnswer('The draft.', capabilities.names.types.partial);
  const requestBody = jsonBody(anyObject);
  const calls = {
    create: {
      method: 'post',
      path,
      summary: 'Save a new draft',
      parameters: [onDraft],
      requestBody,
      responses: { 201: saved },
    },
    update: {
      method: 'patch',
      path: `${path}/{id}`,
      summary: 'Save a draft',
      parameters,
      requestBody,
      responses: { 200: saved, 412: stale },
    },
    delete: {
      method: 'delete',
      path: `${path}/{id}`,
      summary: 'Discard a draft',
      parameters,
      responses: noContent,
    },
  } satisfies Record<string, Partial<Call>>;
  return (['create', 'update', 'delete'] as const)
    .filter((verb) => !capabilities.actions.includes(verb))
    .map((verb) => repeatable({ ...calls[verb], operationId: operationId(capabilities, verb) }));
}

export function draftCalls(capabilities: Capabilities, { prefix }: Setting): Call[] {
  const { drafts, resource, names } = capabilities;
  if (!drafts) return [];
  const path = `${prefix}/${resource.name}`;
  const on = (name: string, verb = name): Pick<Call, 'path' | 'operationId' | 'parameters'> => ({
    path: `${path}/{id}/_${name}`,
    operationId: operationId(capabilities, verb),
    parameters: [idParameter(capabilities)],
  });
  const publishing = (drafts.publishes ? releaseActions : []).flatMap((name): Call[] => [
    repeatable({
      ...on(name),
      method: 'post',
      summary: name === 'publish' ? 'Publish a draft' : 'Turn a live record into a draft',
      parameters: [idParameter(capabilities), ...ifMatch],
      requestBody: timing,
      responses: {
        200: recordAnswer('The record as _draft shows it.', names.types.partial),
        412: stale,
      },
    }),
    {
      ...on(name, name === 'publish' ? 'cancelPublish' : 'cancelUnpublish'),
      method: 'delete',
      summary: `Cancel a scheduled ${name}`,
      responses: noContent,
    },
  ]);
  const described = { 200: dataAnswer("The draft's differences and its schedule.", state) };
  const link = objectOf({ url: orNull(text), token: text, expiresAt: time });
  return [
    ...draftOnlyCalls(capabilities, path),
    {
      ...on('draft', 'draftOf'),
      method: 'get',
      summary: 'Compare a draft with the live record',
      responses: described,
    },
    {
      ...on('resolve'),
      method: 'post',
      summary: "Settle a draft's conflicts",
      requestBody: jsonBody({
        type: 'object',
        additionalProperties: { ...text, enum: ['draft', 'live'] },
      }),
      responses: described,
    },
    {
      ...on('preview', 'previewDraft'),
      method: 'post',
      summary: 'Issue a token that reads this draft',
      parameters: [idParameter(capabilities), inQuery('_locale', text, 'The language of the URL.')],
      responses: { 200: dataAnswer('The token.', link) },
    },
    ...publishing,
  ];
}

export function releaseCalls(allCapabilities: Capabilities[], { prefix }: Setting): Call[] {
  if (!allCapabilities.some(({ drafts }) => drafts)) return [];
  const items = listOf(objectOf({ resource: text, id: key }, { action, missing: flag }));
  const release = objectOf({
    id: uuid,
    name: orNull(text),
    status: releaseStatus,
    items,
    at: orNull(time),
    error: orNull(anyObject),
    createdBy: actor,
    publishedBy: orNull(actor),
    createdAt: time,
  });
  const answer = dataAnswer('The release.', release);
  const path = `${prefix}/_releases`;
  const one = {
    path: `${path}/{id}`,
    parameters: [inPath('id', uuid)],
    responses: { 200: answer },
  };
  const publish = { ...one, path: `${one.path}/_publish` };
  const change = objectOf({}, { name: text, items, add: items, remove: items });
  const calls: Call[] = [
    {
      method: 'get',
      path,
      operationId: '_listReleases',
      summary: 'List releases',
      parameters: [inQuery('status', releaseStatus)],
      responses: { 200: pageAnswer(release) },
    },
    {
      method: 'post',
      path,
      operationId: '_createRelease',
      summary: 'Make a release',
      requestBody: jsonBody(objectOf({ name: text }, { items })),
      responses: { 201: answer },
    },
    { ...one, method: 'get', operationId: '_getRelease', summary: 'Get a release' },
    {
      ...one,
      method: 'patch',
      operationId: '_updateRelease',
      summary: 'Change a release',
      requestBody: jsonBody(change),
    },
    {
      ...one,
      method: 'delete',
      operationId: '_deleteRelease',
      summary: 'Delete a release',
      responses: noContent,
    },
    {
      ...publish,
      method: 'post',
      operationId: '_publishRelease',
      summary: 'Publish a release',
      requestBody: timing,
    },
    {
      ...publish,
      method: 'delete',
      operationId: '_unscheduleRelease',
      summary: "Cancel a release's schedule",
    },
  ];
  return calls.map((call) => ({ ...call, tags: [generalTag] }));
}
