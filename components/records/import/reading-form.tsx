import type { ReactNode } from 'react';
import type { ReadingOptions } from '@/lib/client/import';
import { FormRow } from '../../ui/form-row';
import { Select } from '../../ui/inputs';
import { CommitOnBlurInput } from './commit-on-blur-input';

const options = [
  {
    option: 'encoding',
    label: 'Encoding',
    choices: {
      'utf-8': 'UTF-8',
      'utf-16le': 'UTF-16 LE',
      'utf-16be': 'UTF-16 BE',
      'windows-1252': 'Western (Windows-1252)',
      macintosh: 'Western (Mac Roman)',
      'windows-1250': 'Central European (Windows-1250)',
      'iso-8859-2': 'Central European (ISO 8859-2)',
      'windows-1251': 'Cyrillic (Windows-1251)',
      'windows-1253': 'Greek (Windows-1253)',
      'windows-1254': 'Turkish (Windows-1254)',
      'windows-1255': 'Hebrew (Windows-1255)',
      'windows-1256': 'Arabic (Windows-1256)',
      'windows-1257': 'Baltic (Windows-1257)',
      'windows-1258': 'Vietnamese (Windows-1258)',
      'windows-874': 'Thai (Windows-874)',
      'koi8-r': 'Cyrillic (KOI8-R)',
      'euc-jp': 'Japanese (EUC-JP)',
      gbk: 'Simplified Chinese (GBK)',
      shift_jis: 'Japanese (Shift JIS)',
      gb18030: 'Simplified Chinese (GB 18030)',
      big5: 'Traditional Chinese (Big5)',
      'euc-kr': 'Korean (EUC-KR)',
    },
  },
  {
    option: 'delimiter',
    label: 'Cells are separated by',
    choices: { ',': 'Commas', ';': 'Semicolons', tab: 'Tabs', '|': 'Vertical bars' },
  },
  { option: 'dateOrder', label: 'Dates', choices: { dmy: 'Day first', mdy: 'Month first' } },
  { option: 'decimal', label: 'Numbers', choices: { point: '1,234.5', comma: '1.234,5' } },
  {
    option: 'shortYears',
    label: 'Years of two digits',
    choices: { past: 'Never in the future', future: '1969 to 2068' },
  },
  { option: 'quoting', label: 'Quotes', choices: { standard: 'Enclose cells', none: 'Are text' } },
  {
    option: 'extraCells',
    label: 'Cells with no heading',
    choices: { keep: 'Keep as columns', drop: 'Leave the cells out', skip: 'Leave their rows out' },
  },
] as const;

interface ReadingFormProps {
  reading: ReadingOptions;
  onChange(change: ReadingOptions): void;
}

export function ReadingForm({ reading, onChange }: ReadingFormProps): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-3 p-3 sm:grid-cols-3">
      {options.map(({ option, label, choices }) => (
        <FormRow key={option} label={label}>
          {(links) => (
            <Select
              {...links}
              value={reading[option] ?? ''}
              choices={[
                { value: '', label: 'Automatic' },
                ...Object.entries(choices).map(([value, name]) => ({ value, label: name })),
              ]}
              onChange={(value) => onChange({ [option]: value || undefined })}
            />
          )}
        </FormRow>
      ))}
      <FormRow label="Heading row" note="0 for none">
        {(links) => (
          <CommitOnBlurInput
            {...links}
            type="number"
            min={0}
            placeholder="Automatic"
            value={String(reading.headerRow ?? '')}
            onCommit={(text) => onChange({ headerRow: text === '' ? undefined : Number(text) })}
          />
        )}
      </FormRow>
      <FormRow label="Number of heading rows">
        {(links) => (
          <CommitOnBlurInput
            {...links}
            type="number"
            min={1}
            max={5}
            placeholder="Automatic"
            value={String(reading.headerRows ?? '')}
            onCommit={(text) => onChange({ headerRows: text === '' ? undefined : Number(text) })}
          />
        )}
      </FormRow>
      <FormRow label="Words for no value">
        {(links) => (
          <CommitOnBlurInput
            {...links}
            placeholder="Such as NULL, n/a"
            value={String(reading.nulls ?? '')}
            onCommit={(text) => onChange({ nulls: text || undefined })}
          />
        )}
      </FormRow>
    </div>
  );
}
