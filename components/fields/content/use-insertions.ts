import { useState } from 'react';
import type { Media } from '@/lib/core/schema/media';
import { addressOf } from '../media/address';
import { type Uploads, useUploads } from '../media/use-uploads';
import type { Insertion } from './paste/transfer';

/** An editor, as far as images and pasted text need it. */
export interface Surface {
  /** Remembers the selection while the text changes, and answers what puts HTML in its place. */
  hold(): (body: HTMLElement) => void;
  describe(src: string, alt: string): void;
}

/** An image that was put in without alt text. */
export interface Undescribed {
  src: string;
  file: Media;
}

export interface Insertions {
  uploads: Uploads;
  leftOut: number;
  undescribed: Undescribed[];
  insert(surface: Surface, insertion: Insertion): void;
  ask(image: Undescribed): void;
}

export const imageLimits = { allowedTypes: ['image/*'] };

/** Inserts only once the images are uploaded, so the text never holds their bytes or a stand-in. */
export function useInsertions(): Insertions {
  const uploads = useUploads(imageLimits);
  const [leftOut, setLeftOut] = useState(0);
  const [undescribed, setUndescribed] = useState<Undescribed[]>([]);
  const ask = (image: Undescribed): void =>
    setUndescribed((all) => [...all.filter(({ src }) => src !== image.src), image]);

  function insert(surface: Surface, { body, files, ...insertion }: Insertion): void {
    const put = surface.hold();
    setLeftOut(insertion.leftOut);
    if (files.size === 0) return put(body);
    const images = [...files.keys()];
    void uploads
      .add(
        [...files.values()],
        images.map(({ alt }) => alt),
      )
      .then((stored) => {
        for (const [at, image] of images.entries()) {
          const file = stored[at];
          const src = file?.url && addressOf(file.url);
          if (!src) image.remove();
          else image.setAttribute('src', src);
          if (src && !image.alt) ask({ src, file });
        }
        if (body.hasChildNodes()) put(body);
      });
  }
  return { uploads, leftOut, undescribed, insert, ask };
}
