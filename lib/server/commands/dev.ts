import { isCheckout } from '../../../bin/project.js';
import { launch } from '../launch';
import type { Command } from './command';
import { seedMode, serveOptions, withListenOptions } from './start';

export const dev: Command = {
  name: 'dev',
  summary: 'Serve, and reload the models, the config and the plugins when a file changes.',
  details: 'In a checkout of Snapline, its own code reloads too.',
  options: serveOptions,
  run(invocation) {
    const { env, cwd } = withListenOptions(invocation);
    return launch(
      { env: { ...env, NODE_ENV: 'development' }, cwd },
      { development: isCheckout, watch: true, seed: seedMode(invocation) },
    );
  },
};
