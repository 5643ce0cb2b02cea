import { expect, test } from '@playwright/test';

test('the browser reaches the server, and has a font to draw text with', async ({ page }) => {
  const response = await page.goto('/health');
  expect(response?.status()).toBe(200);
  await page.setContent('<span style="font: 20px sans-serif">Snapline</span>');
  const box = await page.getByText('Snapline').boundingBox();
  expect(box?.width).toBeGreaterThan(50);
});
