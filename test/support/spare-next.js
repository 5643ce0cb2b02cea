// Runs inside `next start`. Each message closes the app, and says how the next one is to be made.
import nextEnv from '@next/env';

let applied = {};

process.on('message', async ({ cwd, env = {} }) => {
  const state = globalThis[Symbol.for('snapline.shared')] ?? {};
  const app = await state.instance?.app.catch(() => undefined);
  await app?.close();
  state.instance = undefined;

  const gone = [...Object.keys(applied), 'NEXTAUTH_URL'];
  for (const name of gone) Reflect.deleteProperty(process.env, name);
  nextEnv.updateInitialEnv(Object.fromEntries(gone.map((name) => [name, undefined])));
  Object.assign(process.env, env);
  nextEnv.updateInitialEnv(env);
  applied = env;
  if (cwd) process.chdir(cwd);
  process.send({});
});
process.on('disconnect', () => process.exit());
// Each app listens for the signals.
process.setMaxListeners(0);
