import { createMcpHandler } from '@modelcontextprotocol/server';
import type { Caller } from '../../core/access/caller';
import { draftGrantsOf } from '../../core/access/drafts';
import { SnaplineError } from '../../core/errors';
import { capabilitiesOf } from '../capabilities';
import { readJson } from '../http/body';
import type { Incoming, Reply } from '../http/message';
import { serverFor } from './server';
import type { McpServices } from './tool';

const protocolHeaders = [
  'accept',
  'content-type',
  'mcp-protocol-version',
  'mcp-method',
  'mcp-name',
];

/** The SDK gets the body apart, as Snapline parsed it: within its limits, and with every digit. */
function requestOf(incoming: Incoming): Request {
  const headers = protocolHeaders.flatMap((name): [string, string][] => {
    const value = incoming.header(name);
    return value === null ? [] : [[name, value]];
  });
  return new Request('http://localhost/api/_mcp', { method: 'POST', headers });
}

/** Answers one message of the Model Context Protocol. Nothing is kept from one to the next. */
export async function answerMcp(
  services: McpServices,
  incoming: Incoming,
  caller: Caller,
): Promise<Reply> {
  const { config, catalogs, records, logger } = services;
  const parsedBody = await readJson(incoming, config.limits);
  if (Array.isArray(parsedBody)) {
    // A batch would count as one request against the key's rate limit.
    throw new SnaplineError('INVALID_BODY', 'Send one JSON-RPC message in each request.');
  }
  await catalogs.refresh();
  const { offered, drafting } = await records.run(caller, async ({ policy, catalog }) => ({
    offered: capabilitiesOf(await policy.about(catalog.schema.resources), catalog),
    drafting: catalog.schema.resources.filter((resource) =>
      (['create', 'update'] as const).some(
        (write) => draftGrantsOf(catalog, resource, write, caller).length > 0,
      ),
    ),
  }));
  const handler = createMcpHandler(() => serverFor({ ...services, caller, offered, drafting }), {
    maxSubscriptions: 0,
    keepAliveMs: 0,
    onerror: (error) => logger.debug({ err: error }, 'An MCP request was refused.'),
  });
  try {
    const response = await handler.fetch(requestOf(incoming), { parsedBody });
    // Read to its end, so that no work is left for after the reply, when a function may be frozen.
    const body = (await response.text()) || null;
    const type = response.headers.get('content-type');
    return { status: response.status, headers: type ? { 'content-type': type } : {}, body };
  } finally {
    await handler.close();
  }
}
