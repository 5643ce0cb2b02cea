import type { ReactNode } from 'react';
import Markdown, { type Components } from 'react-markdown';
import remarkGfm from 'remark-gfm';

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
      <Markdown remarkPlugins={[remarkGfm]} components={components}>
        {text}
      </Markdown>
    </div>
  );
}
