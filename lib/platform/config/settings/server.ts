import { setting } from '../setting';
import { integer, text } from '../values';

export const server = {
  port: setting({
    variable: 'PORT',
    schema: integer(0, 65_535),
    default: '3000',
    description: 'The port to listen on. 0 takes any free port.',
  }),
  host: setting({
    variable: 'HOST',
    schema: text.trim(),
    default: '127.0.0.1',
    description: 'The address to listen on. 0.0.0.0 accepts connections from other machines.',
  }),
  dataDir: setting({
    schema: text,
    default: '.snapline',
    description: 'The folder for the embedded database, the generated secret and uploads.',
  }),
  adapter: setting({
    schema: text.trim().transform((name) => name.replace(/^@json-express\/adapter-/, '')),
    description:
      'The adapter for models in code that do not name one: `postgres`, `memory`, `json` or ' +
      "one of the config file's. If unset, it is `postgres`.",
  }),
};
