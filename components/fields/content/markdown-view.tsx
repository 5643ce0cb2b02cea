import type { ReactNode } from 'react';
import Markdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';

/** Each block reads in the direction of its own text. */
const ownDirections =
  () =>
  (root: { children: { properties?: { dir?: string } }[] }): void => {
    for (const { properties } of root.children) if (properties) properties.dir = 'auto';
  };

const components: Components = {
  a: ({ href, children }) => (
    <a href={href || undefined} target="_blank" rel="noreferrer">
      {children}
    </a>
  ),
  img: ({ src, alt }) =>
    src ? <img src={src} alt={alt ?? ''} referrerPolicy="no-referrer" /> : alt,
  input: ({ checked }) => <input type="checkbox" aria-label="Done" disabled checked={checked} />,
};

/** Builds React elements, never HTML: markup in the text stays text, and script URLs are dropped. */
export default function MarkdownView({ text }: { text: string }): ReactNode {
  return (
    <div className="document">
      <Markdown remarkPlugins={[remarkGfm]} rehypePlugins={[ownDirections]} components={components}>
        {text}
      </Markdown>
    </div>
  );
}
