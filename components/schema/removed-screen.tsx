'use client';

import { Undo2 } from 'lucide-react';
import type { ReactNode } from 'react';
import { ScreenBody } from '../shell/screen';
import { EmptyState } from '../ui/states';
import { RemovalList } from './removal-list';
import { SchemaHeader } from './schema-header';

export function RemovedScreen(): ReactNode {
  const empty = (
    <EmptyState
      icon={Undo2}
      title="Nothing to restore"
      text="When you remove a field, delete a resource or convert values, what goes is kept here for a while."
    />
  );
  return (
    <>
      <SchemaHeader />
      <ScreenBody>
        <RemovalList empty={empty} />
      </ScreenBody>
    </>
  );
}
