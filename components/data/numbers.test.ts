import { expect, test } from 'vitest';
import { editableNumber, formatNumber, readNumber } from './numbers';

const euros = { style: 'currency', currency: 'EUR' } as const;
const percent = { style: 'percent' } as const;

test.each([
  [12500.5, euros, 'en-US', '€12,500.50'],
  [12500.5, euros, 'de', '12.500,50\u00a0€'],
  [0.075, percent, 'en-US', '7.5%'],
  ['123456789123456.12345', { style: 'number' }, 'en-US', '123,456,789,123,456.12345'],
  [2.345, { style: 'number', decimals: 1 }, 'en-US', '2.3'],
  [2026.5, undefined, 'de', '2026,5'],
] as const)('%s as %j in %s is shown as %s', (value, format, locale, text) => {
  expect(formatNumber(value, format, locale)).toBe(text);
});

test.each([
  ['12,500.50', 'en-US', '12500.50'],
  ['12,500.50', 'de', '12500.50'],
  ['12.500,50', 'en-US', '12500.50'],
  ['12 500,50 €', 'fr', '12500.50'],
  ['-$1,23,456', 'en-IN', '-123456'],
  ['1,500', 'en-US', '1500'],
  ['1,500', 'de', '1.500'],
  ['0,500', 'en-US', '0.500'],
  ['1,5', 'en-US', '1.5'],
  ['7.5%', 'en-US', '0.075'],
  ['1,2,3', 'en-US', '1,2,3'],
  ['12 apples', 'en-US', '12 apples'],
  ['$', 'en-US', '$'],
])('%s typed in %s is %s', (typed, locale, number) => {
  expect(readNumber(typed, undefined, locale)).toBe(number);
});

test('an input that is left alone gives its number back', () => {
  for (const locale of ['en-US', 'de', 'fr', 'de-CH', 'ar-EG', 'hi']) {
    for (const format of [undefined, euros, percent]) {
      for (const value of [0, 1.234, -1234.567, 0.07, 1e21, 1.5e-7, 100]) {
        const text = editableNumber(value, format, locale);
        expect(Number(readNumber(text, format, locale)), `${text} in ${locale}`).toBe(value);
      }
    }
  }
});
