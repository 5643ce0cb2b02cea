import { rmSync } from 'node:fs';
import { copyExample, temporaryFolder, writeFiles } from '../../test/support/folder';
import { type Client, clientOf, send, type Send, signIn, testAdmin } from '../../test/support/http';
import { Launcher } from '../../test/support/launcher';

export const admin = testAdmin;

export interface BrowserServer {
  url: string;
  stop(): Promise<void>;
}

/** The production build as `npm start` runs it, on a temporary data folder and a free port. */
export async function startBrowserServer(
  env: Record<string, string> = {},
  { example, files = {} }: { example?: string; files?: Record<string, string> } = {},
): Promise<BrowserServer> {
  const cwd = example ? copyExample(example) : temporaryFolder();
  writeFiles(cwd, files);
  const launcher = new Launcher({
    cwd,
    env: {
      SNAPLINE__ADMIN__EMAIL: admin.email,
      SNAPLINE__ADMIN__PASSWORD: admin.password,
      SNAPLINE__WEBHOOKS__ALLOWED_HOSTS: '127.0.0.1',
      ...env,
    },
  });
  async function stop(): Promise<void> {
    await launcher.stop();
    rmSync(cwd, { recursive: true, force: true });
  }
  try {
    return { url: await launcher.ready(), stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

/** The API as the admin, for arranging data. It defaults to the server of this worker. */
export function adminApi(url = process.env.TEST_SERVER_URL ?? ''): Client {
  const request: Send = (...call) => send(url, ...call);
  let token: Promise<string> | undefined;
  return clientOf(request, () => (token ??= signIn(request)));
}
