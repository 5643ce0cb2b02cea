import { ShoppingBag } from 'lucide-react';
import {
  choice,
  dateIn,
  email,
  field,
  link,
  sampled,
  type Template,
  type TemplateResource,
} from './template';

const categories = ['Paper', 'Pens', 'Desk'];

const products: [name: string, sku: string, category: number, price: string, stock: number][] = [
  ['Dotted notebook, A5', 'PA-101', 1, '14.50', 120],
  ['Pocket notebooks, set of three', 'PA-102', 1, '9.90', 64],
  ['Cotton letter paper', 'PA-103', 1, '18.00', 0],
  ['Weekly desk pad', 'PA-104', 1, '11.25', 37],
  ['Brass fountain pen', 'PE-201', 2, '68.00', 12],
  ['Ink, midnight blue', 'PE-202', 2, '12.75', 85],
  ['Cedar pencils, dozen', 'PE-203', 2, '8.40', 210],
  ['Oak pen tray', 'DE-301', 3, '32.00', 18],
  ['Steel ruler, 30 cm', 'DE-302', 3, '6.80', 96],
  ['Felt desk mat', 'DE-303', 3, '44.00', 7],
];

const customers = [
  { name: 'Elena Rossi', email: 'elena@example.com', city: 'Turin' },
  { name: 'Tom Achterberg', email: 'tom@example.com', city: 'Utrecht' },
  { name: 'Yuki Mori', email: 'yuki@example.com', city: 'Sapporo' },
  { name: 'Sam Whitlock', email: 'sam@example.com', city: 'Leeds' },
  { name: 'Inês Duarte', email: 'ines@example.com', city: 'Porto' },
];

const orders: [customer: number, status: string, daysAgo: number, products: number[]][] = [
  [1, 'shipped', 26, [5, 6]],
  [2, 'shipped', 19, [1]],
  [3, 'cancelled', 14, [3]],
  [4, 'shipped', 9, [7, 9, 2]],
  [1, 'paid', 4, [8]],
  [5, 'paid', 2, [10, 4]],
  [3, 'open', 0, [1, 6]],
];

function resources(): TemplateResource[] {
  const name = field('name', 'Name', 'string', { required: true });
  const price = field('price', 'Price', 'decimal', {
    required: true,
    validations: [{ rule: 'minValue', value: 0 }],
  });
  const count = (fieldName: string, label: string, least: number): typeof price =>
    field(fieldName, label, 'number', {
      required: true,
      defaultValue: least,
      validations: [{ rule: 'integer' }, { rule: 'minValue', value: least }],
    });
  const productFields = [
    name,
    field('sku', 'SKU', 'string', { required: true, unique: true }),
    link('category_id', 'Category', 'categories'),
    price,
    count('stock', 'Stock', 0),
    field('on_sale', 'On sale', 'boolean', { required: true, defaultValue: true }),
  ];
  const orderFields = [
    field('number', 'Number', 'string', { required: true, unique: true }),
    { ...link('customer_id', 'Customer', 'customers'), required: true },
    choice('status', 'Status', ['open', 'paid', 'shipped', 'cancelled']),
    field('placed_on', 'Placed', 'date'),
  ];
  const itemFields = [
    { ...link('order_id', 'Order', 'orders', { onDelete: 'cascade' }), required: true },
    { ...link('product_id', 'Product', 'products'), required: true },
    count('quantity', 'Quantity', 1),
    price,
  ];
  return [
    sampled(
      { name: 'categories', displayName: 'Categories', fields: [{ ...name, unique: true }] },
      categories.map((category) => ({ name: category })),
    ),
    sampled(
      { name: 'products', displayName: 'Products', softDelete: true, fields: productFields },
      products.map(([title, sku, category, cost, stock]) => ({
        name: title,
        sku,
        category_id: category,
        price: cost,
        stock,
        on_sale: stock > 0,
      })),
    ),
    sampled(
      {
        name: 'customers',
        displayName: 'Customers',
        fields: [name, email, field('city', 'City', 'string')],
      },
      customers,
    ),
    sampled(
      { name: 'orders', displayName: 'Orders', fields: orderFields },
      orders.map(([customer, status, daysAgo], position) => ({
        number: `A-${1001 + position}`,
        customer_id: customer,
        status,
        placed_on: dateIn(-daysAgo),
      })),
    ),
    sampled(
      { name: 'order_items', displayName: 'Order items', fields: itemFields },
      orders.flatMap(([, , , bought], order) =>
        bought.map((product, position) => ({
          order_id: order + 1,
          product_id: product,
          quantity: position + 1,
          price: products[product - 1]?.[3] ?? null,
        })),
      ),
    ),
  ];
}

const ofOrders = { resource: 'orders', dateField: 'placed_on' };
const ofItems = {
  resource: 'order_items',
  dateField: 'order.placed_on',
  measure: { function: 'sum', path: 'quantity' },
} as const;

export const shop: Template = {
  title: 'Shop',
  text: 'Products with exact prices, customers and their orders.',
  icon: ShoppingBag,
  opens: 'products',
  resources,
  views: [
    { name: 'Order board', resource: 'orders', kind: 'board', groupBy: 'status' },
    { name: 'Order calendar', resource: 'orders', kind: 'calendar', dateField: 'placed_on' },
  ],
  dashboard: {
    name: 'Shop overview',
    widgets: [
      { title: 'Orders', type: 'figure', ...ofOrders },
      { title: 'Items ordered', type: 'figure', ...ofItems },
      {
        title: 'Waiting to be shipped',
        type: 'figure',
        resource: 'orders',
        filter: { match: 'all', conditions: [{ path: 'status', operator: 'eq', value: 'paid' }] },
      },
      {
        title: 'Average price',
        type: 'figure',
        resource: 'products',
        measure: { function: 'avg', path: 'price' },
      },
      { title: 'Orders by week', type: 'line', ...ofOrders, groupBy: 'placed_on.week' },
      { title: 'Orders by status', type: 'pie', ...ofOrders, groupBy: 'status' },
      { title: 'Items by category', type: 'bar', ...ofItems, groupBy: 'product.category_id' },
      {
        title: 'Lowest stock',
        type: 'list',
        resource: 'products',
        sort: ['stock'],
        fields: ['stock', 'price'],
      },
    ],
  },
};
