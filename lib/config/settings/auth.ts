import { setting } from '../setting';
import { text } from '../values';

export const auth = {
  secret: setting({
    schema: text.min(32, 'must have 32 characters or more'),
    secret: true,
    requiredWith: 'database.url',
    description:
      'Signs tokens and sessions: 32 characters or more, such as from `openssl rand -hex 32`. ' +
      'With the embedded server, one is generated and kept in the data folder.',
  }),
};
