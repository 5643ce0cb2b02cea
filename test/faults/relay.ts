import { once } from 'node:events';
import { connect, createServer, type Socket } from 'node:net';
import { onTestFinished } from 'vitest';
import { listen } from '../../lib/server/listen';

/** Stands between the server and its database, as a network that can fail. */
export async function startRelay(databaseUrl: string) {
  const target = new URL(databaseUrl);
  const sockets = new Set<Socket>();
  let isFrozen = false;
  const server = createServer((near) => {
    const far = connect(Number(target.port), target.hostname);
    for (const [from, to] of [
      [near, far],
      [far, near],
    ]) {
      sockets.add(from);
      from.on('data', (bytes) => to.write(bytes)).on('error', () => undefined);
      from.on('close', () => sockets.delete(from) && to.destroy());
      if (isFrozen) from.pause();
    }
  });
  const port = await listen(server, '127.0.0.1', 0);

  async function refuse(): Promise<void> {
    const closed = server.listening && once(server.close(), 'close');
    for (const socket of sockets) socket.destroy();
    await closed;
  }
  onTestFinished(refuse);
  return {
    url: databaseUrl.replace(`:${target.port}/`, `:${port}/`),
    refuse,
    /** Connections stay open, and nothing passes. */
    freeze(): void {
      isFrozen = true;
      for (const socket of sockets) socket.pause();
    },
    async mend(): Promise<void> {
      isFrozen = false;
      for (const socket of sockets) socket.resume();
      if (!server.listening) await listen(server, '127.0.0.1', port);
    },
  };
}
