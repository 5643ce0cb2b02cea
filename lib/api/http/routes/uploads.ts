import { z } from 'zod';
import type { ResolvedConfig } from '../../../platform/config';
import { quote } from '../../../core/errors';
import { invalidQuery } from '../../../core/query/problem';
import type { Records } from '../../../records';
import { requireObject } from '../../../records/write/body';
import type { FileOptions } from '../../../core/schema/definition';
import { mimePattern, mimePatternRule } from '../../../core/schema/fields/file';
import {
  fileTooLarge,
  fileUses,
  findFile,
  noFile,
  type Receive,
  type Size,
  spool,
  type Uploads,
} from '../../../features/uploads';
import { readOptionalJson, readShape } from '../body';
import { readForm } from '../files/multipart';
import { fileReply } from '../files/reply';
import { json, type Reply } from '../message';
import { type Parameters, readParameters, requireNoParameters } from '../parameters';
import { mounts } from '../records/calls';
import type { Route, RouteCall } from '../router';

interface Parts {
  config: ResolvedConfig;
  records: Records;
  uploads: Uploads;
}

const uploadParameters = ['filename', 'ticket', 'allowedTypes', 'maxSize'] as const;
type UploadParameters = Parameters<(typeof uploadParameters)[number]>;

/** A field's limits, given with the upload so that a file which it would refuse is never kept. */
function wantedBy(parameters: UploadParameters): FileOptions {
  const allowedTypes = parameters.text('allowedTypes')?.split(',');
  const wrong = allowedTypes?.find((type) => !mimePattern.test(type));
  if (wrong !== undefined) {
    const message = `allowedTypes has ${quote(wrong)}, which is not ${mimePatternRule}.`;
    throw invalidQuery('allowedTypes', 'type', message);
  }
  const maxSize = parameters.text('maxSize');
  if (maxSize !== undefined && !/^\d{1,15}$/.test(maxSize)) {
    throw invalidQuery('maxSize', 'type', 'maxSize must be a whole number of bytes.');
  }
  return { allowedTypes, maxSize: maxSize === undefined ? undefined : Number(maxSize) };
}

function receiver(parts: Parts, call: RouteCall, parameters: UploadParameters): Receive {
  const { config, uploads } = parts;
  const { incoming, caller } = call;
  const name = parameters.text('filename');
  const ticket = parameters.text('ticket');
  return async (path, media) => {
    if (/^multipart\/form-data\b/i.test(incoming.header('content-type') ?? '')) {
      const received = await readForm(incoming, path, media, config);
      return { ...received, name: name ?? received.name };
    }
    if (name === undefined) throw noFile();
    if (ticket !== undefined) {
      const values = requireObject((await readOptionalJson(incoming, config.limits)) ?? {});
      return { name, values, ...(await uploads.collectDirect(caller, ticket, path)) };
    }
    if (Number(incoming.header('content-length')) > config.uploads.maxSize) {
      throw fileTooLarge(config.uploads);
    }
    const size = incoming.body ? await spool(incoming.body, path, config.uploads) : 0;
    return { name, values: {}, size };
  };
}

async function upload(parts: Parts, call: RouteCall, prefix: string): Promise<Reply> {
  const parameters = readParameters(call.incoming.query, uploadParameters);
  const receive = receiver(parts, call, parameters);
  const { record, etag } = await parts.uploads.upload(call.caller, receive, wantedBy(parameters));
  return json({ data: record }, 201, { etag, location: `${prefix}/media/${record.id}` });
}

async function replace(parts: Parts, call: RouteCall): Promise<Reply> {
  const { incoming, caller, param } = call;
  const parameters = readParameters(incoming.query, uploadParameters);
  const target = { id: param('id'), ifMatch: incoming.header('if-match') ?? null };
  const receive = receiver(parts, call, parameters);
  const { record, etag } = await parts.uploads.replace(
    caller,
    target,
    receive,
    wantedBy(parameters),
  );
  return json({ data: record }, 200, { etag });
}

const mostFilesAsked = 100;

async function usage({ records }: Parts, { incoming, caller }: RouteCall): Promise<Reply> {
  const ids = readParameters(incoming.query, ['ids']).text('ids')?.split(',') ?? [];
  if (ids.length === 0 || ids.length > mostFilesAsked) {
    const message = `ids must list the ids of 1 to ${mostFilesAsked} files, with commas between them.`;
    throw invalidQuery('ids', 'type', message);
  }
  return json({ data: await records.run(caller, (context) => fileUses(context, ids)) });
}

const directUpload = z.strictObject({ size: z.int().min(1) });

async function startDirect({ config, uploads }: Parts, call: RouteCall): Promise<Reply> {
  requireNoParameters(call.incoming.query);
  const { size } = await readShape(call.incoming, config.limits, directUpload);
  return { ...json({ data: await uploads.startDirect(call.caller, size) }), compressible: false };
}

/** `v` only tells caches that the file was replaced. */
const downloadParameters = ['variant', 'token', 'download', 'width', 'height', 'v'] as const;

function sizeOf(
  parameters: Parameters<(typeof downloadParameters)[number]>,
  { sizes }: ResolvedConfig['uploads'],
): Size | undefined {
  const [width, height] = (['width', 'height'] as const).map((name) => {
    const given = parameters.text(name);
    const side = sizes.find((each) => String(each) === given);
    if (given === undefined || side !== undefined) return side;
    const message = `${name} must be one of ${sizes.join(', ')} (setting uploads.sizes, SNAPLINE__UPLOADS__SIZES).`;
    throw invalidQuery(name, 'type', message);
  });
  if (width === undefined) {
    if (height === undefined) return undefined;
    throw invalidQuery('height', 'syntax', 'height crops an image, and needs a width too.');
  }
  if (parameters.text('variant') === undefined) return { width, height };
  throw invalidQuery('width', 'syntax', 'A variant has its own size. Leave out variant or width.');
}

async function download({ config, records, uploads }: Parts, call: RouteCall): Promise<Reply> {
  const { incoming, caller, param } = call;
  const parameters = readParameters(incoming.query, downloadParameters);
  const size = sizeOf(parameters, config.uploads);
  const found = await findFile(records, config.auth, caller, {
    id: param('id'),
    variant: parameters.text('variant') ?? null,
    token: parameters.text('token') ?? null,
  });
  const file = size ? await uploads.resizer.resized(found, size) : found;
  return fileReply(incoming, uploads.storage, file, parameters.flag('download'));
}

export function uploadRoutes(parts: Parts): Route[] {
  return mounts.flatMap(({ prefix }): Route[] => [
    { method: 'POST', path: `${prefix}/media`, handle: (call) => upload(parts, call, prefix) },
    {
      method: 'POST',
      path: `${prefix}/media/_uploads`,
      handle: (call) => startDirect(parts, call),
    },
    { method: 'GET', path: `${prefix}/media/:id/_file`, handle: (call) => download(parts, call) },
    { method: 'PUT', path: `${prefix}/media/:id/_file`, handle: (call) => replace(parts, call) },
    { method: 'GET', path: `${prefix}/media/_usage`, handle: (call) => usage(parts, call) },
  ]);
}
