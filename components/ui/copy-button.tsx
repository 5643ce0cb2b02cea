import { clsx } from 'clsx';
import { Check, Copy } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { Button } from './button';

/** A page on plain HTTP has no `navigator.clipboard`, only the older command. */
function copyByCommand(text: string): boolean {
  const fill = (event: ClipboardEvent): void => {
    event.clipboardData?.setData('text/plain', text);
    event.preventDefault();
  };
  addEventListener('copy', fill);
  const copied = document.execCommand('copy');
  removeEventListener('copy', fill);
  return copied;
}

async function copy(text: string): Promise<boolean> {
  try {
    await navigator.clipboard.writeText(text);
    return true;
  } catch {
    return copyByCommand(text);
  }
}

export function CopyButton({ text, small }: { text: string; small?: boolean }): ReactNode {
  const [last, setLast] = useState<{ text: string; copied: boolean }>();
  const outcome = last?.copied ? 'Copied' : 'Select it to copy';
  return (
    <Button
      small={small}
      icon={last?.text === text && last.copied ? Check : Copy}
      onClick={() => void copy(text).then((copied) => setLast({ text, copied }))}
    >
      <span aria-live="polite">{last?.text === text ? outcome : 'Copy'}</span>
    </Button>
  );
}

/** A secret or a link, shown whole, to be passed on. */
export function CopyField({ label, text }: { label: string; text: string }): ReactNode {
  return (
    <div className="flex items-start gap-2">
      <output
        aria-label={label}
        className={clsx(
          'min-w-0 flex-1 rounded-md border bg-canvas px-2.5 py-1.25',
          'font-mono text-xs/5 break-all select-all',
        )}
      >
        {text}
      </output>
      <CopyButton text={text} />
    </div>
  );
}
