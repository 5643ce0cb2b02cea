'use client';

import { redirect, useRouter, useSearchParams } from 'next/navigation';
import type { ReactNode } from 'react';
import { traitsOf } from '@/lib/core/schema/built-in';
import type { Resource } from '@/lib/core/schema/model';
import { resourceLabel } from '../../data/labels';
import { paths } from '../../data/paths';
import { WithResource } from '../../data/with-resource';
import { ScreenHeader } from '../../ui/screen';
import { OpenRecord } from './open-record';

function RecordPage({ resource }: { resource: Resource }): ReactNode {
  const params = useSearchParams();
  const router = useRouter();
  const id = params.get('record') || null;
  const list = { href: paths.resource(resource), label: resourceLabel(resource) };
  if (resource.definition.singleton || (id === null && traitsOf(resource).createdByUpload)) {
    redirect(list.href);
  }
  return (
    <OpenRecord
      resource={resource}
      id={id}
      copy={params.get('copy') || null}
      placement="page"
      header={({ title, actions }) => (
        <ScreenHeader title={title} parent={list}>
          {actions}
        </ScreenHeader>
      )}
      onCreated={(made) => history.replaceState(null, '', paths.recordPage(resource.name, made))}
      onDuplicate={(copy) =>
        history.pushState(null, '', paths.recordPage(resource.name, undefined, copy))
      }
      onClose={() => router.push(list.href)}
    />
  );
}

export function RecordScreen(): ReactNode {
  return (
    <WithResource>
      {(resource) => <RecordPage key={resource.uid} resource={resource} />}
    </WithResource>
  );
}
