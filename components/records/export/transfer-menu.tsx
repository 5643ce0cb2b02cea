import { useMutation } from '@tanstack/react-query';
import { Download, FileBraces, FileSpreadsheet, FileText, Logs, Upload } from 'lucide-react';
import type { ReactNode } from 'react';
import type { ListQuery } from '@/lib/client';
import type { ExportFormat, ExportQuery } from '@/lib/client/export';
import type { Key, Resource } from '@/lib/core/schema/model';
import { useRights } from '../../data/abilities';
import { client } from '../../data/client';
import { endsSession } from '../../data/session';
import { paths } from '../../data/paths';
import { Button, ButtonLink } from '../../ui/button';
import { Dialog } from '../../ui/dialog';
import { Menu, MenuItem } from '../../ui/menu';
import { ErrorNotice } from '../../ui/notice';
import { useToast } from '../../ui/toast';
import { counted } from '../../ui/wording';

const formats = [
  { format: 'csv', label: 'CSV', icon: FileText },
  { format: 'xlsx', label: 'Excel (xlsx)', icon: FileSpreadsheet },
  { format: 'json', label: 'JSON', icon: FileBraces },
  { format: 'ndjson', label: 'NDJSON', icon: Logs },
] as const;

/**
 * Only a link lets the browser write a download to disk as it arrives, but a link cannot tell a
 * refusal from a file. So the export is first started from here, and dropped once it is accepted.
 */
async function download(resource: Resource, query: ExportQuery): Promise<void> {
  const accepted = await client.export(resource.name, query);
  await accepted.body?.cancel();
  const link = document.createElement('a');
  link.href = accepted.url;
  link.download = '';
  link.click();
}

interface TransferMenuProps {
  resource: Resource;
  /** What the grid shows. An export has all of its pages. */
  query: ListQuery;
  total: number | null;
  /** The ticked rows. If there are some, only they are exported. */
  selected?: Key[];
}

export function TransferMenu(props: TransferMenuProps): ReactNode {
  const { resource, query, selected = [] } = props;
  const isNarrowed = selected.length > 0;
  const total = isNarrowed ? selected.length : props.total;
  const { sort, locale, fallback } = query;
  const { where, search }: ListQuery = isNarrowed ? { where: { id: { $in: selected } } } : query;
  const rights = useRights(resource);
  const toast = useToast();
  const exporting = useMutation({
    mutationFn: (format: ExportFormat) =>
      download(resource, { format, draft: rights.drafts, where, search, sort, locale, fallback }),
    onSuccess: () => toast('The download has started'),
  });
  const { error, reset } = exporting;
  const noun = isNarrowed ? 'selected record' : where || search ? 'matching record' : 'record';
  const trigger = (
    <Button tone="quiet" className="max-lg:px-2" icon={Download} busy={exporting.isPending}>
      <span className="max-lg:sr-only">Export</span>
    </Button>
  );
  return (
    <>
      {rights.may('create') && (
        <ButtonLink
          className="max-lg:px-2"
          tone="quiet"
          icon={Upload}
          href={paths.importInto(resource.name)}
          prefetch={false}
          aria-label="Import into this resource"
          title="Import into this resource"
        >
          <span className="max-lg:hidden">Import</span>
        </ButtonLink>
      )}
      <Menu trigger={trigger}>
        <p className="px-2 py-1.5 text-xs text-muted">
          {total === null ? `All ${noun}s` : counted(total, noun)}
          {rights.drafts && ' with drafts'}, as
        </p>
        {formats.map(({ format, label, icon }) => (
          <MenuItem key={format} icon={icon} onSelect={() => exporting.mutate(format)}>
            {label}
          </MenuItem>
        ))}
      </Menu>
      {error && !endsSession(error) && (
        <Dialog
          title="Nothing was exported"
          onClose={reset}
          actions={<Button onClick={reset}>Close</Button>}
        >
          <ErrorNotice error={error} />
        </Dialog>
      )}
    </>
  );
}
