'use client';

import { Bot, Plus } from 'lucide-react';
import { type ReactNode, useState } from 'react';
import { ScreenBody, ScreenHeader } from '../../ui/screen';
import { Button } from '../../ui/button';
import { useUrlFlag } from '../../ui/use-url-flag';
import { KeyList } from './key-list';
import { McpDialog } from './mcp-setup';

export function KeysScreen(): ReactNode {
  const [creating, setCreating] = useUrlFlag('new');
  const [connecting, setConnecting] = useState(false);
  return (
    <>
      <ScreenHeader title="API keys" detail="The keys of all users">
        <Button icon={Bot} onClick={() => setConnecting(true)}>
          MCP
        </Button>
        <Button tone="primary" icon={Plus} onClick={() => setCreating(true)}>
          New key
        </Button>
      </ScreenHeader>
      <ScreenBody>
        <KeyList creating={creating} onCreating={setCreating} />
      </ScreenBody>
      {connecting && <McpDialog onClose={() => setConnecting(false)} />}
    </>
  );
}
