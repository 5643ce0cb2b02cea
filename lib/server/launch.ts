import type { RequestListener } from 'node:http';
import { buildConsole } from '../../bin/build.js';
import { type Config, type ConfigSource, loadConfig, variablesInFiles } from '../config';
import { toNodeListener } from '../http/mounts/node';
import { isApiPath } from '../http/routes';
import { createLogger, type Logger } from '../logging';
import { type App, createApp } from './app';
import { noteArrival } from './arrival';
import { prepareApp } from './first-admin';
import { FrontDoor } from './front-door';
import { startNext } from './next-server';
import { openDatabase } from './open-database';
import { shared } from './shared';
import { stopRequest } from './signals';

const timeToFinishRequests = 5_000;

/** A route handler costs several times the query behind it, so the API is served ahead of Next.js. */
function apiFirst(app: App, pages: RequestListener, logger: Logger): RequestListener {
  const api = toNodeListener(app.serve, (err) => logger.error({ err }, 'A response broke off.'));
  return (request, response) => {
    const [path = ''] = (request.url ?? '').split('?', 1);
    if (isApiPath(path)) return api(request, response);
    noteArrival(request);
    pages(request, response);
  };
}

function banner(url: string, config: Config, firstAdmin: string): string {
  const data = config.database.url === undefined ? config.dataDir : 'in DATABASE_URL';
  return [
    '\nSnapline is ready.\n',
    `  Console:   ${url}/admin`,
    `  API:       ${url}/api`,
    `  Data:      ${data}`,
    `${firstAdmin}\n`,
  ].join('\n');
}

/** Serves until the process is asked to stop, then closes everything in the reverse order. */
export async function launch(source: ConfigSource, development: boolean): Promise<void> {
  const settings = loadConfig(source);
  // For code that reads variables of its own.
  Object.assign(process.env, variablesInFiles(source));
  const stopped = stopRequest().then(() => 'stopped' as const);
  const closers: (() => Promise<void> | void)[] = [];
  const door = new FrontDoor(settings.host);
  let logger = createLogger(settings);

  // The port and the data folder come first: when either is taken, nothing is rebuilt under its user.
  await door.bind(settings.port);
  try {
    const onCrash = (err: unknown): void => logger.error({ err }, 'The embedded database is down.');
    // With PORT=0, links in emails need the port that the system chose.
    const bound = { ...settings, port: door.port };
    const { config, close } = await openDatabase(bound, { join: false, onCrash });
    closers.push(close);
    // This one also knows the generated secrets, and keeps them out of the log.
    logger = createLogger(config);
    if (!development && (await Promise.race([stopped, buildConsole()])) === 'stopped') return;

    const app = createApp({ config, logger });
    closers.push(() => app.close());
    const state = shared();
    state.launched = { config, logger };
    // In development Next.js serves the API too, with an app that it remakes after every edit.
    if (!development) state.instance = { app: Promise.resolve(app), codeLoadedAt: Infinity };
    closers.push(async () => (development ? (await state.instance?.app)?.close() : undefined));

    const next = await startNext({ development, door, logger });
    closers.push(next.close);
    // Last, so that no failure comes between making the password and showing it.
    const firstAdmin = await prepareApp(app);
    door.open(development ? next.listener : apiFirst(app, next.listener, logger));
    process.stdout.write(banner(door.url, settings, firstAdmin));
    await stopped;
  } finally {
    await door.close(development ? 0 : timeToFinishRequests);
    for (const close of closers.reverse()) {
      await Promise.resolve(close()).catch((err: unknown) =>
        logger.error({ err }, 'Stopping failed.'),
      );
    }
    logger.flush();
  }
}
