import type { ConfigSource } from '../../config';
import { launch } from '../launch';
import type { Command, Invocation } from './command';

export const serveOptions: Command['options'] = {
  port: { value: 'number', description: 'Overrides the PORT setting.' },
  host: { value: 'address', description: 'Overrides the HOST setting.' },
};

export function withListenOptions({ source, options }: Invocation): ConfigSource {
  const env = { ...source.env };
  if (typeof options.port === 'string') env.SNAPLINE__PORT = options.port;
  if (typeof options.host === 'string') env.SNAPLINE__HOST = options.host;
  return { ...source, env };
}

export const start: Command = {
  name: 'start',
  summary: 'Serve the API and the console. This is the default command.',
  details: 'Builds what is out of date, starts the embedded database and migrates it first.',
  options: {
    ...serveOptions,
    watch: { description: 'Reload the models, the config and the plugins when a file changes.' },
  },
  run: (invocation) =>
    launch(withListenOptions(invocation), { watch: invocation.options.watch === true }),
};
