import type { ReactNode } from 'react';
import type { Permission } from '@/lib/core/access/permission';
import { traitsOf } from '@/lib/core/schema/built-in';
import { displayFieldOf } from '@/lib/core/schema/display';
import { pathsIn } from '@/lib/core/schema/display-template';
import type { Resource } from '@/lib/core/schema/model';
import { client } from '../../data/client';
import { fieldLabel, resourceLabel } from '../../data/labels';
import { CheckRow } from '../../ui/inputs';
import { Notice } from '../../ui/notice';
import { listed } from '../../ui/wording';
import { type Cell, effectiveAccessIn } from './effective-access';

/** The targets of the resource's relations of which the role may read nothing. */
export function unreadableTargets(
  { resource, role, action }: Cell,
  savedOn: (resource: Resource) => Permission[],
): Resource[] {
  if (action === 'delete') return [];
  const targets = resource.fields.flatMap(({ relation }) => relation?.target ?? []);
  // Files are read through the records that hold them.
  return [...new Set(targets)].filter(
    (target) =>
      target !== resource &&
      !traitsOf(target).holdsFiles &&
      effectiveAccessIn({ resource: target, role, action: 'read' }, savedOn(target)).level ===
        'none',
  );
}

/** No more than it takes to show a record by name and to link to it. */
function namingFields(target: Resource): string[] {
  const templated = pathsIn(target, target.definition.displayTemplate).flatMap(
    ({ relations, field }) => (relations.length === 0 ? field : []),
  );
  const fields = [displayFieldOf(target), ...templated, ...target.incoming.map(({ key }) => key)];
  return [...new Set(fields.filter(({ system }) => !system).map(({ name }) => name))];
}

export async function allowReadingNames(role: string, target: Resource): Promise<void> {
  const current = await client.access.permissions(target.name);
  if (current.some((each) => each.role === role && each.action === 'read')) return;
  const permission: Permission = { role, action: 'read', fields: namingFields(target) };
  await client.access.savePermissions(target.name, [...current, permission]);
}

interface RelatedReadsProps {
  cell: Cell;
  targets: Resource[];
  chosen: string[];
  onChange(chosen: string[]): void;
}

/** Offers the permissions without which a relation shows only a placeholder. `chosen` holds uids. */
export function RelatedReads({ cell, targets, chosen, onChange }: RelatedReadsProps): ReactNode {
  if (targets.length === 0) return null;
  const hintFor = (target: Resource): string => {
    const links = cell.resource.fields.filter(({ relation }) => relation?.target === target);
    const shown = listed(['id', ...namingFields(target)]);
    return `For ${listed(links.map(fieldLabel))}. It shows ${shown} of every record.`;
  };
  return (
    <Notice tone="info" title="Some links will be hidden">
      <div className="flex flex-col gap-2">
        <p>
          The role {cell.role} may not read what these records link to, so it can neither see nor
          choose those links.
        </p>
        {targets.map((target) => (
          <CheckRow
            key={target.uid}
            label={`Also let it read the names in ${resourceLabel(target)}`}
            hint={hintFor(target)}
            checked={chosen.includes(target.uid)}
            onChange={(on) =>
              onChange(on ? [...chosen, target.uid] : chosen.filter((uid) => uid !== target.uid))
            }
          />
        ))}
      </div>
    </Notice>
  );
}
