import type { FileOptions } from '../core/schema/definition';
import type { FileUse, Media } from '../core/schema/media';
import { ApiError } from './error';
import type { CallOptions, ClientOptions, Send } from './transport';

/** `allowedTypes` and `maxSize` are those of the field that the file is meant for. */
export interface UploadOptions extends CallOptions, Pick<FileOptions, 'allowedTypes' | 'maxSize'> {
  /** The default is a `File`'s own name. */
  filename?: string;
  /** The id of a record whose file this one replaces. Without it, a new record is made. */
  replace?: string;
  /** Text fields of the record, such as `alt` and `folder`. */
  values?: Record<string, string>;
}

interface DirectUpload {
  url: string;
  ticket: string;
}

/** Vercel refuses a body of over 4.5 MB, so for a larger file the server is asked where it goes. */
const largestSentAtOnce = 4_000_000;

/** In milliseconds, before each further attempt to send a file to the storage. */
const pauses = [200, 600, 1_800];

/** No answer at all, or one with which a storage asks for another try. */
const transientStatuses = [0, 408, 429, 500, 502, 503, 504];

async function putOnce(options: ClientOptions, url: string, request: RequestInit): Promise<void> {
  let response: Response;
  try {
    response = await (options.fetch ?? fetch)(url, { ...request, method: 'PUT' });
  } catch (cause) {
    if (request.signal?.aborted) throw cause;
    const message =
      "The file storage could not be reached. Check the connection, and that the bucket's CORS rules allow PUT from this site.";
    throw new ApiError(0, { code: 'UNREACHABLE', message }, { cause });
  }
  if (response.ok) return;
  const message = `The file storage refused the file with status ${response.status}.`;
  throw new ApiError(response.status, { code: 'UNREACHABLE', message });
}

async function sendToStorage(
  options: ClientOptions,
  url: string,
  request: RequestInit,
): Promise<void> {
  for (const pause of pauses) {
    try {
      return await putOnce(options, url, request);
    } catch (error) {
      if (!(error instanceof ApiError) || !transientStatuses.includes(error.status)) throw error;
    }
    await new Promise((resolve) => setTimeout(resolve, pause));
  }
  return putOnce(options, url, request);
}

function bodyOf(file: Blob, values?: Record<string, string>): Blob | FormData {
  // Without its own type, which could be taken for a form's.
  if (!values) return file.slice();
  const form = new FormData();
  for (const [name, value] of Object.entries(values)) form.append(name, value);
  form.append('file', file);
  return form;
}

export async function uploadFile(
  send: Send,
  client: ClientOptions,
  file: Blob,
  { filename, replace, values = {}, allowedTypes = [], maxSize, signal }: UploadOptions = {},
): Promise<Media> {
  const ownName = 'name' in file ? String(file.name) : 'file';
  const params = new URLSearchParams({ filename: filename ?? ownName });
  if (allowedTypes.length > 0) params.set('allowedTypes', allowedTypes.join());
  if (maxSize !== undefined) params.set('maxSize', String(maxSize));

  let direct: DirectUpload | null = null;
  if (file.size > largestSentAtOnce) {
    const call = { body: { size: file.size }, signal };
    const started = await send<{ data: DirectUpload | null }>('POST', '/api/media/_uploads', call);
    direct = started.body.data;
  }
  if (direct) {
    await sendToStorage(client, direct.url, { body: file, signal });
    params.set('ticket', direct.ticket);
  }
  const given = Object.keys(values).length > 0 ? values : undefined;
  const body = direct ? given : bodyOf(file, given);
  const [method, path] =
    replace === undefined
      ? (['POST', '/api/media'] as const)
      : (['PUT', `/api/media/${encodeURIComponent(replace)}/_file`] as const);
  return (await send<{ data: Media }>(method, path, { params, body, signal })).body.data;
}

export async function readFileUses(
  send: Send,
  ids: string[],
  { signal }: CallOptions = {},
): Promise<FileUse[]> {
  const params = new URLSearchParams({ ids: ids.join() });
  return (await send<{ data: FileUse[] }>('GET', '/api/media/_usage', { params, signal })).body
    .data;
}
