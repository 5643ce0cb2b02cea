import { addressOf } from '../../media/address';
import { cleanPasted } from './clean';

/** Something to put into a text, once its `files` are in the library. */
export interface Insertion {
  body: HTMLElement;
  files: Map<HTMLImageElement, File>;
  /** The number of images whose bytes did not come with it. */
  leftOut: number;
}

const structure = 'h1,h2,h3,h4,h5,h6,ul,ol,table,blockquote,pre,code,a,img,b,strong,i,em,s,del';

function fileIn(dataUrl: string): File | null {
  const [head = '', type = '', options = ''] = /^data:([^;,]*)([^,]*),/i.exec(dataUrl) ?? [];
  try {
    const data = decodeURIComponent(dataUrl.slice(head.length));
    const bytes = options.endsWith(';base64')
      ? Uint8Array.from(atob(data), (character) => character.charCodeAt(0))
      : data;
    return new File([bytes], `image.${/\/(\w+)/.exec(type)?.[1] ?? 'png'}`, { type });
  } catch {
    return null;
  }
}

export function imageInsertion(images: { src?: string; alt: string; file?: File }[]): Insertion {
  const { body } = document.implementation.createHTMLDocument();
  const files: Insertion['files'] = new Map();
  for (const { src, alt, file } of images) {
    const image = body.appendChild(body.ownerDocument.createElement('img'));
    image.alt = alt;
    if (src) image.setAttribute('src', src);
    if (file) files.set(image, file);
  }
  return { body, files, leftOut: 0 };
}

function htmlInsertion(body: HTMLElement): Insertion {
  const insertion: Insertion = { body, files: new Map(), leftOut: 0 };
  for (const image of body.querySelectorAll('img')) {
    const src = image.getAttribute('src') ?? '';
    const file = /^data:/i.test(src) ? fileIn(src) : null;
    if (file) insertion.files.set(image, file);
    else if (/^(https?:|\/)/i.test(src)) image.setAttribute('src', addressOf(src));
    else {
      image.remove();
      insertion.leftOut++;
    }
  }
  return insertion;
}

/** What is pasted or dropped. Null for plain text and for an editor's own content, which need no help. */
export function insertionIn(transfer: DataTransfer | null): Insertion | null {
  if (!transfer || transfer.types.includes('vscode-editor-data')) return null;
  const html = transfer.getData('text/html');
  const body = cleanPasted(html);
  const files = [...transfer.files].filter(({ type }) => type.startsWith('image/'));
  // Word adds a picture of the copied text, which must not take its place.
  if (files.length > 0 && !body.textContent.trim()) {
    const pictures = body.querySelectorAll('img');
    return imageInsertion(files.map((file, at) => ({ file, alt: pictures[at]?.alt ?? '' })));
  }
  return body.querySelector(`${structure},u,sup,sub`) ? htmlInsertion(body) : null;
}
