'use client';

import { useQuery } from '@tanstack/react-query';
import { clsx } from 'clsx';
import { type KeyboardEvent, type ReactNode, useState } from 'react';
import type { Permission } from '@/lib/core/access/permission';
import type { Role } from '@/lib/client';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { byLabel, resourceLabel } from '../../data/labels';
import { isExposed } from '../../data/records';
import { useSchema } from '../../data/schema';
import { Loaded } from '../../ui/loaded';
import { AccessHeader } from './access-header';
import { AdviceList } from './advice-list';
import { actionLabels, actionsOn } from '../../data/actions';
import { LevelMark, levels } from './level-mark';
import { PermissionDialog, permissionsKey } from './permission-dialog';
import { useRoles } from '../../data/roles';
import { type Cell, effectiveAccessIn } from './effective-access';

const pinned =
  'sticky left-0 z-10 max-w-32 truncate border-r border-b px-3 text-left md:max-w-56 md:min-w-44 md:px-4';

function moveFocus(event: KeyboardEvent<HTMLElement>, width: number): void {
  const step = { ArrowLeft: -1, ArrowRight: 1, ArrowUp: -width, ArrowDown: width }[event.key];
  if (!step) return;
  event.preventDefault();
  const cells = [...event.currentTarget.querySelectorAll('button')];
  cells[cells.findIndex((cell) => cell === event.target) + step]?.focus();
}

/** Admins may nearly always do everything, and on a phone only the first role is in sight. */
function adminsLast(roles: Role[]): Role[] {
  return roles.toSorted((a, b) => Number(a.name === 'admin') - Number(b.name === 'admin'));
}

interface MatrixProps {
  roles: Role[];
  savedOn(resource: Resource): Permission[];
}

function Matrix({ roles, savedOn }: MatrixProps): ReactNode {
  const resources = byLabel(useSchema().resources.filter(isExposed));
  const [open, setOpen] = useState<Cell | null>(null);
  const actions = actionsOn(resources);
  const columns = roles.flatMap(({ name }) => actions.map((action) => ({ role: name, action })));
  return (
    <>
      <AdviceList onOpen={setOpen} />
      <div className="relative flex-1 scroll-pt-16 scroll-pl-44 overflow-auto border-t">
        <table aria-label="Permissions" className="w-full border-separate border-spacing-0">
          <thead className="sticky top-0 z-20 bg-canvas">
            <tr>
              <th
                rowSpan={2}
                scope="col"
                className={clsx(
                  pinned,
                  'bg-canvas pb-1.5 align-bottom text-xs font-medium text-muted',
                )}
              >
                Resource
              </th>
              {roles.map(({ name, description }) => (
                <th
                  key={name}
                  colSpan={actions.length}
                  scope="colgroup"
                  title={description ?? undefined}
                  className="border-r pt-2 font-semibold last:border-r-0"
                >
                  {name}
                </th>
              ))}
            </tr>
            <tr className="text-xs text-muted">
              {columns.map(({ role, action }) => (
                <th
                  key={role + action}
                  scope="col"
                  className={clsx(
                    'h-7 min-w-14 border-b font-medium last:border-r-0',
                    action === actions.at(-1) && 'border-r',
                  )}
                >
                  {actionLabels[action]}
                </th>
              ))}
            </tr>
          </thead>
          <tbody onKeyDown={(event) => moveFocus(event, columns.length)}>
            {resources.map((resource) => (
              <tr key={resource.uid} className="bg-surface hover:bg-canvas">
                <th scope="row" className={clsx(pinned, 'bg-inherit font-medium')}>
                  {resourceLabel(resource)}
                </th>
                {columns.map(({ role, action }) => {
                  const cell = { resource, role, action };
                  const { level } = effectiveAccessIn(cell, savedOn(resource));
                  const isMoot = action === 'draft' && !resource.definition.drafts;
                  const label = `${role}, ${action} ${resourceLabel(resource)}: ${isMoot ? 'It has no drafts' : levels[level].label}`;
                  return (
                    <td
                      key={role + action}
                      className={clsx(
                        'border-b p-0 last:border-r-0',
                        action === actions.at(-1) && 'border-r',
                      )}
                    >
                      <button
                        aria-label={label}
                        title={label}
                        aria-disabled={isMoot || undefined}
                        className="grid h-10 w-full place-items-center -outline-offset-2 hover:bg-fill"
                        onClick={isMoot ? undefined : () => setOpen(cell)}
                      >
                        {!isMoot && <LevelMark level={level} />}
                      </button>
                    </td>
                  );
                })}
              </tr>
            ))}
          </tbody>
        </table>
        {open && <PermissionDialog cell={open} savedOn={savedOn} onClose={() => setOpen(null)} />}
      </div>
    </>
  );
}

export function MatrixScreen(): ReactNode {
  const roles = useRoles();
  // The schema file has every resource's permissions in one answer.
  const permissions = useQuery({
    queryKey: permissionsKey,
    gcTime: 0,
    queryFn: async ({ signal }) => {
      const { resources } = await client.schema.export({ signal });
      return new Map(resources.map((each) => [each.uid, each.permissions]));
    },
  });
  return (
    <>
      <AccessHeader />
      <div className="flex flex-wrap items-center gap-x-4 gap-y-2 px-3 py-2.5 text-muted md:px-4">
        <p className="mr-auto">
          Choose a cell to say which records and fields it allows. What public may do, everyone may.
        </p>
        {(['all', 'some', 'none'] as const).map((level) => (
          <span key={level} className="flex items-center gap-1.5 text-xs">
            <LevelMark level={level} />
            {levels[level].label}
          </span>
        ))}
      </div>
      <Loaded query={roles} what="The roles">
        {(all) => (
          <Loaded query={permissions} what="The permissions">
            {(byUid) => (
              <Matrix roles={adminsLast(all)} savedOn={({ uid }) => byUid.get(uid) ?? []} />
            )}
          </Loaded>
        )}
      </Loaded>
    </>
  );
}
