import type { ReactNode } from 'react';
import type { NumberFormat } from '@/lib/core/schema/presentation';
import { formatNumber } from '../../data/numbers';
import type { Choice } from '../../ui/inputs';
import type { ValueDraft } from './draft';
import { type PartProps, SelectRow } from './rows';

const styles: Choice<NumberFormat['style'] | ''>[] = [
  { value: '', label: 'As it is stored' },
  { value: 'number', label: 'With separators' },
  { value: 'currency', label: 'Currency' },
  { value: 'percent', label: 'Percent' },
];

const decimalChoices = [
  { value: '', label: 'Automatic' },
  ...Array.from({ length: 21 }, (_, count) => ({ value: String(count), label: String(count) })),
];

function currencyChoices(): Choice<string>[] {
  const names = new Intl.DisplayNames('en', { type: 'currency' });
  return Intl.supportedValuesOf('currency').map((value) => ({
    value,
    label: `${value} · ${names.of(value)}`,
  }));
}

export function FormatForm({ part: { format }, path, onChange }: PartProps<ValueDraft>): ReactNode {
  const example = format?.style === 'percent' ? 0.25 : 12500.5;
  const restyle = (style: NumberFormat['style'] | ''): void => {
    const currency = style === 'currency' ? 'USD' : undefined;
    onChange({ format: style ? { ...format, style, currency } : undefined });
  };
  return (
    <div className="grid gap-4 sm:grid-cols-3">
      <SelectRow
        label="Format"
        path={`${path}.format.style`}
        hint={`${example} is shown as ${formatNumber(example, format)}`}
        value={format?.style ?? ''}
        choices={styles}
        onChange={restyle}
      />
      {format?.currency !== undefined && (
        <SelectRow
          label="Currency"
          path={`${path}.format.currency`}
          value={format.currency}
          choices={currencyChoices()}
          onChange={(currency) => onChange({ format: { ...format, currency } })}
        />
      )}
      {format && (
        <SelectRow
          label="Decimal places"
          path={`${path}.format.decimals`}
          value={String(format.decimals ?? '')}
          choices={decimalChoices}
          onChange={(count) =>
            onChange({ format: { ...format, decimals: count ? Number(count) : undefined } })
          }
        />
      )}
    </div>
  );
}
