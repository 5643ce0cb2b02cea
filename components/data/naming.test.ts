import { expect, test } from 'vitest';
import { labelFromName, namedAsTyped } from './naming';

test.each([
  ['close_date', 'Close date'],
  ['BillingPostalCode', 'Billing postal code'],
  ['imageURL', 'Image URL'],
  ['HTMLBody', 'HTML body'],
])('%s is labelled %s', (name, label) => {
  expect(labelFromName(name)).toBe(label);
});

test.each([
  ['Company name', 'company_name_2', 'Company name'],
  ['Größe (m²)', 'grosse_m2', 'Größe (m²)'],
  ['2nd phone', 'field_2nd_phone', '2nd phone'],
  ['名前', 'field', '名前'],
  [' closeDate ', 'closeDate', ''],
])('typing %s gives the name %s', (typed, name, displayName) => {
  const named = namedAsTyped({ name: typed, displayName: '' }, 'field', ['Company_Name']);
  expect(named).toEqual({ name, displayName });
});
