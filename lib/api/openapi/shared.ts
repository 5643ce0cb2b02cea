import type { ReferenceObject, ResponseObject } from 'openapi3-ts/oas31';
import { statusOfCode } from '../../core/errors';
import {
  answer,
  type Call,
  flag,
  inHeader,
  listOf,
  named,
  objectOf,
  orNull,
  type Schema,
  text,
  time,
  uuid,
  whole,
} from './parts';

const link = orNull(text);
const detail = objectOf({ field: text, rule: text, message: text }, { index: whole });
const counts: Schema = { type: 'object', additionalProperties: whole };

/** No name of a resource's schema has a dot. */
export const sharedSchemas: Record<string, Schema> = {
  'Snapline.Error': objectOf({
    error: objectOf(
      {
        type: text,
        code: { ...text, enum: Object.keys(statusOfCode) },
        message: text,
        timestamp: time,
        traceId: text,
      },
      { details: listOf(detail), index: whole, challenge: text },
    ),
  }),
  'Snapline.PageMeta': objectOf({
    total: orNull(whole),
    limit: whole,
    offset: whole,
    page: whole,
    pageSize: whole,
    totalPages: orNull(whole),
    nextCursor: orNull(text),
  }),
  'Snapline.PageLinks': objectOf({ self: text, first: text, prev: link, next: link, last: link }),
  'Snapline.Warnings': {
    ...listOf(objectOf({ field: text, message: text }, { index: whole })),
    description: 'The parts of the request that had no effect.',
  },
  'Snapline.UpsertMeta': objectOf({ created: whole, updated: whole, unchanged: whole }),
  'Snapline.DeletePreview': {
    ...objectOf({ deleted: counts, unlinked: counts }),
    description: 'Counts by resource, of the records that the caller may read.',
  },
  'Snapline.Actor': objectOf({ type: text }, { id: text, email: text, keyId: text, keyName: text }),
  'Snapline.User': objectOf({ id: uuid, email: text, role: text, emailVerified: flag }),
  'Snapline.Tokens': objectOf(
    {
      accessToken: text,
      refreshToken: text,
      user: named('Snapline.User'),
    },
    { secondFactorSetupRequired: { type: 'boolean' } },
  ),
};

const error = named('Snapline.Error');

export const sharedResponses = {
  Refusal: answer('A refusal. `error.code` says which.', error),
  Stale: answer('The record has changed, or does not match the condition.', error),
  KeyReused: answer('The Idempotency-Key was used for another request.', error),
};

const shared = (name: keyof typeof sharedResponses): ReferenceObject => ({
  $ref: `#/components/responses/${name}`,
});
export const refused = shared('Refusal');
export const stale = shared('Stale');

/** A write that takes an `Idempotency-Key`. */
export function repeatable(call: Call): Call {
  const key = inHeader('Idempotency-Key', 'A repeat with this key gets the first answer again.');
  return {
    ...call,
    parameters: [...(call.parameters ?? []), key],
    responses: { ...call.responses, 422: shared('KeyReused') },
  };
}

export function pageAnswer(item: Schema): ResponseObject {
  const meta = named('Snapline.PageMeta');
  return answer(
    'One page.',
    objectOf({ data: listOf(item), meta, links: named('Snapline.PageLinks') }),
  );
}
