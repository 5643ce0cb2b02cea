import { useMutation, useQueryClient } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import Link from 'next/link';
import { type ReactNode, useState } from 'react';
import type { Permission } from '@/lib/core/access/permission';
import { sameJson } from '@/lib/core/json/value';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { resourceLabel } from '../../data/labels';
import { useSchemaReload } from '../../data/schema';
import { paths } from '../../data/paths';
import { Button } from '../../ui/button';
import { FormDialog } from '../../ui/form-dialog';
import { Notice } from '../../ui/notice';
import { useToast } from '../../ui/toast';
import { PermissionCard } from './permission-card';
import { allowReadingNames, RelatedReads, unreadableTargets } from './related-reads';
import { permissionDraft, readPermissions, wholePermission } from './rule-draft';
import { type Cell, isIn, type EffectiveAccess, effectiveAccessIn } from './effective-access';

export const permissionsKey = ['permissions'];

/** The API replaces a resource's whole list, so the other cells are read afresh and sent back. */
async function saveCell(cell: Cell, before: Permission[], after: Permission[]): Promise<string[]> {
  const current = await client.access.permissions(cell.resource.name);
  if (
    !sameJson(
      current.filter((each) => isIn(cell, each)),
      before,
    )
  ) {
    throw new Error(
      'Someone else has changed these permissions. Close this and open it again to see theirs.',
    );
  }
  const others = current.filter((each) => !isIn(cell, each));
  const saved = await client.access.savePermissions(cell.resource.name, [...others, ...after]);
  return saved.warnings;
}

function Inherited({ cell, access }: { cell: Cell; access: EffectiveAccess }): ReactNode {
  const readsSelf =
    traitsOf(cell.resource).holdsAccounts && cell.action === 'read' && cell.role !== 'public';
  const byDefinition = access.fromDefinition.length > (readsSelf ? 1 : 0);
  const isDraft = cell.action === 'draft';
  if (!isDraft && !readsSelf && !byDefinition && access.fromPublic.length === 0) return null;
  return (
    <Notice tone="info">
      {isDraft && (
        <p>
          This allows working on drafts, but not publishing. Whoever may update a record may do
          both.
        </p>
      )}
      {readsSelf && <p>Every user can read their own record.</p>}
      {byDefinition && (
        <p>
          The{' '}
          <Link
            href={paths.definition(cell.resource.name)}
            prefetch={false}
            className="link underline"
          >
            resource&apos;s own access rule
          </Link>{' '}
          allows this too, whatever is set here.
        </p>
      )}
      {access.fromPublic.length > 0 && <p>This role also has the permission of public.</p>}
    </Notice>
  );
}

interface PermissionDialogProps {
  cell: Cell;
  savedOn(resource: Resource): Permission[];
  onClose(): void;
}

export function PermissionDialog({ cell, savedOn, onClose }: PermissionDialogProps): ReactNode {
  const { resource, role, action } = cell;
  const queryClient = useQueryClient();
  const reloadSchema = useSchemaReload();
  const toast = useToast();
  const [access] = useState(() => effectiveAccessIn(cell, savedOn(resource)));
  const [unreadable] = useState(() => unreadableTargets(cell, savedOn));
  const [alsoRead, setAlsoRead] = useState<string[]>([]);
  const [start] = useState(() => access.own.map((each) => permissionDraft(resource, each)));
  const [drafts, setDrafts] = useState(start);
  const [checking, setChecking] = useState(false);

  const save = useMutation({
    async mutationFn(permissions: Permission[]) {
      // These come first, because they can be repeated after a failure and the cell's save cannot.
      const targets = unreadable.filter(
        ({ uid }) => permissions.length > 0 && alsoRead.includes(uid),
      );
      for (const target of targets) await allowReadingNames(role, target);
      return saveCell(cell, access.own, permissions);
    },
    onSettled: () => queryClient.invalidateQueries({ queryKey: permissionsKey }),
    onSuccess(warnings) {
      toast(
        warnings.length > 0
          ? 'Saved the permissions. See the advice on them.'
          : 'Saved the permissions',
      );
      void reloadSchema();
      onClose();
    },
  });
  const submit = (): void => {
    const permissions = readPermissions(cell, drafts);
    setChecking(permissions === null);
    if (permissions) save.mutate(permissions);
  };

  const isAdmin = role === 'admin';
  const without = isAdmin
    ? 'Admins may do this to every record, unless a permission of their own narrows it.'
    : `The role ${role} has no permission of its own to ${action} these records.`;
  const first = isAdmin ? 'Narrow it' : 'Allow it';
  return (
    <FormDialog
      wide
      title={`What ${role} may ${action} in ${resourceLabel(resource)}`}
      action="Save"
      changed={!sameJson(drafts, start) || alsoRead.length > 0}
      busy={save.isPending}
      error={save.error}
      onSubmit={submit}
      onClose={onClose}
    >
      <p className="text-muted">
        {drafts.length === 0 ? without : 'It is allowed when any one permission allows it.'}
      </p>
      <Inherited cell={cell} access={access} />
      {drafts.map((draft, position) => (
        <PermissionCard
          key={position}
          cell={cell}
          name={`Permission ${position + 1}`}
          draft={draft}
          checking={checking}
          onChange={(changed) => setDrafts(drafts.with(position, changed))}
          onRemove={() => setDrafts(drafts.toSpliced(position, 1))}
        />
      ))}
      {drafts.length > 0 && (
        <RelatedReads cell={cell} targets={unreadable} chosen={alsoRead} onChange={setAlsoRead} />
      )}
      <Button
        icon={Plus}
        className="self-start"
        onClick={() => setDrafts([...drafts, wholePermission])}
      >
        {drafts.length === 0 ? first : 'Add another permission'}
      </Button>
    </FormDialog>
  );
}
