'use client';

import { Plus } from 'lucide-react';
import { useSearchParams } from 'next/navigation';
import { type ReactNode, useState } from 'react';
import { ScreenBody, ScreenHeader } from '../shell/screen';
import { Button } from '../ui/button';
import { KeyList } from './key-list';

export function KeysScreen(): ReactNode {
  const [creating, setCreating] = useState(useSearchParams().has('new'));
  return (
    <>
      <ScreenHeader title="API keys" detail="The keys of all users">
        <Button tone="primary" icon={Plus} onClick={() => setCreating(true)}>
          New key
        </Button>
      </ScreenHeader>
      <ScreenBody>
        <KeyList creating={creating} onCreating={setCreating} />
      </ScreenBody>
    </>
  );
}
