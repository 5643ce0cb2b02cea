import { lazy, type ReactNode, Suspense } from 'react';
import type { CellProps, EditorProps } from '../base/controls';
import type { CodeProps } from './code';

/** Each of these is larger than the rest of the form, and loads when a field first needs it. */
const Code = lazy(() => import('./code'));
const RichText = lazy(() => import('./rich-text'));
const RichTextView = lazy(() => import('./rich-text-view'));
const Markdown = lazy(() => import('./markdown'));
const MarkdownView = lazy(() => import('./markdown-view'));

const placeholder = <div aria-busy className="h-20 animate-pulse rounded-md bg-fill" />;

export function CodeEditor(props: CodeProps): ReactNode {
  return (
    <Suspense fallback={placeholder}>
      <Code {...props} />
    </Suspense>
  );
}

export function RichTextEditor(props: EditorProps): ReactNode {
  return (
    <Suspense fallback={placeholder}>
      <RichText {...props} />
    </Suspense>
  );
}

export function MarkdownEditor(props: EditorProps): ReactNode {
  return (
    <Suspense fallback={placeholder}>
      <Markdown {...props} />
    </Suspense>
  );
}

export function RichTextReader({ value }: CellProps): ReactNode {
  return (
    <Suspense fallback={placeholder}>
      <RichTextView html={String(value)} />
    </Suspense>
  );
}

export function MarkdownReader({ value }: CellProps): ReactNode {
  return (
    <Suspense fallback={placeholder}>
      <MarkdownView text={String(value)} />
    </Suspense>
  );
}
