import { launch } from '../launch';
import type { Command } from './command';
import { listenOptions, withListenOptions } from './start';

export const dev: Command = {
  name: 'dev',
  summary: "Serve with hot reload, for working on Snapline's own code.",
  options: listenOptions,
  run(invocation) {
    const { env, cwd } = withListenOptions(invocation);
    return launch({ env: { ...env, NODE_ENV: 'development' }, cwd }, true);
  },
};
