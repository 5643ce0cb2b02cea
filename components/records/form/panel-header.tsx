import { X } from 'lucide-react';
import type { ReactNode } from 'react';
import type { Resource } from '@/lib/core/schema/model';
import { resourceLabel } from '../../data/labels';
import { IconButton } from '../../ui/button';
import { ModalTitle } from '../../ui/dialog';

interface PanelHeaderProps {
  resource: Resource;
  title: string;
  onClose(): void;
  children?: ReactNode;
}

export function PanelHeader({ resource, title, onClose, children }: PanelHeaderProps): ReactNode {
  return (
    <div className="flex min-h-13 shrink-0 flex-wrap items-center gap-2 border-b py-2 pr-3 pl-5">
      <span className="max-w-1/3 shrink-0 truncate text-muted max-sm:hidden">
        {resourceLabel(resource)}
      </span>
      <span aria-hidden className="text-edge max-sm:hidden">
        /
      </span>
      <ModalTitle dir="auto" className="flex-1 truncate text-left text-[0.9375rem] font-semibold">
        {title}
      </ModalTitle>
      {/* Three choices of pane would leave the title no room, so they get a line of their own. */}
      <div className="flex items-center gap-2 empty:hidden has-[label:nth-child(3)]:order-last has-[label:nth-child(3)]:basis-full has-[label:nth-child(3)]:flex-wrap">
        {children}
      </div>
      <IconButton icon={X} label="Close" onClick={onClose} />
    </div>
  );
}
