import { expect, test } from 'vitest';
import { useServer } from '../support';
import { logIn, newAddress, outcome, signUp, tally, times } from '../support/accounts';

const env = {
  SNAPLINE__AUTH__THROTTLE__LOGIN: '3/1h',
  SNAPLINE__AUTH__THROTTLE__LOGIN_PER_ACCOUNT: '5/1h',
  SNAPLINE__AUTH__THROTTLE__LOGIN_PER_CLIENT: '12/1h',
  SNAPLINE__AUTH__THROTTLE__REGISTER: '6/1h',
  SNAPLINE__AUTH__THROTTLE__EMAIL_PER_ACCOUNT: '2/1h',
};
const direct = useServer({ env });
const proxied = useServer(() => ({
  databaseUrl: direct.databaseUrl,
  env: { ...env, SNAPLINE__TRUSTED_PROXIES: '1' },
}));
const either = (position: number) => (position % 2 ? proxied : direct);
const from = (address: string) => ({ 'x-forwarded-for': address });
const startAfresh = () => direct.sql('update snapline.throttles set resets_at = now()');

test('wrong passwords are counted across instances and routes, known address or not', async () => {
  const user = await signUp(direct);
  for (const email of [user.email, newAddress()]) {
    const body = { email, password: 'wrong' };
    const answers = await times(6, (position) =>
      either(position).request('POST', position < 3 ? '/token' : '/auth/login', { body }),
    );
    expect(tally(answers)).toEqual({ '401 INVALID_CREDENTIALS': 3, '429 RATE_LIMITED': 3 });
  }
  const refused = await logIn(direct, user);
  expect(refused.headers['retry-after']).toMatch(/^3[56]\d\d$/);
  expect(refused.body.error.message).toBe(
    'Too many attempts. Try again in 60 minutes (setting auth.throttle.login).',
  );
  await startAfresh();
  expect(outcome(await logIn(direct, user))).toBe('200');
});

test('right passwords are not counted, and wipe out earlier slips', async () => {
  await startAfresh();
  const user = await signUp(direct);
  expect(tally(await times(14, () => logIn(direct, user)))).toEqual({ 200: 14 });
  for (let round = 0; round < 2; round++) {
    await times(2, () => logIn(direct, { ...user, password: 'wrong' }));
    expect(outcome(await logIn(direct, user))).toBe('200');
  }
});

test('X-Forwarded-For counts only behind a trusted proxy, and only its last entry', async () => {
  await startAfresh();
  const user = await signUp(direct);
  const wrong = { ...user, password: 'wrong' };
  await times(3, (position) => logIn(proxied, wrong, from(`192.0.2.${position}, 198.51.100.1`)));
  expect(outcome(await logIn(proxied, user, from('198.51.100.1')))).toBe('429 RATE_LIMITED');
  expect(outcome(await logIn(proxied, user, from('198.51.100.2')))).toBe('200');

  const unknown = { email: newAddress(), password: 'wrong' };
  const answers = await times(4, (position) => logIn(direct, unknown, from(`192.0.2.${position}`)));
  expect(tally(answers)).toEqual({ '401 INVALID_CREDENTIALS': 3, '429 RATE_LIMITED': 1 });
});

test('many clients on one account, and one client on many accounts, are both stopped', async () => {
  await startAfresh();
  const user = await signUp(direct);
  const onOne = await times(6, (position) =>
    logIn(proxied, { ...user, password: 'wrong' }, from(`192.0.2.${position}`)),
  );
  const onMany = await times(13, () =>
    logIn(proxied, { email: newAddress(), password: 'wrong' }, from('198.51.100.9')),
  );
  expect(tally(onOne)).toEqual({ '401 INVALID_CREDENTIALS': 5, '429 RATE_LIMITED': 1 });
  expect(tally(onMany)).toEqual({ '401 INVALID_CREDENTIALS': 12, '429 RATE_LIMITED': 1 });

  await direct.admin.patch(`/api/users/${user.id}`, { password: user.password });
  expect(outcome(await logIn(direct, user))).toBe('200');
});

test('reset emails are throttled alike for known and unknown addresses', async () => {
  await startAfresh();
  for (const email of [(await signUp(direct)).email, newAddress()]) {
    const answers = await times(3, (position) =>
      either(position).request('POST', '/auth/password/forgot', { body: { email } }),
    );
    expect(tally(answers)).toEqual({ 200: 2, '429 RATE_LIMITED': 1 });
  }
});

test('registrations are throttled across instances', async () => {
  await startAfresh();
  const answers = await times(8, (position) =>
    either(position).request('POST', '/auth/register', {
      body: { email: newAddress(), password: '12345678' },
    }),
  );
  expect(tally(answers)).toEqual({ 201: 6, '429 RATE_LIMITED': 2 });
});
