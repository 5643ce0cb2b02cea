import { beforeAll, describe, expect, test } from 'vitest';
import { useServer } from '../support';
import { logIn, newAddress, outcome, signUp, tryToken } from '../support/accounts';

const server = useServer();
const { admin } = server;
const pathOf = ({ id }: { id: string }) => `/api/users/${id}`;
const myself = [{ field: 'id', operator: 'eq', claim: 'id' }];

async function succeed(call: ReturnType<typeof admin.get>) {
  const { status, text, body } = await call;
  expect(status, text).toBeLessThan(300);
  return body?.data;
}

async function addUserFields() {
  const team = { resource: 'teams', type: 'many-to-one', onDelete: 'cascade' };
  const users = await succeed(admin.get('/api/_resources/users'));
  users.fields.push(
    { name: 'nickname', type: 'string' },
    { name: 'tenant', type: 'string' },
    { name: 'team_id', type: 'relation', relations: team },
  );
  await succeed(admin.put('/api/_resources/users', users));
}

beforeAll(async () => {
  await succeed(admin.post('/api/_roles', { name: 'support' }));
  await succeed(
    admin.post('/api/_resources', { name: 'teams', fields: [{ name: 'name', type: 'string' }] }),
  );
  await addUserFields();
  await succeed(
    admin.put('/api/_resources/users/permissions', [
      { role: 'user', action: 'update', filters: myself },
      { role: 'public', action: 'create' },
      ...['read', 'update', 'delete'].map((action) => ({ role: 'support', action })),
    ]),
  );
  await succeed(
    admin.post('/api/_resources', { name: 'notes', fields: [{ name: 'tenant', type: 'string' }] }),
  );
  const sameTenant = [{ field: 'tenant', operator: 'eq', claim: 'tenant' }];
  await succeed(
    admin.put('/api/_resources/notes/permissions', [
      { role: 'user', action: 'read', filters: sameTenant },
    ]),
  );
  await succeed(admin.post('/api/notes', [{ tenant: 'a' }, { tenant: 'b' }]));
});

describe('an admin', () => {
  test('creates a user with a password that is in no record or event', async () => {
    const login = { email: newAddress(), password: 'chosen by the admin' };
    const user = await succeed(
      admin.post('/api/users', { ...login, email: ` ${login.email.toUpperCase()}` }),
    );
    expect(user).toMatchObject({ email: login.email, role: 'user', disabled: false });
    expect(user).not.toHaveProperty('password');
    expect(JSON.stringify(await server.sql('select * from snapline.events'))).not.toMatch(
      /chosen by|argon2/,
    );
    expect(outcome(await logIn(server, login))).toBe('200');
    expect(outcome(await admin.post('/api/users', login))).toBe('409 EMAIL_TAKEN');
  });

  test('sets a password, which ends the sessions of that user', async () => {
    const user = await signUp(server);
    expect(await tryToken(server, user.accessToken)).toBe('200');
    await succeed(admin.patch(pathOf(user), { password: 'set by the admin' }));
    expect(await tryToken(server, user.accessToken)).toBe('403 TOKEN_INVALID');
    expect(outcome(await logIn(server, { ...user, password: 'set by the admin' }))).toBe('200');
  });

  test.each([
    { role: 'public' },
    { role: 'missing' },
    { email: 'nobody' },
    { password: 'short' },
    { password: null },
  ])('cannot write %j', async (body) => {
    const { error } = (await admin.post('/api/users', { email: newAddress(), ...body })).body;
    expect([error.code, error.details[0].field]).toEqual([
      'VALIDATION_FAILED',
      Object.keys(body)[0],
    ]);
  });

  test("changes a role, and the user's live token follows", async () => {
    const user = await signUp(server);
    const outcomes = [outcome(await user.client.get('/api/_resources/teams/permissions'))];
    for (const role of ['admin', 'user']) {
      await succeed(admin.patch(pathOf(user), { role }));
      outcomes.push(outcome(await user.client.get('/api/_resources/teams/permissions')));
    }
    expect(outcomes).toEqual(['403 FORBIDDEN', '200', '403 FORBIDDEN']);
  });

  test('disables a user: sessions end for good, and keys stop until they are enabled', async () => {
    const user = await signUp(server);
    const { key } = await succeed(user.client.post('/api/_keys'));
    const tryBoth = async () => [
      await tryToken(server, user.accessToken),
      await tryToken(server, key),
    ];
    expect(await tryBoth()).toEqual(['200', '200']);
    await succeed(admin.patch(pathOf(user), { disabled: true }));
    expect(await tryBoth()).toEqual(['403 TOKEN_INVALID', '403 TOKEN_INVALID']);
    expect(outcome(await logIn(server, user))).toBe('403 FORBIDDEN');
    expect(outcome(await logIn(server, { ...user, password: 'wrong' }))).toBe(
      '401 INVALID_CREDENTIALS',
    );
    await succeed(admin.patch(pathOf(user), { disabled: false }));
    expect(await tryBoth()).toEqual(['403 TOKEN_INVALID', '200']);
    await succeed(admin.delete(pathOf(user)));
    expect(await tryBoth()).toEqual(['403 TOKEN_INVALID', '403 TOKEN_INVALID']);
  });

  test("cannot trade a key for a password, nor use a scoped key for an admin's powers", async () => {
    const whole = await succeed(admin.post('/api/_keys'));
    const scoped = await succeed(
      admin.post('/api/_keys', { permissions: { users: { create: '*', update: '*' } } }),
    );
    const [wholeKey, scopedKey] = [server.as(whole.key), server.as(scoped.key)];
    const own = pathOf({ id: whole.userId });
    const answers = [
      await wholeKey.patch(own, { password: 'from a key' }),
      await wholeKey.patch(own, { email: newAddress() }),
      await scopedKey.post('/api/users', { email: newAddress(), role: 'admin' }),
      await scopedKey.post('/api/users', { email: newAddress(), password: 'from a key' }),
    ];
    expect(answers.map(outcome)).toEqual(Array(4).fill('403 FORBIDDEN'));
    await succeed(wholeKey.post('/api/users', { email: newAddress(), password: 'from a key' }));
  });
});

describe('a user who may update every field of their record', () => {
  test.each([
    { role: 'admin' },
    { disabled: true },
    { emailVerified: true },
    { password: 'a new password' },
    { tenant: 'a' },
  ])('still cannot write %j', async (body) => {
    const user = await signUp(server);
    expect(outcome(await user.client.patch(pathOf(user), body))).toBe('403 FORBIDDEN');
    const operations = [{ method: 'PATCH', path: pathOf(user), body }];
    expect(outcome(await user.client.post('/api/_batch', { operations }))).toBe('403 FORBIDDEN');
  });

  test('can send their record back, and a PUT resets nothing about their standing', async () => {
    const user = await signUp(server, { emailVerified: true, tenant: 'a' });
    const record = await succeed(user.client.get(pathOf(user)));
    expect(
      await succeed(user.client.put(pathOf(user), { ...record, nickname: 'Al' })),
    ).toMatchObject({ nickname: 'Al', tenant: 'a' });
    expect(await succeed(user.client.put(pathOf(user), { email: user.email }))).toMatchObject({
      emailVerified: true,
      nickname: null,
    });
  });

  test('is no longer verified after changing their address', async () => {
    const user = await signUp(server, { emailVerified: true });
    expect(
      (await succeed(user.client.patch(pathOf(user), { email: newAddress() }))).emailVerified,
    ).toBe(false);
    await succeed(admin.patch(pathOf(user), { emailVerified: true }));
    expect((await succeed(admin.patch(pathOf(user), { email: newAddress() }))).emailVerified).toBe(
      false,
    );
  });

  test('sees at once what a claim that the admin changed gives them', async () => {
    const user = await signUp(server, { tenant: 'a' });
    const tenants = async () =>
      (await succeed(user.client.get('/api/notes'))).map((note: { tenant: string }) => note.tenant);
    expect(await tenants()).toEqual(['a']);
    await succeed(admin.patch(pathOf(user), { tenant: 'b' }));
    expect(await tenants()).toEqual(['b']);
  });
});

test('a stranger sets no claim, by registering or by creating a user', async () => {
  const post = (path: string, body: object) =>
    server.request('POST', path, { body: { email: newAddress(), ...body } });
  expect(outcome(await post('/auth/register', { password: '12345678', tenant: 'a' }))).toBe(
    '400 VALIDATION_FAILED',
  );
  expect(outcome(await post('/api/users', { tenant: 'a' }))).toBe('401 UNAUTHENTICATED');
  expect(outcome(await post('/api/users', { role: 'admin' }))).toBe('401 UNAUTHENTICATED');
  expect(outcome(await post('/api/users', { nickname: 'Al' }))).toBe('201');
});

test("a user who creates another by the public's permission sets no claim either", async () => {
  const { client } = await signUp(server);
  const post = (body: object) => client.post('/api/users', { email: newAddress(), ...body });
  expect(outcome(await post({ tenant: 'a' }))).toBe('403 FORBIDDEN');
  expect(outcome(await post({ nickname: 'Al' }))).toBe('201');
});

test("a role that manages users cannot take over another's account or delete an admin", async () => {
  const support = await signUp(server, { role: 'support' });
  const other = await signUp(server, { role: 'admin' });
  expect(outcome(await support.client.patch(pathOf(other), { email: newAddress() }))).toBe(
    '403 FORBIDDEN',
  );
  expect(outcome(await support.client.delete(pathOf(other)))).toBe('403 FORBIDDEN');
  await succeed(admin.patch(pathOf(other), { role: 'user' }));
  await succeed(support.client.patch(pathOf(other), { tenant: 'b' }));
  await succeed(support.client.delete(pathOf(other)));
});

describe('the last admin', () => {
  test('cannot be deleted, disabled or demoted, even by a cascade', async () => {
    const own = pathOf((await admin.get('/auth/me')).body.user);
    const team = await succeed(admin.post('/api/teams', { name: 'Core' }));
    await succeed(admin.patch(own, { team_id: team.id }));
    expect(outcome(await admin.delete(own))).toBe('409 RECORD_IN_USE');
    expect(outcome(await admin.patch(own, { disabled: true }))).toBe('409 RECORD_IN_USE');
    expect(outcome(await admin.delete(`/api/teams/${team.id}`))).toBe('409 RECORD_IN_USE');
    expect(outcome(await admin.patch(own, { role: 'user' }))).toBe('403 FORBIDDEN');
    expect(await succeed(admin.get(own))).toMatchObject({
      role: 'admin',
      disabled: false,
      team_id: team.id,
    });
  });

  test('stays when two admins demote each other at once', async () => {
    let survivor = { id: (await admin.get('/auth/me')).body.user.id, client: admin };
    for (let round = 0; round < 8; round++) {
      const rival = await signUp(server);
      await succeed(survivor.client.patch(pathOf(rival), { role: 'admin' }));
      await Promise.all([rival.client.get('/auth/me'), survivor.client.get('/auth/me')]);
      await Promise.all([
        rival.client.patch(pathOf(survivor), { role: 'user' }),
        survivor.client.patch(pathOf(rival), { role: 'user' }),
      ]);
      const admins = await server.sql("select id from snapline.users where role = 'admin'");
      expect(admins).toHaveLength(1);
      if (admins[0]?.id === rival.id) survivor = rival;
    }
  });
});
