import { describe, expect, test, vi } from 'vitest';
import { useServer } from '../support';
import { logIn, newAddress, outcome, signUp, tally, times, tryToken } from '../support/accounts';
import { useMailbox } from '../support/smtp';

const mailbox = useMailbox();
const server = useServer(() => ({
  env: {
    SNAPLINE__EMAIL__SMTP_URL: mailbox.url,
    SNAPLINE__PUBLIC_URL: 'https://api.shop.example',
    SNAPLINE__AUTH__EMAIL__APP_NAME: 'Tom & <Jo>',
    SNAPLINE__AUTH__EMAIL__FROM: 'Shop <hello@shop.example>',
  },
}));
const post = (path: string, body: unknown) => server.request('POST', path, { body });
const reset = (token: string, newPassword = 'a new password') =>
  post('/auth/password/reset', { token, newPassword });
const queueIsEmpty = () =>
  vi.waitFor(
    async () => expect(await server.sql('select from snapline_jobs.job')).toEqual([]),
    30_000,
  );

async function resetToken(email: string): Promise<string> {
  expect((await post('/auth/password/forgot', { email })).body).toEqual({ ok: true });
  return (await mailbox.take(email, /Reset/)).token;
}

describe('verification', () => {
  test('registering sends a link that works once', async () => {
    const { email, client } = await signUp(server);
    const { link, token, source } = await mailbox.take(email, /Verify/);
    expect(link).toBe(`https://api.shop.example/account/verify?token=${token}`);
    expect(source).toContain('From: Shop <hello@shop.example>');
    expect(source).toContain('your address for Tom &#38; &#60;Jo&#62;.</p>');
    expect(source).toContain('The link works once, within 24 hours.');
    expect((await client.get('/auth/me')).body.user.emailVerified).toBe(false);

    expect(outcome(await reset(token))).toBe('403 TOKEN_INVALID');
    expect((await post('/auth/verify', { token })).body).toEqual({ ok: true });
    expect((await client.get('/auth/me')).body.user.emailVerified).toBe(true);
    expect(outcome(await post('/auth/verify', { token }))).toBe('403 TOKEN_INVALID');
  });

  test('a GET leads to the page and leaves the token unused', async () => {
    const { token } = await mailbox.take((await signUp(server)).email, /Verify/);
    const verify = await server.request('GET', `/auth/verify?token=${token}`);
    const other = await server.request('GET', '/auth/password/reset?token=a%0d%0ab');
    expect([verify.status, verify.headers.location]).toEqual([
      302,
      `/account/verify?token=${token}`,
    ]);
    expect(other.headers.location).toBe('/account/reset?token=a%0D%0Ab');
    expect(outcome(await post('/auth/verify', { token }))).toBe('200');
  });

  test('a link does not verify an address that it was not sent to', async () => {
    const { id, email } = await signUp(server);
    const { token } = await mailbox.take(email, /Verify/);
    const changed = newAddress();
    await server.admin.patch(`/api/users/${id}`, { email: changed });
    expect(outcome(await post('/auth/verify', { token }))).toBe('403 TOKEN_INVALID');
    await post('/auth/verify/resend', { email: changed });
    const resent = await mailbox.take(changed, /Verify/);
    expect(outcome(await post('/auth/verify', { token: resent.token }))).toBe('200');
  });
});

describe('resetting a password', () => {
  test('ends sessions, and the link and its siblings work once', async () => {
    const user = await signUp(server);
    const [first, second] = [await resetToken(user.email), await resetToken(user.email)];
    expect(JSON.stringify(await server.sql('select * from snapline.email_tokens'))).not.toContain(
      first,
    );
    expect(outcome(await reset(first, 'short'))).toBe('400 VALIDATION_FAILED');
    expect(await tryToken(server, user.accessToken)).toBe('200');

    expect(tally(await times(4, () => reset(first)))).toEqual({ 200: 1, '403 TOKEN_INVALID': 3 });
    expect(outcome(await reset(second))).toBe('403 TOKEN_INVALID');
    expect(await tryToken(server, user.accessToken)).toBe('403 TOKEN_INVALID');
    expect(outcome(await logIn(server, user))).toBe('401 INVALID_CREDENTIALS');
    expect(
      (await logIn(server, { ...user, password: 'a new password' })).body.user.emailVerified,
    ).toBe(true);
  });

  test('an old link has expired', async () => {
    const { id, email } = await signUp(server);
    const token = await resetToken(email);
    await server.sql(
      "update snapline.email_tokens set expires_at = now() - interval '1s' where user_id = $1",
      [id],
    );
    expect(outcome(await reset(token))).toBe('403 TOKEN_EXPIRED');
  });

  test('disables the keys of whoever held the address without proving it, and no others', async () => {
    const outcomes = [];
    for (const emailVerified of [false, true]) {
      const user = await signUp(server, { emailVerified });
      const { key } = (await user.client.post('/api/_keys')).body.data;
      await reset(await resetToken(user.email));
      outcomes.push(await tryToken(server, key));
    }
    expect(outcomes).toEqual(['403 TOKEN_INVALID', '200']);
  });

  test('answers alike for any address, and mails only those that are due', async () => {
    const [unknown, disabled] = [newAddress(), await signUp(server, { disabled: true })];
    await queueIsEmpty();
    mailbox.received.length = 0;
    for (const email of [unknown, disabled.email]) {
      for (const path of ['/auth/password/forgot', '/auth/verify/resend']) {
        expect((await post(path, { email })).text).toBe('{"ok":true}');
      }
    }
    await queueIsEmpty();
    expect(mailbox.received).toEqual([]);
  });

  test("a link never takes the request's host", async () => {
    const { email } = await signUp(server);
    const headers = { host: 'other.example', 'x-forwarded-host': 'other.example' };
    await server.request('POST', '/auth/password/forgot', { body: { email }, headers });
    const { link, token } = await mailbox.take(email, /Reset/);
    expect(link).toBe(`https://api.shop.example/account/reset?token=${token}`);
  });

  test('an email that the server refuses is sent again', async () => {
    const { email } = await signUp(server);
    await queueIsEmpty();
    mailbox.refusals = 1;
    expect(outcome(await reset(await resetToken(email)))).toBe('200');
    expect(mailbox.refusals).toBe(0);
    expect(server.output()).not.toContain('p%40ss');
  });
});

describe('an admin', () => {
  test('invites a user, by email or by passing the link on', async () => {
    const email = newAddress();
    const { id } = (await server.admin.post('/api/users', { email })).body.data;
    expect(outcome(await logIn(server, { email, password: '' }))).toBe('401 INVALID_CREDENTIALS');
    const { data } = (await server.admin.post(`/api/users/${id}/_invite`)).body;
    expect(data).toEqual({
      url: expect.stringContaining('/account/reset?token='),
      expiresAt: expect.any(String),
      emailed: true,
    });
    const { source, token } = await mailbox.take(email, /invited/);
    expect(source).toContain('within 7 days');

    expect(outcome(await reset(new URL(data.url).searchParams.get('token') ?? ''))).toBe('200');
    expect(outcome(await reset(token))).toBe('403 TOKEN_INVALID');
    expect(outcome(await logIn(server, { email, password: 'a new password' }))).toBe('200');
  });

  test('alone can send a reset, and not to themselves with a key', async () => {
    const user = await signUp(server);
    const { key, userId } = (await server.admin.post('/api/_keys')).body.data;
    expect(outcome(await user.client.post(`/api/users/${user.id}/_reset`))).toBe('403 FORBIDDEN');
    for (const id of [userId, userId.toUpperCase()]) {
      expect(outcome(await server.as(key).post(`/api/users/${id}/_reset`))).toBe('403 FORBIDDEN');
    }
    expect(outcome(await server.admin.post('/api/users/nobody/_reset'))).toBe(
      '404 RECORD_NOT_FOUND',
    );
    expect(outcome(await server.admin.post(`/api/users/${user.id}/_reset`))).toBe('200');
    expect(outcome(await reset((await mailbox.take(user.email, /Reset/)).token))).toBe('200');
  });
});
