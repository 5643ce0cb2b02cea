import { DecimalsArrowRight } from 'lucide-react';
import type { FieldControls } from './base/controls';
import { number, numberIn } from './number';

export const decimal: FieldControls = {
  ...number,
  label: 'Decimal',
  hint: 'An exact amount, such as money',
  icon: DecimalsArrowRight,
  fromDraft: numberIn,
};
