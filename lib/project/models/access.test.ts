import { expect, test } from 'vitest';
import {
  evaluateAccess,
  needsOwnerCheck,
  ownsRecord,
  stripDeniedReadFields,
  stripDeniedWriteFields,
} from './access';
import { defineModel } from './define';
import { types } from './types';

const [ann, admin] = [
  { id: 'a', role: 'user' },
  { id: 'z', role: 'admin' },
];

test.each([
  ['public', undefined, 'all'],
  [undefined, ann, 'FORBIDDEN'],
  [undefined, admin, 'all'],
  [false, admin, 'FORBIDDEN'],
  ['user', undefined, 'UNAUTHENTICATED'],
  ['user', 'not JSON', 'UNAUTHENTICATED'],
  ['user', JSON.stringify(ann), 'all'],
  [['editor', 'owner'], ann, 'own'],
  ['owner', { id: 'b', role: 'owner' }, 'own'],
  ['owner', admin, 'all'],
])('the rule %j for %j gives %s', (rule, user, expected) => {
  const decision = evaluateAccess(rule, user);
  expect(decision.allowed ? (decision.ownerCheck ? 'own' : 'all') : decision.code).toBe(expected);
});

test('a rule that needs the database is refused, not guessed', () => {
  expect(() => evaluateAccess([() => true], ann)).toThrow('db.as(user)');
});

test('a record without an owner belongs to nobody', () => {
  expect([needsOwnerCheck('owner'), needsOwnerCheck('user')]).toEqual([true, false]);
  expect(ownsRecord({ by: 7 }, 'by', { sub: '7' })).toBe(true);
  expect(ownsRecord({ by: { id: 'a' } }, 'by', ann)).toBe(true);
  expect(ownsRecord({}, 'by', {})).toBe(false);
  expect(ownsRecord({ by: null }, 'by', { id: 'null' })).toBe(false);
});

test('fields are stripped by the rules of a model, or of an access object', () => {
  const notes = defineModel({
    fields: {
      author: types.relation({ target: 'users' }),
      diary: types.text({ access: { read: 'owner', write: 'owner' } }),
      pin: types.string({ access: { read: false, update: 'admin' } }),
    },
  });
  const record = { authorId: 'a', diary: 'd', pin: 'p' };
  const body = { diary: 'd', pin: 'p' };
  expect(stripDeniedReadFields(record, notes, ann)).toEqual({ authorId: 'a', diary: 'd' });
  expect(stripDeniedReadFields(record, notes, { id: 'b' })).toEqual({ authorId: 'a' });
  expect(stripDeniedReadFields(body, { fields: { pin: { read: 'admin' } } }, ann)).toEqual({
    diary: 'd',
  });
  expect(stripDeniedWriteFields(body, notes, ann, 'create')).toEqual(body);
  expect(stripDeniedWriteFields(body, notes, ann, 'update')).toEqual({});
  expect(stripDeniedWriteFields(body, notes, ann, 'update', record)).toEqual({ diary: 'd' });
});
