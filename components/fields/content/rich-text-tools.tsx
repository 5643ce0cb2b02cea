import { type ChainedCommands, type Editor, useEditorState } from '@tiptap/react';
import {
  BetweenHorizontalStart,
  BetweenVerticalStart,
  Columns3,
  type LucideIcon,
  PanelTop,
  Rows3,
  Table,
  TableCellsMerge,
  Trash2,
} from 'lucide-react';
import type { ReactNode } from 'react';
import { IconButton } from '../../ui/button';
import { Menu, MenuItem } from '../../ui/menu';
import { ImageTool } from './image-tool';
import { type Format, FormatTools, LinkTool } from './tools';
import type { Insertions, Surface } from './use-insertions';

type Command = (chain: ChainedCommands) => ChainedCommands;

const toggles: Record<Format, Command> = {
  bold: (chain) => chain.toggleBold(),
  italic: (chain) => chain.toggleItalic(),
  strike: (chain) => chain.toggleStrike(),
  code: (chain) => chain.toggleCode(),
  heading: (chain) => chain.toggleHeading({ level: 2 }),
  subheading: (chain) => chain.toggleHeading({ level: 3 }),
  bulletList: (chain) => chain.toggleBulletList(),
  orderedList: (chain) => chain.toggleOrderedList(),
  blockquote: (chain) => chain.toggleBlockquote(),
};

function isActive(editor: Editor, name: string): boolean {
  if (!name.endsWith('heading')) return editor.isActive(name);
  return editor.isActive('heading', { level: name === 'heading' ? 2 : 3 });
}

const tableCommands: [string, LucideIcon, Command][] = [
  ['Add a row above', BetweenHorizontalStart, (chain) => chain.addRowBefore()],
  ['Add a row below', BetweenHorizontalStart, (chain) => chain.addRowAfter()],
  ['Add a column before', BetweenVerticalStart, (chain) => chain.addColumnBefore()],
  ['Add a column after', BetweenVerticalStart, (chain) => chain.addColumnAfter()],
  ['Header row on or off', PanelTop, (chain) => chain.toggleHeaderRow()],
  ['Merge or split cells', TableCellsMerge, (chain) => chain.mergeOrSplit()],
  ['Remove the row', Rows3, (chain) => chain.deleteRow()],
  ['Remove the column', Columns3, (chain) => chain.deleteColumn()],
  ['Remove the table', Trash2, (chain) => chain.deleteTable()],
];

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

interface ToolsProps {
  editor: Editor;
  insertions: Insertions;
  surface: Surface;
}

export function RichTextTools({ editor, insertions, surface }: ToolsProps): ReactNode {
  const active = useEditorState({
    editor,
    selector: () => [...Object.keys(toggles), 'table'].filter((name) => isActive(editor, name)),
  });
  const run = (command: Command): void => void command(editor.chain().focus()).run();
  const attribute = (node: string, name: string): string =>
    String(editor.getAttributes(node)[name] ?? '');
  return (
    <>
      <FormatTools active={active} toggle={(format) => run(toggles[format])} />
      <LinkTool current={() => attribute('link', 'href')} apply={(href) => setLink(editor, href)} />
      <ImageTool
        {...{ insertions, surface }}
        current={() => ({ src: attribute('image', 'src'), alt: attribute('image', 'alt') })}
      />
      {active.includes('table') ? (
        <Menu
          handsOnFocus
          trigger={<IconButton icon={Table} label="Table" className="bg-fill text-ink" />}
        >
          {tableCommands.map(([label, icon, command]) => (
            <MenuItem key={label} icon={icon} onSelect={() => run(command)}>
              {label}
            </MenuItem>
          ))}
        </Menu>
      ) : (
        <IconButton
          icon={Table}
          label="Table"
          onMouseDown={(event) => event.preventDefault()}
          onClick={() => run((chain) => chain.insertTable())}
        />
      )}
    </>
  );
}
