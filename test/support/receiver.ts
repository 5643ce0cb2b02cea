import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { text } from 'node:stream/consumers';
import { listen } from '../../lib/server/listen';

export interface Received {
  path: string;
  headers: Record<string, string>;
  body: string;
}

export interface Receiver {
  url: string;
  port: number;
  requests: Received[];
  /** Replace it to answer otherwise than 200. */
  answer(response: ServerResponse, request: Received): unknown;
  close(): Promise<void>;
}

/** A server on the loopback interface that keeps what webhooks send to it. */
export async function startReceiver(host = '127.0.0.1', wantedPort = 0): Promise<Receiver> {
  const server = createServer(async (incoming, response) => {
    const headers = Object.entries(incoming.headers).map(([name, value]) => [name, String(value)]);
    const body = await text(incoming);
    const request = { path: incoming.url ?? '', headers: Object.fromEntries(headers), body };
    receiver.requests.push(request);
    receiver.answer(response, request);
  });
  const port = await listen(server, host, wantedPort);
  const receiver: Receiver = {
    url: `http://${host}:${port}`,
    port,
    requests: [],
    answer: (response) => response.end('Thanks'),
    async close() {
      const closed = once(server.close(), 'close');
      server.closeAllConnections();
      await closed;
    },
  };
  return receiver;
}
