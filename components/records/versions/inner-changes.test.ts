import { expect, test } from 'vitest';
import { buildSchema } from '@/lib/core/schema/build';
import { identify } from '@/lib/core/schema/identify';
import { innerChanges } from './inner-changes';

const fields = [{ name: 'text', type: 'string' }];
const [, blocks, list] = buildSchema([
  identify({
    name: 'pages',
    fields: [
      { name: 'blocks', type: 'blocks', blocks: [{ name: 'note', fields }] },
      { name: 'list', type: 'array', items: { type: 'object', fields } },
    ],
  }),
]).resources[0].fields;

const told = (field, before, after) =>
  innerChanges(field.structure, before, after).map(({ label, fate, members }) =>
    [label, fate, ...members.map((each) => `${each.before}>${each.after}`)].join(' '),
  );

test('blocks are followed by their keys, and only the one that moved is told', () => {
  const note = (_key, text = _key) => ({ _type: 'note', _key, text });
  const before = [...'abcde'].map((key) => note(key));
  const after = [note('e'), note('a'), note('b', 'B'), note('d'), note('f')];
  expect(told(blocks, before, after)).toEqual([
    'note 3 removed c>null',
    'note 1 moved',
    'note 3 changed b>B',
    'note 5 added null>f',
  ]);
});

test('an item put before others is the only change to a list', () => {
  const items = (texts) => [...texts].map((text) => ({ text }));
  expect(told(list, items('ab'), items('xab'))).toEqual(['Item 1 added null>x']);
  expect(told(list, items('ab'), items('ax'))).toEqual(['Item 2 changed b>x']);
});
