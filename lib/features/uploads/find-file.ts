import { type Caller, system } from '../../core/access/caller';
import { refusal } from '../../core/access/policy';
import { quote, SnaplineError } from '../../core/errors';
import { own } from '../../core/json/value';
import { and, equals } from '../../core/query/filter';
import { type Context, narrowRead, type Records, resourceNamed } from '../../records';
import { parseId, recordNotFound } from '../../records/lookup';
import { asMedia, focalPointOf, type MediaFile } from '../../core/schema/media';
import { storedFields } from '../../core/schema/model';
import { extensionOf, withExtension } from './file-name';
import { type Secrets, tokenRefusal } from './signatures';

export interface FileRequest {
  id: string;
  variant: string | null;
  token: string | null;
}

export type NamedFile = MediaFile & { filename: string };
export type FoundFile = NamedFile & { id: string; focalPoint: { x: number; y: number } };

/** A file is as readable as the field that would show its URL. */
async function readableFile(context: Context, { id, variant }: FileRequest): Promise<FoundFile> {
  const media = await resourceNamed(context, 'media');
  const { view, rows } = await narrowRead(context, media);
  const name = variant === null ? 'url' : 'variants';
  const field = media.fieldsByName.get(name);
  const shown = field && view.field(field);
  if (!shown) throw refusal(context.caller, `You may not read "${name}" of media.`);

  const where = and(equals(media.id, parseId(media, id)), rows, shown);
  const [found] = await context.adapter.find(media, { where, fields: storedFields(media) });
  if (!found) throw recordNotFound(media, id);
  const record = { ...asMedia(found.row), focalPoint: focalPointOf(media, found.row) };
  if (variant === null) return record;

  const file = own(record.variants ?? {}, variant);
  if (!file) {
    throw new SnaplineError('RECORD_NOT_FOUND', `This file has no variant ${quote(variant)}.`);
  }
  const type = { mimeType: file.mimeType, extension: extensionOf(file.key) };
  return { ...record, ...file, filename: withExtension(record.filename, type) };
}

/** A good token opens the file to anyone. Without one, the caller's own permissions decide. */
export async function findFile(
  records: Records,
  secrets: Secrets,
  caller: Caller,
  request: FileRequest,
): Promise<FoundFile> {
  const { id, variant, token } = request;
  const badToken = token === null ? null : tokenRefusal(secrets, ['file', id, variant], token);
  const reader = token !== null && !badToken ? system : caller;
  try {
    return await records.run(reader, (context) => readableFile(context, request));
  } catch (error) {
    const isRefusal = error instanceof SnaplineError && error.status < 500;
    throw badToken && isRefusal ? badToken : error;
  }
}
