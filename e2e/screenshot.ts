/** Retakes docs/console.png from a server of its own: `npm run screenshot`. */
import { chromium } from '@playwright/test';
import sharp from 'sharp';
import { inProject } from '../bin/project.js';
import { blog } from '../components/schema/templates/blog';
import { installTemplate } from '../components/schema/templates/install';
import { shop } from '../components/schema/templates/shop';
import { findChromium } from './support/chromium';
import { admin, startBrowserServer } from './support/server';
import { createClient } from '../lib/client';

async function pictureOfPosts(url: string): Promise<Buffer> {
  Object.assign(process.env, findChromium());
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM_PATH });
  try {
    const viewport = { width: 1360, height: 760 };
    const page = await browser.newPage({ viewport, deviceScaleFactor: 1.5, locale: 'en-GB' });
    await page.goto(`${url}/admin/records/posts`);
    await page.getByLabel('Email').fill(admin.email);
    await page.getByLabel('Password').fill(admin.password);
    await page.getByRole('button', { name: 'Sign in' }).click();
    await page.getByText('12 records').waitFor();
    await page.getByText('Live', { exact: true }).waitFor();
    await page.mouse.move(0, 0);
    return await page.screenshot({ animations: 'disabled' });
  } finally {
    await browser.close();
  }
}

const server = await startBrowserServer();
try {
  const client = createClient({ baseUrl: server.url });
  await client.auth.login(admin);
  for (const template of [blog, shop]) await installTemplate(client, template, server.url);
  await sharp(await pictureOfPosts(server.url))
    .png({ palette: true })
    .toFile(inProject('docs', 'console.png'));
} finally {
  await server.stop();
}
