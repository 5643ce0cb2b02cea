import type { Metadata, Sharp } from 'sharp';
import type { Resolution } from '../../platform/config/settings/uploads';
import { quote } from '../../core/errors';
import type { FileType } from './file-type';
import { badFile, tooManyPixels, type UploadSettings } from './refusals';

/** A file in the upload's temporary folder. */
export interface Rendition extends FileType {
  path: string;
  size: number;
  width: number | null;
  height: number | null;
}

export interface Renditions {
  main: Rendition;
  variants: Map<string, Rendition>;
}

type Format = NonNullable<UploadSettings['format']>;

/** The types that sharp is given, and the format of their variants. SVG is a program, so never. */
const variantFormats = new Map<string, Format>([
  ['image/jpeg', 'jpeg'],
  ['image/png', 'png'],
  ['image/webp', 'webp'],
  ['image/avif', 'avif'],
  ['image/gif', 'webp'],
  ['image/tiff', 'webp'],
]);

export const isRasterImage = (mimeType: string): boolean => variantFormats.has(mimeType);

function typeOf(format: Format): FileType {
  return { mimeType: `image/${format}`, extension: format === 'jpeg' ? 'jpg' : format };
}

async function write(
  image: Sharp,
  path: string,
  format: Format,
  quality: number,
): Promise<Rendition> {
  // JPEG has no transparency, and would show black in its place.
  if (format === 'jpeg') image.flatten({ background: 'white' });
  // A quality would reduce a PNG to a palette.
  const info = await image.toFormat(format, format === 'png' ? {} : { quality }).toFile(path);
  return {
    path,
    ...typeOf(format),
    size: info.size,
    width: info.width,
    height: info.pageHeight ?? info.height,
  };
}

function resized(image: Sharp, { width, height, fit }: Resolution): Sharp {
  // These two promise no exact size, so a small image is left small.
  const withoutEnlargement = fit === 'inside' || fit === 'outside';
  const background = { r: 255, g: 255, b: 255, alpha: 0 };
  return image.resize({ width, height, fit, withoutEnlargement, background });
}

function requireFewPixels(name: string, metadata: Metadata, settings: UploadSettings): void {
  const pixels = metadata.width * metadata.height * (metadata.pages ?? 1);
  if (pixels <= settings.maxPixels) return;
  throw tooManyPixels(settings, `The image ${quote(name)} has ${pixels} pixels.`);
}

/** Measures a raster image as it is shown, converts it, and makes its variants beside it. */
export async function renderImage(
  source: Rendition,
  name: string,
  settings: UploadSettings,
): Promise<Renditions> {
  const { default: sharp } = await import('sharp');
  // Its cache would hold temporary files open, and no image is read twice.
  sharp.cache(false);
  const unreadable = (cause: unknown): never => {
    const reason = cause instanceof Error ? cause.message.split('\n')[0] : '';
    const shown = reason?.replaceAll(source.path, 'the file');
    throw badFile('image', `The image ${quote(name)} is damaged or cannot be converted: ${shown}.`);
  };

  // Only the header is read until the limit is known to hold.
  const header = sharp(source.path, { limitInputPixels: false });
  const metadata = await header.metadata().catch(unreadable);
  requireFewPixels(name, metadata, settings);
  const { format, quality, maxPixels } = settings;
  const read = (animated = false): Sharp =>
    sharp(source.path, { animated, limitInputPixels: maxPixels, failOn: 'error' }).autoOrient();

  const hasFrames = (metadata.pages ?? 1) > 1;
  const keepsFrames = !hasFrames || (format === 'webp' && metadata.format !== 'tiff');
  const main =
    format && keepsFrames
      ? await write(read(hasFrames), `${source.path}.main`, format, quality).catch(unreadable)
      : { ...source, ...metadata.autoOrient };

  const variants = new Map<string, Rendition>();
  const variantFormat = format ?? variantFormats.get(source.mimeType) ?? 'webp';
  for (const resolution of settings.resolutions) {
    const path = `${source.path}-${resolution.name}`;
    const variant = write(resized(read(), resolution), path, variantFormat, quality);
    variants.set(resolution.name, await variant.catch(unreadable));
  }
  return { main, variants };
}

/** In pixels of the image as it is shown. */
export interface Crop {
  left: number;
  top: number;
  width: number;
  height: number;
}

/** The type of an image's resized copies, if it can have any. */
export function resizedType(mimeType: string): FileType | undefined {
  const format = variantFormats.get(mimeType);
  return format && typeOf(format);
}

/** Writes a copy of this width beside the image. An animation keeps its frames unless it is cropped. */
export async function resizeImage(
  { path, mimeType }: Pick<Rendition, 'path' | 'mimeType'>,
  width: number,
  crop: Crop | undefined,
  { quality, maxPixels }: UploadSettings,
): Promise<Rendition> {
  const { default: sharp } = await import('sharp');
  sharp.cache(false);
  const animated = !crop && ['image/gif', 'image/webp'].includes(mimeType);
  const image = sharp(path, {
    animated,
    limitInputPixels: maxPixels,
    failOn: 'error',
  }).autoOrient();
  if (crop) image.extract(crop);
  const format = variantFormats.get(mimeType) ?? 'webp';
  return write(image.resize({ width }), `${path}.resized`, format, quality).catch(() => {
    throw badFile('image', 'This image is damaged or too large, and cannot be resized.');
  });
}
