import {
  Bold,
  Code,
  Heading2,
  Heading3,
  Italic,
  Link2,
  List,
  ListOrdered,
  type LucideIcon,
  Quote,
  Strikethrough,
} from 'lucide-react';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import { Button, IconButton } from '../../ui/button';
import { FieldError } from '../../ui/form-row';
import { Input } from '../../ui/inputs';
import { Popover } from '../../ui/popover';
import { addressOf } from '../media/address';

const formats = [
  ['bold', 'Bold', Bold],
  ['italic', 'Italic', Italic],
  ['strike', 'Strike out', Strikethrough],
  ['code', 'Code', Code],
  ['heading', 'Heading', Heading2],
  ['subheading', 'Subheading', Heading3],
  ['bulletList', 'Bulleted list', List],
  ['orderedList', 'Numbered list', ListOrdered],
  ['blockquote', 'Quote', Quote],
] as const satisfies [string, string, LucideIcon][];

export type Format = (typeof formats)[number][0];

export function FormatTools(props: { active?: string[]; toggle(format: Format): void }): ReactNode {
  return formats.map(([format, label, icon]) => (
    <IconButton
      key={format}
      {...{ label, icon }}
      aria-pressed={props.active?.includes(format)}
      className="aria-pressed:bg-fill aria-pressed:text-ink"
      onMouseDown={(event) => event.preventDefault()}
      onClick={() => props.toggle(format)}
    />
  ));
}

/** Enter would otherwise save the record. */
export function onEnter(act: () => void): (event: KeyboardEvent) => void {
  return (event) => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    act();
  };
}

export const addressRule = 'Enter a web address, such as https://example.com.';

interface LinkToolProps {
  current(): string;
  /** Answers false for an address that the editor refuses. An empty one removes the link. */
  apply(address: string): boolean;
}

export function LinkTool({ current, apply }: LinkToolProps): ReactNode {
  const [address, setAddress] = useState<string | null>(null);
  const [refused, setRefused] = useState(false);
  const submit = (): void =>
    apply(addressOf(address?.trim() ?? '')) ? setAddress(null) : setRefused(true);
  return (
    <Popover
      label="Link"
      open={address !== null}
      onOpenChange={(open) => {
        setAddress(open ? current() : null);
        setRefused(false);
      }}
      trigger={<IconButton icon={Link2} label="Link" />}
      className="w-80 gap-1 p-2"
    >
      <div className="flex gap-1.5">
        <Input
          aria-label="Address"
          placeholder="https://"
          value={address ?? ''}
          onChange={(event) => setAddress(event.target.value)}
          onKeyDown={onEnter(submit)}
        />
        <Button onClick={submit}>Apply</Button>
      </div>
      <FieldError>{refused ? addressRule : ''}</FieldError>
    </Popover>
  );
}
