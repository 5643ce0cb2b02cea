import { relation, schemaEditor } from '../support/schema';

export const text = (name, more = {}) => ({ name, type: 'string', sortable: true, ...more });
export const rollup = (name, type, options) => ({ name, type, rollup: options });
export const asJson = (value) => encodeURIComponent(JSON.stringify(value));

const customers = [
  { name: 'Ann Lee', attrs: { color: 'red', size: { width: 10 }, zip: '12345', tags: ['a', 5] } },
  { name: 'Bo', attrs: { color: 'Blue', size: { width: 2 }, zip: 12345, vip: true } },
  { name: 'Cy Annan', attrs: { color: 7, size: { width: '9' }, tags: 'a cat' } },
  { name: 'Di', attrs: [1] },
];

const invoices = [
  { customer_id: 2, total: '0.10', at: '2025-01-31T23:30:00Z', note: 'for ann', paid: true },
  { customer_id: 2, total: '0.20', at: '2025-01-31T00:00:00Z', paid: false },
  { customer_id: 1, total: '5.00', at: '2025-02-01T00:00:00Z', paid: true },
  { customer_id: 2, total: '1.00', at: '2024-12-30T12:00:00Z', paid: true },
  { total: '9', note: 'annual fee for the use of the hall' },
];

/** Customers and their invoices, under names that start with `prefix`, each on its own adapter. */
export async function openShop(admin, prefix, adapters = []) {
  const { define, change } = schemaEditor(admin);
  const names = { customers: `${prefix}_customers`, invoices: `${prefix}_invoices` };
  await define(
    names.customers,
    [text('name', { searchable: true }), { name: 'attrs', type: 'json' }],
    customers,
    { adapter: adapters[0] },
  );
  await define(
    names.invoices,
    [
      {
        ...relation('customer_id', names.customers, 'many-to-one', { inverse: 'invoices' }),
        searchable: true,
      },
      { name: 'total', type: 'decimal' },
      { name: 'at', type: 'datetime', sortable: true },
      { name: 'paid', type: 'boolean' },
      text('note', { searchable: true, sortable: false }),
    ],
    invoices,
    { adapter: adapters[1] },
  );
  const total = { relation: 'invoices', field: 'total' };
  await change(names.customers, ({ fields }) =>
    fields.push(
      rollup('spent', 'decimal', { ...total, function: 'sum', where: { paid: true } }),
      rollup('mean', 'decimal', { ...total, function: 'avg' }),
      rollup('latest', 'datetime', { relation: 'invoices', function: 'max', field: 'at' }),
    ),
  );
  return names;
}
