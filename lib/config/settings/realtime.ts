import { setting } from '../setting';
import { duration } from '../values';

export const realtime = {
  retention: setting({
    schema: duration,
    default: '3d',
    description: 'For how long a stream can be resumed. An older event id gets a `reset`.',
  }),
};
