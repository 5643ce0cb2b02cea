import { setting } from '../setting';
import { duration } from '../values';

export const migration = {
  lockTimeout: setting({
    schema: duration,
    default: '5s',
    description: 'How long a schema change waits for a table that other work holds.',
  }),
  retention: setting({
    schema: duration,
    default: '30d',
    description:
      'How long removed fields and resources, and the values from before a conversion, can be restored.',
  }),
};
