import { expect, test } from 'vitest';
import { buildSchema } from './build';
import { checkDefinitions } from './check';
import { followNames } from './diff/follow';
import { hiddenFields } from './form-layout';
import { identify } from './identify';
import { parseDefinition } from './parse';

const fields = [
  { name: 'kind', type: 'enum', enumValues: ['post', 'event'] },
  { name: 'price', type: 'decimal' },
  { name: 'place', type: 'string' },
  { name: 'tags', type: 'array', items: { type: 'string' } },
];
const define = (layout) => identify(parseDefinition({ name: 'pages', fields, layout }));
const condition = (more) => ({
  field: 'place',
  when: 'kind',
  operator: 'in',
  values: ['event'],
  ...more,
});

test.each([
  [{ sections: [{ rows: [['nope']] }] }, 'names "nope"'],
  [{ sections: [{ rows: [['id']] }] }, 'names "id"'],
  [{ sections: [{ rows: [['kind']] }, { rows: [['kind']] }] }, 'places "kind" twice'],
  [{ conditions: [condition({ values: ['party'] })] }, 'has "party"'],
  [{ conditions: [condition({ values: [] })] }, 'needs at least one value'],
  [{ conditions: [condition({ operator: 'is_null' })] }, 'takes no values'],
  [{ conditions: [condition({ when: 'tags' })] }, 'whether "tags" is empty'],
  [{ conditions: [condition({}), condition({ field: 'kind', when: 'place' })] }, 'itself'],
])('the layout %j is refused', (layout, message) => {
  const definition = define(layout);
  expect(() => checkDefinitions([definition], definition.uid)).toThrow(message);
});

test('a field shows while all of its conditions hold', () => {
  const conditions = [
    condition({}),
    condition({ when: 'price', operator: 'nin', values: [0] }),
    { field: 'price', when: 'tags', operator: 'is_not_null' },
  ];
  const [pages] = buildSchema([define({ conditions })]).resources;
  const hidden = (row) => [...hiddenFields(pages, row)];
  expect(hidden({})).toEqual(['place', 'price']);
  expect(hidden({ kind: 'event', tags: [] })).toEqual(['price']);
  expect(hidden({ kind: 'event', price: '0.00', tags: ['a'] })).toEqual(['place']);
});

test('a layout follows swapped names, and loses what a removed field leaves empty', () => {
  const old = define({
    sections: [{ rows: [['price', 'place']] }, { tab: 'More', rows: [['kind']] }],
    conditions: [condition({}), { field: 'price', when: 'tags', operator: 'is_null' }],
  });
  const [, price, place, tags] = old.fields;
  const now = { ...old, fields: [{ ...price, name: 'place' }, { ...place, name: 'price' }, tags] };
  expect(followNames(now, { before: [old], after: [now] }).layout).toEqual({
    sections: [{ rows: [['place', 'price']] }],
    conditions: [{ field: 'place', when: 'tags', operator: 'is_null' }],
  });
});
