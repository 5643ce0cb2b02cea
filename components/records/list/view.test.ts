import fc from 'fast-check';
import { expect, test } from 'vitest';
import { defaultView, readView, writeView } from './view';

const read = (search) => readView(new URLSearchParams(search));

test('any view comes back from its URL as it was', () => {
  const scalar = fc.oneof(fc.string({ unit: 'grapheme' }), fc.integer(), fc.boolean());
  const condition = fc.record(
    {
      path: fc.constantFrom('page', 'constructor', 'Album.Artist.Name'),
      operator: fc.constantFrom('eq', 'in', 'icontains'),
      value: fc.oneof(scalar, fc.array(scalar), fc.constantFrom('12', 'true', 'a:b', '%3A')),
    },
    { noNullPrototype: true },
  );
  const groupOf = (term) =>
    fc.record({
      match: fc.constantFrom('all', 'any'),
      conditions: fc.array(term, { minLength: 1, maxLength: 3 }),
    });
  const term = fc.oneof(condition, groupOf(fc.oneof(condition, groupOf(condition))));
  const view = fc.record({
    from: fc.option(
      fc.record({ side: fc.constantFrom('after', 'before'), id: fc.string({ minLength: 1 }) }),
    ),
    copy: fc.option(fc.string({ minLength: 1 })),
    trash: fc.boolean(),
    conditions: fc.array(term, { minLength: 2 }),
    match: fc.constantFrom('all', 'any'),
    search: fc.string(),
    sort: fc.constantFrom('', 'sort', '-page'),
    page: fc.integer({ min: 1 }),
    pageSize: fc.constantFrom(25, 50, 200),
    record: fc.option(fc.string({ minLength: 1 })),
    creating: fc.boolean(),
  });
  const roundTrip = fc.property(view, (chosen) => {
    const given = { ...defaultView, ...chosen };
    expect(read(writeView(given))).toEqual(given);
  });
  fc.assert(roundTrip, { seed: 1 });
});

test('a long number typed into the URL keeps its digits', () => {
  expect(read('filter=price:gt:123456789123456.12345').conditions).toEqual([
    { path: 'price', operator: 'gt', value: '123456789123456.12345' },
  ]);
});

test('parameters that mean nothing give the default view', () => {
  expect(read('page=-1&size=7&filter=name&filter=name:resembles:1&record=')).toEqual(defaultView);
  expect(writeView(defaultView)).toBe('');
});
