import { type ReactNode, useState } from 'react';
import { Button } from '../../ui/button';
import { CopyButton } from '../../ui/copy-button';
import { Dialog } from '../../ui/dialog';
import { Segments } from '../../ui/inputs';

const asJson = (value: object): string => JSON.stringify(value, null, 2);

const clients = [
  { value: 'json', label: 'JSON', where: 'For Cursor and most other clients, in mcp.json.' },
  {
    value: 'code',
    label: 'VS Code',
    where: 'In the file that "MCP: Open User Configuration" opens.',
  },
  { value: 'command', label: 'Claude Code', where: 'Run this in a terminal.' },
] as const;

type Client = (typeof clients)[number]['value'];

function configurationFor(client: Client, secret: string): string {
  const url = `${location.origin}/api/_mcp`;
  const snapline = { type: 'http', url, headers: { Authorization: `Bearer ${secret}` } };
  if (client === 'json') return asJson({ mcpServers: { snapline } });
  if (client === 'code') return asJson({ servers: { snapline } });
  return `claude mcp add --transport http snapline ${url} --header "Authorization: Bearer ${secret}"`;
}

export function McpSetup({ secret }: { secret: string }): ReactNode {
  const [client, setClient] = useState<Client>('json');
  const text = configurationFor(client, secret);
  return (
    <div className="flex flex-col gap-2">
      <div className="flex flex-wrap items-center justify-between gap-2">
        <Segments<Client>
          aria-label="Client"
          value={client}
          choices={clients}
          onChange={setClient}
        />
        <CopyButton text={text} />
      </div>
      <output
        aria-label="MCP configuration"
        className="rounded-md border bg-canvas px-2.5 py-1.25 font-mono text-xs/5 break-all whitespace-pre-wrap"
      >
        {text}
      </output>
      <p className="text-muted">{clients.find(({ value }) => value === client)?.where}</p>
    </div>
  );
}

export function McpDialog({ onClose }: { onClose(): void }): ReactNode {
  return (
    <Dialog
      title="Connect an AI assistant"
      onClose={onClose}
      actions={<Button onClick={onClose}>Close</Button>}
    >
      <p className="text-muted">
        An assistant that speaks MCP can do whatever its key allows. Give it a key of its own, with
        no more scope than it needs, and put that key&apos;s secret in place of YOUR_KEY.
      </p>
      <McpSetup secret="YOUR_KEY" />
    </Dialog>
  );
}
