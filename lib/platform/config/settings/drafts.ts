import { setting } from '../setting';
import { duration } from '../values';

export const drafts = {
  previewTtl: setting({
    schema: duration.refine((value) => value <= 86_400_000, 'must be 1d or less'),
    default: '15m',
    description: 'How long a preview token can read its draft.',
  }),
};
