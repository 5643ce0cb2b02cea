import {
  api,
  button,
  expect,
  expectAccessible,
  input,
  nameField,
  signIn,
  test,
} from './support/console';
import { admin } from './support/server';

test.use({ signedIn: false });

test('an admin signs in after a wrong password, and signs out', async ({
  page,
  expectRefusals,
}) => {
  expectRefusals(401);
  // Without any resource, the home page is the welcome.
  await api.define('greetings', [nameField]);
  await page.goto('/');
  await expect(page).toHaveURL('/admin');
  await signIn(page, { ...admin, password: 'not the password' });
  await expect(page.getByText('The email or the password is wrong.')).toBeVisible();
  await expect(page.getByLabel('Email')).toHaveValue(admin.email);
  await expectAccessible(page);

  await signIn(page);
  await expect(page).toHaveTitle('Home · Snapline');
  await expect(
    page.getByRole('main').getByRole('link', { name: /^users \d+ record/ }),
  ).toBeVisible();
  await button(page, admin.email).click();
  await expectAccessible(page);
  await page.getByRole('menuitem', { name: 'Sign out' }).click();
  await expect(page.getByRole('heading', { name: 'Sign in' })).toBeVisible();
  expect((await page.request.get('/api/_resources')).status()).toBe(401);
});

test('a link opened while signed out leads to its page after sign-in', async ({ page }) => {
  await page.goto('/admin/records/users?search=admin');
  await signIn(page);
  await expect(page.getByRole('cell', { name: admin.email, exact: true })).toBeVisible();
  await expect(page).toHaveURL('/admin/records/users?search=admin');
});

test('an admin makes a user, who can sign in but not manage', async ({ page, expectRefusals }) => {
  expectRefusals(400);
  const member = { email: 'member@test.example', password: 'a long enough password' };
  await page.goto('/admin/records/users?new=1');
  await signIn(page);
  await input(page, 'email').fill(member.email);
  await input(page, 'password').fill('short');
  await button(page, 'Create').click();
  await expect(input(page, 'password')).toHaveAccessibleDescription(/must have at least/);
  expect(await page.evaluate(() => JSON.stringify([sessionStorage, localStorage]))).not.toContain(
    'short',
  );
  await input(page, 'password').fill(member.password);
  await button(page, 'Create').click();
  await expect(page.getByText(`Created ${member.email}`)).toBeVisible();

  // The grid may still be reading, and would be refused.
  await page.goto('about:blank');
  await page.context().clearCookies();
  await page.goto('/admin/access');
  await signIn(page, member);
  await expect(page.getByRole('heading', { name: 'This page is for admins' })).toBeVisible();
});

test('typed text outlives the end of a session', async ({ page, expectRefusals }) => {
  expectRefusals(401);
  await api.define('memos', [nameField], [{ name: 'Before' }]);
  await page.goto('/admin/records/memos?record=1');
  await signIn(page);
  await input(page, 'name').fill('After');
  // Any sooner, and one of the page's own reads might be the first to notice.
  const endSession = async (route) => {
    await page.context().clearCookies();
    await route.continue();
  };
  await page.route('**/api/memos/1', endSession, { times: 1 });
  await button(page, 'Save').click();

  const dialog = page.getByRole('dialog', { name: 'Your session has ended' });
  await dialog.getByLabel('Password').fill(admin.password);
  await button(dialog, 'Sign in').click();
  await expect(dialog).toBeHidden();
  await expect(input(page, 'name')).toHaveValue('After');
  await button(page, 'Save').click();
  await expect(page.getByText('Saved After')).toBeVisible();
  expect((await api.get('/api/memos/1')).name).toBe('After');
});

test('a chosen theme overrides the system and is remembered', async ({ page }) => {
  await page.goto('/admin/sign-in');
  await signIn(page);
  await expect(page).toHaveURL('/admin');
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(255, 255, 255)');
  await button(page, admin.email).click();
  await page.getByRole('menuitemradio', { name: 'Dark' }).click();
  await page.reload();
  await expect(page.locator('body')).toHaveCSS('background-color', 'rgb(23, 24, 28)');
});
