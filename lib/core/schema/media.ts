import type { Field, Key, Resource, Row } from './model';

/** One stored file: a media record's own, or one of its variants. */
export type MediaFile = {
  key: string;
  mimeType: string;
  size: number;
  width: number | null;
  height: number | null;
  /** Filled in for each answer, and never stored. */
  url?: string | null;
};

/** The built-in fields of a record of `media`. */
export type Media = MediaFile & {
  id: string;
  filename: string;
  originalName: string;
  alt: string | null;
  variants: Record<string, MediaFile> | null;
  owner_id: string | null;
  created_at: string;
};

/** For a row of `media` with all the fields that its reader goes on to use. */
export function asMedia(row: Row): Media {
  // These fields cannot be redefined, and only an upload writes them.
  return row as Media;
}

export function storageKeysOf({ key, variants }: Pick<Media, 'key' | 'variants'>): string[] {
  return [key, ...Object.values(variants ?? {}).map((variant) => variant.key)];
}

/** The records of one resource that use a file in one field. */
export interface FileUse {
  resource: string;
  field: string;
  /** It is their drafts that use it. */
  draft: boolean;
  total: number;
  /** The first 100. */
  ids: Key[];
}

const libraryUids = { folder: 'media_folder', focalX: 'focal_x', focalY: 'focal_y' };

export const libraryFieldUids = Object.values(libraryUids);

/** Where a user's own field has one of these names, Snapline's has another. So it is found by uid. */
export function libraryField(media: Resource, which: keyof typeof libraryUids): Field | undefined {
  return media.fields.find(({ uid }) => uid === libraryUids[which]);
}

/** From 0 to 1 along each side, in steps of a hundredth. It is the centre unless it is set. */
export function focalPointOf(media: Resource, row: Row): { x: number; y: number } {
  const along = (which: 'focalX' | 'focalY'): number =>
    Math.round(Number(row[libraryField(media, which)?.name ?? ''] ?? 0.5) * 100) / 100;
  return { x: along('focalX'), y: along('focalY') };
}
