import type { App } from '../app';
import { shared } from '../shared';

let opened: { app: App; instance: unknown } | undefined;

/** The one app of this process. Where nothing has made one, the project in the working folder is opened. */
export async function currentApp(): Promise<App> {
  const app = await findOrOpen();
  opened = { app, instance: shared().instance };
  return app;
}

/** What `currentApp` last gave, unless that has been closed or replaced. */
export function openedApp(): App | undefined {
  return opened?.instance === shared().instance ? opened?.app : undefined;
}

async function findOrOpen(): Promise<App> {
  // A Next.js build drops the other branch, and with it the embedded database.
  if (process.env.NEXT_RUNTIME) {
    const { getApp } = await import('../instance');
    return getApp();
  } else {
    const state = shared();
    if (state.instance) return state.instance.app;
    if (state.launched)
      throw new Error('Snapline is still starting. Use the `db` of your context.');
    const source = { env: { ...process.env }, cwd: process.cwd() };
    const app = import('./open').then(({ openApp }) => openApp(source));
    const instance = (state.instance = { app, codeLoadedAt: Infinity });
    return app.catch((error: unknown) => {
      // The next call tries again: the database may be back by then.
      if (state.instance === instance) state.instance = undefined;
      throw error;
    });
  }
}

/** Closes what `db` or a handler has opened, so that the process can end. */
export async function shutdown(): Promise<void> {
  const state = shared();
  const { instance, launched } = state;
  // The launcher closes its own.
  if (!instance || launched) return;
  state.instance = undefined;
  const app = await instance.app.catch(() => undefined);
  await app?.close();
}
