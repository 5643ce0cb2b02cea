import { SquareStack } from 'lucide-react';
import type { FieldControls } from './base/controls';
import { structureControls } from './structure';
import type { LookUp } from './structure/draft';

export function blocksControls(lookUp: LookUp): FieldControls {
  return {
    ...structureControls(lookUp),
    label: 'Blocks',
    hint: 'Sections of several kinds, in order',
    icon: SquareStack,
  };
}
