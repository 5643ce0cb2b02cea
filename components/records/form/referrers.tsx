import { ChevronRight } from 'lucide-react';
import Link from 'next/link';
import type { ReactNode } from 'react';
import { isPlainObject, type Json, own } from '@/lib/core/json/value';
import { displayFieldOf } from '@/lib/core/schema/display';
import { idOf, type Link as RelationLink, type Relation, type Row } from '@/lib/core/schema/model';
import { useRightsOn } from '../../data/abilities';
import { fieldLabel, labelFields, recordLabel, resourceLabel } from '../../data/labels';
import { useRecordCount, useRecordList } from '../../data/records';
import { type Condition, whereOf } from '../filters/condition';
import { defaultView, writeView } from '../list/view';
import { paths } from '../../data/paths';
import { formatCount } from '../../ui/wording';

const named = 6;

/** A record that only joins two others has no name, and goes by that of the far one. */
function namesakeOf(
  { owner, field }: RelationLink,
  isReadable: (relation: Relation) => boolean,
): Relation | undefined {
  if (displayFieldOf(owner) !== owner.id) return undefined;
  const others = owner.fields.flatMap((other) => (other === field ? [] : (other.relation ?? [])));
  return others.find((relation) => !relation.many && isReadable(relation));
}

/** The records that point to one record through one field: the first few, and the way to all. */
export function Referrers({ link, value }: { link: RelationLink; value: Json }): ReactNode {
  const { owner, field } = link;
  const path = field.name;
  const condition: Condition =
    field.storage === 'links'
      ? { path, operator: 'in', value: [value] }
      : { path, operator: 'eq', value };
  const view = { ...defaultView, conditions: [condition] };
  const where = whereOf(view);
  const { data: count } = useRecordCount(owner, where);
  const rightsOn = useRightsOn();
  const namesake = namesakeOf(link, ({ target }) => rightsOn(target).may('read'));
  const { data: page, error } = useRecordList(owner, {
    where,
    fields: labelFields(owner, owner.id),
    populate: namesake && {
      [namesake.name]: { fields: labelFields(namesake.target, namesake.target.id) },
    },
    pageSize: named,
    count: false,
  });
  const labelOf = (row: Row): string => {
    const other = namesake && own(row, namesake.name);
    return namesake && isPlainObject(other)
      ? recordLabel(namesake.target, other)
      : recordLabel(owner, row);
  };
  const rows = page?.data ?? [];
  const hrefOf = (record: string | null): string =>
    paths.records(owner.name) + writeView({ ...view, record });

  return (
    <>
      <Link
        href={hrefOf(null)}
        prefetch={false}
        className="flex h-8 items-center gap-1.5 px-2.5 -outline-offset-2 hover:bg-hover"
      >
        <span className="truncate font-medium">{resourceLabel(owner)}</span>{' '}
        <span className="truncate text-muted">through {fieldLabel(field)}</span>{' '}
        <span className="ml-auto tabular-nums">{count !== undefined && formatCount(count)}</span>
        <ChevronRight className="size-3.5 text-muted" />
      </Link>
      <div className="flex flex-wrap items-center gap-1 px-2.5 pb-2.5 text-xs empty:hidden">
        {error && <span className="text-danger-ink">{error.message}</span>}
        {rows.map((row) => (
          <Link
            key={idOf(row)}
            href={hrefOf(String(idOf(row)))}
            prefetch={false}
            dir="auto"
            className="max-w-56 truncate rounded border px-1.5 leading-5.5 hover:border-edge hover:bg-hover"
          >
            {labelOf(row)}
          </Link>
        ))}
        {page && count !== undefined && count > rows.length && (
          <span className="px-1 text-muted">and {formatCount(count - rows.length)} more</span>
        )}
      </div>
    </>
  );
}
