import { createWriteStream } from 'node:fs';
import { pipeline } from 'node:stream/promises';
import { invalidQuery } from '../../core/query/problem';
import type { Session } from '../../platform/database/session';
import { withExtension } from './file-name';
import type { FoundFile, NamedFile } from './find-file';
import { type Crop, resizedType, resizeImage } from './images';
import { noteLoose, resizedFolder, uploadIdOf } from './loose-files';
import { fileMissing, type UploadSettings } from './refusals';
import { withSpool } from './spool';
import type { StorageProvider } from './storage';

/** With a height, the image is cropped to that shape. */
export interface Size {
  width: number;
  height?: number;
}

/** The part of an image, in the shape of `size`, whose centre is nearest to the focal point. */
function cropOf({ width, height, focalPoint }: FoundFile, size: Required<Size>): Crop {
  const [whole, tall] = [width ?? 1, height ?? 1];
  const scale = Math.min(whole / size.width, tall / size.height);
  const along = (all: number, wanted: number, point: number): [number, number] => {
    const length = Math.max(1, Math.round(wanted * scale));
    return [Math.min(all - length, Math.max(0, Math.round(point * all - length / 2))), length];
  };
  const [left, cropWidth] = along(whole, size.width, focalPoint.x);
  const [top, cropHeight] = along(tall, size.height, focalPoint.y);
  return { left, top, width: cropWidth, height: cropHeight };
}

/** Makes each size of an image when it is first asked for, and keeps it in the storage. */
export class Resizer {
  private readonly underWay = new Map<string, Promise<number>>();

  constructor(
    private readonly database: Session,
    private readonly storage: StorageProvider,
    private readonly settings: UploadSettings,
  ) {}

  async resized(file: FoundFile, { width, height }: Size): Promise<NamedFile> {
    // A drawing has every size.
    if (file.mimeType === 'image/svg+xml') return file;
    const type = resizedType(file.mimeType);
    if (!type) {
      throw invalidQuery('width', 'type', `A file of type ${file.mimeType} cannot be resized.`);
    }
    const crop = height === undefined ? undefined : cropOf(file, { width, height });
    // Nothing is enlarged, so the sizes beyond the image's own share one copy.
    const fitted = Math.min(width, crop?.width ?? file.width ?? width);
    const parts = [
      uploadIdOf(file.key),
      fitted,
      this.settings.quality,
      ...Object.values(crop ?? {}),
    ];
    const key = `${resizedFolder}${parts.join('-')}.${type.extension}`;

    let sizing = this.underWay.get(key);
    if (!sizing) {
      sizing = this.ensure(file, key, fitted, crop).finally(() => this.underWay.delete(key));
      this.underWay.set(key, sizing);
    }
    const filename = withExtension(file.filename, type);
    return {
      key,
      filename,
      mimeType: type.mimeType,
      size: await sizing,
      width: null,
      height: null,
    };
  }

  /** Answers the number of bytes under the key, once they are there. */
  private async ensure(file: FoundFile, key: string, width: number, crop?: Crop): Promise<number> {
    const { database, storage, settings } = this;
    const sql = 'select size from snapline.loose_files where key = $1 and size is not null';
    const [noted] = await database.run({ sql, parameters: [key] });
    // A backup holds the note, but not the copy.
    if (noted && (await storage.exists(key))) return Number(noted[0]);

    return withSpool(async (path) => {
      const bytes = await storage.read(file.key);
      if (!bytes) throw fileMissing(storage.name);
      await pipeline(bytes, createWriteStream(path, { mode: 0o600 }));
      const copy = await resizeImage({ ...file, path }, width, crop, settings);
      await noteLoose(database, file.id, [key]);
      await storage.upload({ ...copy, key }).catch(async (failure: unknown) => {
        // Another instance may be storing the same bytes.
        if (!(await storage.exists(key))) throw failure;
      });
      const note = 'update snapline.loose_files set size = $2 where key = $1';
      await database.run({ sql: note, parameters: [key, copy.size] });
      return copy.size;
    });
  }
}
