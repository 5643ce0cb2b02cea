import { Box } from 'lucide-react';
import type { FieldControls } from './base/controls';
import { structureControls } from './structure';
import type { LookUp } from './structure/draft';

export function objectControls(lookUp: LookUp): FieldControls {
  return { ...structureControls(lookUp), label: 'Object', hint: 'A group of fields', icon: Box };
}
