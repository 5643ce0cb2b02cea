import type { ReactNode } from 'react';
import { Segments } from '../../ui/inputs';
import type { DraftContext } from './abilities';
import type { FieldDraft } from './draft';
import type { FieldProps } from './field-settings';
import { formulaDraft } from './formula-draft';
import { FormulaForm } from './formula-form';
import { newRollup } from './rollup-draft';
import { RollupForm } from './rollup-form';

const origins = [
  { value: 'entered', label: 'Entered' },
  { value: 'formula', label: 'Formula' },
  { value: 'rollup', label: 'Rollup' },
] as const;

export type Origin = (typeof origins)[number]['value'];

/** What makes a field get its values in this way. */
export function withOrigin(origin: Origin, context: DraftContext): Partial<FieldDraft> {
  return {
    formula: origin === 'formula' ? formulaDraft('', []) : undefined,
    rollup: undefined,
    ...(origin === 'rollup' && newRollup(context)),
  };
}

export function ComputedForm(props: FieldProps): ReactNode {
  const { formula, rollup } = props.part;
  return (
    <>
      <div className="flex flex-wrap items-center gap-x-3 gap-y-1.5">
        <span className="font-medium">Value</span>
        <Segments
          aria-label="Where the value comes from"
          value={rollup ? 'rollup' : formula ? 'formula' : 'entered'}
          choices={origins}
          onChange={(origin) => props.onChange(withOrigin(origin, props.context))}
        />
      </div>
      {formula && <FormulaForm {...props} formula={formula} />}
      {rollup && <RollupForm {...props} rollup={rollup} />}
    </>
  );
}
