import { expect, test } from './support/console';

test('each page has a policy with a nonce of its own', async ({ request }) => {
  const sources = new Set();
  for (const path of ['/admin', '/admin/keys', '/account/forgot', '/nowhere']) {
    const answer = await request.get(path, { headers: { accept: 'text/html' } });
    const [, scripts] =
      /script-src ([^;]*)/.exec(answer.headers()['content-security-policy']) ?? [];
    expect(scripts, path).toMatch(/^'self' 'nonce-[\w=+/]{48}'$/);
    sources.add(scripts);
  }
  expect(sources.size).toBe(4);
});

test('the console breaks no rule of it, and markup cannot run script', async ({ page }) => {
  await page.addInitScript(() => {
    const seen: string[] = [];
    Object.assign(window, { violations: seen });
    addEventListener('securitypolicyviolation', (event) => seen.push(event.violatedDirective));
  });
  await page.goto('/admin/new-resource');
  await page.getByRole('button', { name: 'Create resource' }).click();
  await expect(page.getByText('1 problem to fix')).toBeVisible();
  expect(await page.evaluate('violations')).toEqual([]);

  // The refusal is logged as an error, which is what this part provokes.
  page.removeAllListeners('console');
  await page.evaluate(() => {
    document.body.insertAdjacentHTML('beforeend', '<img src="data:," onerror="window.ran = true">');
  });
  await expect.poll(() => page.evaluate('violations')).toEqual(['script-src-attr']);
  expect(await page.evaluate('window.ran')).toBeUndefined();
});
