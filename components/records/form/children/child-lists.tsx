import { useInfiniteQuery } from '@tanstack/react-query';
import { Plus } from 'lucide-react';
import { type ReactNode, useRef } from 'react';
import { own } from '@/lib/core/json/value';
import { idOf, keysIn, type Relation } from '@/lib/core/schema/model';
import { newUid } from '@/lib/core/schema/names';
import { useRights } from '../../../data/abilities';
import { client } from '../../../data/client';
import { fieldLabel, resourceLabel } from '../../../data/labels';
import { keyOf } from '../../../data/records';
import { Button } from '../../../ui/button';
import { focusFirstInput } from '../../../ui/form-row';
import { ErrorNotice } from '../../../ui/notice';
import type { Editing } from '../editing';
import type { RecordForm } from '../use-record-form';
import { ChildRow } from './child-row';
import type { ChildEdit } from './edits';

const pageSize = 25;

function ChildList({ relation, form }: { relation: Relation; form: RecordForm }): ReactNode {
  const { source, target, link, field } = relation;
  const list = useRef<HTMLUListElement>(null);
  const rights = useRights(target);
  const readOnly = !useRights(source).may(form.base ? 'update' : 'create');
  const [parent] = keysIn(own(form.base?.data ?? {}, link.key.name));
  const query = { where: { [link.field.name]: { $eq: parent } }, pageSize, count: false };
  const stored = useInfiniteQuery({
    queryKey: keyOf(target, 'children', link.field.uid, parent),
    enabled: parent !== undefined,
    queryFn: ({ pageParam: after, signal }) =>
      client.records(target.name).list({ ...query, after }, { signal }),
    initialPageParam: '',
    getNextPageParam: (page) => page.meta.nextCursor,
    select: ({ pages }) => pages.flatMap((page) => page.data),
    gcTime: 0,
  });

  const edited = form.childEdits(relation);
  const listed = (stored.data ?? []).map((row): ChildEdit => {
    const key = `stored:${idOf(row)}`;
    return edited.find((child) => child.key === key) ?? { key, stored: row, edits: {} };
  });
  // An edit stays on show even if its record is on a later page, or has left the parent.
  const children = [...listed, ...edited.filter((child) => !listed.includes(child))];
  const title = field ? fieldLabel(field) : resourceLabel(target);
  const add = (): void => {
    form.editChild(relation, { key: newUid(), edits: {} });
    requestAnimationFrame(() => {
      const added = list.current?.querySelector<HTMLElement>(':scope > li:last-child');
      added?.scrollIntoView({ block: 'nearest' });
      focusFirstInput(added ?? null);
    });
  };
  return (
    <fieldset disabled={form.saving} className="min-w-0 space-y-1.5">
      <legend dir="auto" className="font-medium first-letter:uppercase">
        {title}
      </legend>
      <ErrorNotice error={stored.error} />
      {stored.isLoading && <p className="text-muted">Loading…</p>}
      {children.length === 0 && !stored.isLoading && <p className="text-muted">None yet.</p>}
      <ul ref={list} className="divide-y rounded-lg border empty:hidden">
        {children.map((child, position) => (
          <ChildRow
            key={child.key}
            relation={relation}
            child={child}
            name={`${title} ${position + 1}`}
            readOnly={readOnly}
            showsProblems={form.showsAllProblems}
            onChange={(changed) => form.editChild(relation, changed)}
          />
        ))}
      </ul>
      <div className="flex gap-2">
        {!readOnly && rights.may('create') && (
          <Button small icon={Plus} onClick={add}>
            Add to {title}
          </Button>
        )}
        {stored.hasNextPage && (
          <Button
            small
            tone="quiet"
            busy={stored.isFetchingNextPage}
            onClick={() => void stored.fetchNextPage()}
          >
            Show more
          </Button>
        )}
      </div>
    </fieldset>
  );
}

/** The children that are edited in the record's form, and saved with it in one request. */
export function ChildLists({ form }: Editing): ReactNode {
  return form.childRelations.map((relation) => (
    <ChildList key={relation.name} relation={relation} form={form} />
  ));
}
