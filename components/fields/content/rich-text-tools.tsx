import { type ChainedCommands, type Editor, useEditorState } from '@tiptap/react';
import {
  Bold,
  Code,
  Heading2,
  Heading3,
  ImagePlus,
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

interface Format {
  label: string;
  icon: LucideIcon;
  name: string;
  attributes?: object;
  toggle(chain: ChainedCommands): ChainedCommands;
}

const heading = (level: 2 | 3): Omit<Format, 'label' | 'icon'> => ({
  name: 'heading',
  attributes: { level },
  toggle: (chain) => chain.toggleHeading({ level }),
});

const formats: Format[] = [
  { label: 'Bold', icon: Bold, name: 'bold', toggle: (chain) => chain.toggleBold() },
  { label: 'Italic', icon: Italic, name: 'italic', toggle: (chain) => chain.toggleItalic() },
  {
    label: 'Strike out',
    icon: Strikethrough,
    name: 'strike',
    toggle: (chain) => chain.toggleStrike(),
  },
  { label: 'Code', icon: Code, name: 'code', toggle: (chain) => chain.toggleCode() },
  { label: 'Heading', icon: Heading2, ...heading(2) },
  { label: 'Subheading', icon: Heading3, ...heading(3) },
  {
    label: 'Bulleted list',
    icon: List,
    name: 'bulletList',
    toggle: (chain) => chain.toggleBulletList(),
  },
  {
    label: 'Numbered list',
    icon: ListOrdered,
    name: 'orderedList',
    toggle: (chain) => chain.toggleOrderedList(),
  },
  { label: 'Quote', icon: Quote, name: 'blockquote', toggle: (chain) => chain.toggleBlockquote() },
];

const pressed = 'aria-pressed:bg-fill aria-pressed:text-ink';

interface AddressToolProps {
  label: string;
  icon: LucideIcon;
  current(): string;
  /** Answers false for an address that the editor refuses. */
  apply(address: string): boolean;
}

function AddressTool({ label, icon, current, apply }: AddressToolProps): ReactNode {
  const [address, setAddress] = useState<string | null>(null);
  const [refused, setRefused] = useState(false);
  const submit = (): void => (apply(address?.trim() ?? '') ? setAddress(null) : setRefused(true));
  const submitOnEnter = (event: KeyboardEvent): void => {
    if (event.key !== 'Enter') return;
    event.preventDefault();
    submit();
  };
  return (
    <Popover
      label={label}
      open={address !== null}
      onOpenChange={(open) => {
        setAddress(open ? current() : null);
        setRefused(false);
      }}
      trigger={<IconButton icon={icon} label={label} />}
      className="w-80 gap-1 p-2"
    >
      <div className="flex gap-1.5">
        <Input
          aria-label="Address"
          placeholder="https://"
          value={address ?? ''}
          onChange={(event) => setAddress(event.target.value)}
          onKeyDown={submitOnEnter}
        />
        <Button onClick={submit}>Apply</Button>
      </div>
      <FieldError>{refused ? 'Enter a web address, such as https://example.com.' : ''}</FieldError>
    </Popover>
  );
}

function setLink(editor: Editor, href: string): boolean {
  const chain = editor.chain().extendMarkRange('link');
  if (href === '') return chain.unsetLink().run();
  if (!editor.can().setLink({ href })) return false;
  if (!editor.state.selection.empty || editor.isActive('link'))
    return chain.setLink({ href }).run();
  return chain
    .insertContent({ type: 'text', text: href, marks: [{ type: 'link', attrs: { href } }] })
    .run();
}

export function RichTextTools({ editor }: { editor: Editor }): ReactNode {
  const active = useEditorState({
    editor,
    selector: () => formats.map(({ name, attributes }) => editor.isActive(name, attributes)),
  });
  return (
    <>
      {formats.map(({ label, icon, toggle }, position) => (
        <IconButton
          key={label}
          {...{ label, icon }}
          aria-pressed={active[position]}
          className={pressed}
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => toggle(editor.chain().focus()).run()}
        />
      ))}
      <AddressTool
        label="Link"
        icon={Link2}
        current={() => String(editor.getAttributes('link').href ?? '')}
        apply={(href) => setLink(editor, href)}
      />
      <AddressTool
        label="Image"
        icon={ImagePlus}
        current={() => ''}
        apply={(src) => /^(https?:\/)?\//i.test(src) && editor.commands.setImage({ src, alt: '' })}
      />
    </>
  );
}
