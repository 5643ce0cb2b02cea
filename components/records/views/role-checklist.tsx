import type { ReactNode } from 'react';
import { useRoles } from '../../data/roles';
import { CheckRow } from '../../ui/inputs';
import { ErrorNotice } from '../../ui/notice';

interface RoleChecklistProps {
  roles: string[];
  onChange(roles: string[]): void;
}

/** Who a view or a dashboard is shared with. */
export function RoleChecklist({ roles, onChange }: RoleChecklistProps): ReactNode {
  const { data = [], error } = useRoles();
  const isForAll = roles.includes('public');
  const row = (name: string, label = name): ReactNode => (
    <CheckRow
      key={name}
      label={label}
      checked={isForAll || roles.includes(name)}
      disabled={isForAll && name !== 'public'}
      onChange={(on) => onChange(on ? [...roles, name] : roles.filter((each) => each !== name))}
    />
  );
  return (
    <fieldset className="flex min-w-0 flex-col gap-1.5">
      <legend className="mb-1.5 font-medium">Share with</legend>
      {row('public', 'Everyone who signs in')}
      {data.flatMap(({ name }) => (name === 'admin' || name === 'public' ? [] : row(name)))}
      <p className="text-xs text-muted">
        Admins always see it. Sharing grants nothing: each person sees only what they may read.
      </p>
      <ErrorNotice error={error} />
    </fieldset>
  );
}
