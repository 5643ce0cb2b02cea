import { Image } from '@tiptap/extension-image';
import type { Extensions } from '@tiptap/react';
import { StarterKit } from '@tiptap/starter-kit';

/** Stored HTML reaches the page only as the nodes and attributes that these know. */
export const extensions: Extensions = [
  StarterKit.configure({
    // It would add a paragraph on a mere click, which would count as an edit.
    trailingNode: false,
    link: { openOnClick: false, HTMLAttributes: { target: null, rel: null } },
  }),
  Image.configure({ inline: true, allowBase64: true }),
];
