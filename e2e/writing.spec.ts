import type { Locator } from '@playwright/test';
import sharp from 'sharp';
import { api, button, expect, expectAccessible, input, nameField, test } from './support/console';
import { give } from './support/paste';

const png = (width: number) =>
  sharp({ create: { width, height: 120, channels: 3, background: 'teal' } })
    .png()
    .toBuffer();
const image = (await png(200)).toString('base64');

const item = (list: number, level: number, mark: string, text: string) =>
  `<p class=MsoListParagraph style='text-indent:-18pt;mso-list:l${list} level${level} lfo1'><![if !supportLists]><span style='font-family:Symbol'><span style='mso-list:Ignore'>${mark}<span>&nbsp; </span></span></span><![endif]>${text}<o:p></o:p></p>\n`;
const word = `<html><head><style>p.MsoNormal {margin:0}</style></head><body><!--StartFragment-->
<h2>Plans<o:p></o:p></h2>
<p class=MsoNormal><b>Bold</b> <a href="https://example.com/">link</a><img src="file:///C:/clip.png"><o:p></o:p></p>
<p class=MsoNormal><o:p>&nbsp;</o:p></p>
${item(0, 1, '·', 'One')}${item(0, 2, 'o', 'Inner')}${item(1, 1, '1.', 'First')}
<table class=MsoTableGrid><tr><td width=301><p class=MsoNormal>Plan</p></td><td><p>Price</p></td></tr><tr><td><p>Pro</p></td><td><p>20</p></td></tr></table>
<!--EndFragment--></body></html>`;
const span = (text: string, style = 'font-weight:400') => `<span style="${style}">${text}</span>`;
const docs = `<meta charset="utf-8"><b style="font-weight:normal" id="docs-internal-guid-1"><h2 dir="ltr">${span('Plans')}</h2>\
<p dir="ltr">${span('Bold', 'font-weight:700')}${span(' ')}<a href="https://example.com/">${span('link', 'text-decoration:underline')}</a></p><br>\
<ul><li><p>${span('One')}</p></li><ul><li><p>${span('Inner')}</p></li></ul></ul><ol><li><p>${span('First')}</p></li></ol>\
<div><table><colgroup><col width="9"></colgroup><tr><td><p>${span('Plan')}</p></td><td><p>${span('Price')}</p></td></tr><tr><td><p>Pro</p></td><td><p>20</p></td></tr></table></div>\
<p>${span(`<img alt="Sea" src="data:image/png;base64,${image}">`)}</p></b>`;

const asHtml =
  '<h2>Plans</h2><p><strong>Bold</strong> <a href="https://example.com/">link</a></p>' +
  '<ul><li><p>One</p><ul><li><p>Inner</p></li></ul></li></ul><ol><li><p>First</p></li></ol>' +
  '<table><tbody><tr><td><p>Plan</p></td><td><p>Price</p></td></tr><tr><td><p>Pro</p></td><td><p>20</p></td></tr></tbody></table>';
const asMarkdown =
  '## Plans\n\n**Bold** [link](https://example.com/)\n\n- One\n  - Inner\n\n1. First\n\n' +
  '| Plan | Price |\n| ---- | ----- |\n| Pro  | 20    |';

const row = (editor: Locator) => editor.locator('xpath=ancestor::*[@data-form-row][1]');
const text = (name: string, contentType: string) => ({ name, type: 'text', contentType });
const address = ({ id }) => `/api/media/${id}/_file`;

test.beforeAll(() =>
  api.define('treatises', [nameField, text('rich', 'richtext'), text('plain', 'markdown')]),
);

test('text from Word and Google Docs keeps its structure, and its images go to the library', async ({
  page,
}) => {
  for (const html of [word, docs]) {
    const { id } = await api.post('/api/treatises', { name: 'Pasted' });
    await page.goto(`/admin/records/treatises?record=${id}`);
    for (const name of ['rich', 'plain']) {
      // Word sends a picture of the text too.
      await give(input(page, name), 'paste', html, html === word ? image : '');
      await expect(input(page, name)).toContainText('Price');
    }
    await expect(page.getByText('The clipboard did not hold 1 image')).toHaveCount(
      html === word ? 2 : 0,
    );
    await button(page, 'Save').click();
    await expect(page.getByRole('dialog')).toBeHidden();
    const [first, second] = await api.get('/api/media?alt=Sea');
    expect(await api.get(`/api/treatises/${id}`)).toMatchObject(
      html === word
        ? { rich: asHtml, plain: asMarkdown }
        : {
            rich: `${asHtml}<p><img src="${address(first)}" alt="Sea"></p>`,
            plain: `${asMarkdown}\n\n![Sea](${address(second)})`,
          },
    );
  }
  await page.goto(`/admin/records/treatises?record=${(await api.get('/api/treatises')).at(-1).id}`);
  await expect(input(page, 'rich').locator('table')).toBeVisible();
  await expect(input(page, 'rich').locator('img[src]')).toHaveJSProperty('naturalWidth', 200);
  await expectAccessible(page);
});

test('an image is dropped, described, reused, filed and replaced', async ({ page }) => {
  const { id } = await api.post('/api/treatises', { name: 'Pictured' });
  await page.goto(`/admin/records/treatises?record=${id}`);
  const [rich, plain] = [input(page, 'rich'), input(page, 'plain')];
  await give(rich, 'drop', '', image);
  await input(page, 'Alt text of drop.png').fill('A wave');
  await rich.click();
  await page.keyboard.press('Control+End');
  await page.keyboard.press('Enter');
  await page.keyboard.type('שלום');
  await expect(rich.getByText('שלום')).toHaveCSS('direction', 'rtl');
  await button(row(rich), 'Table').click();
  await expect(rich.locator('tr')).toHaveCount(3);
  await button(row(rich), 'Table').click();
  await page.getByRole('menuitem', { name: 'Add a row below' }).click();
  await expect(rich.locator('tr')).toHaveCount(4);

  await button(row(plain), 'Heading').click();
  await button(row(plain), 'Bold').click();
  await page.keyboard.type('Sea');
  await page.keyboard.press('End');
  await page.keyboard.press('Enter');
  await button(row(plain), 'Image').click();
  await button(page, 'Library').click();
  await page.getByRole('button', { name: /^drop\.png/ }).click();
  await button(page, 'Save').click();
  await expect(page.getByRole('dialog')).toBeHidden();
  const [file] = await api.get('/api/media?filename=drop.png');
  expect(await api.get(`/api/treatises/${id}`)).toMatchObject({
    rich: expect.stringContaining(
      `<p><img src="${address(file)}" alt="A wave"></p><p dir="auto">שלום</p><table>`,
    ),
    plain: `## **Sea**\n![A wave](${address(file)})`,
  });

  await page.goto(`/admin/media?record=${file.id}`);
  await expect(page.getByRole('list', { name: 'Used in' }).getByRole('link')).toHaveText([
    'Pictured',
    'Pictured',
  ]);
  await page
    .getByLabel('Replace the file')
    .setInputFiles({ name: 'wide.png', mimeType: 'image/png', buffer: await png(300) });
  await expect(page.getByRole('region', { name: 'File' }).locator('img')).toHaveJSProperty(
    'naturalWidth',
    300,
  );
  await button(page, 'Focal point').click();
  await page.getByRole('button', { name: /^Focal point,/ }).click({ position: { x: 75, y: 30 } });
  await button(page, 'Set').click();
  await expect(input(page, 'Focal X')).toHaveValue('0.25');
  await input(page, 'folder').fill('sea/2026');
  await expectAccessible(page);
  await button(page, 'Save').click();
  await button(page, 'sea').click();
  await expect(page.getByRole('list', { name: 'Files' }).getByRole('button')).toHaveText([
    /wide\.png/,
  ]);
  await button(page, 'Rename').click();
  await input(page, 'Path').fill('ocean');
  await page.keyboard.press('Enter');
  await expect(button(page, 'ocean')).toBeVisible();
  expect(await api.get(`/api/media/${file.id}`)).toMatchObject({
    folder: 'ocean/2026',
    focalY: 0.25,
  });

  await page.goto('/admin/records/media?search=wide');
  await page.getByRole('checkbox').last().check();
  await button(page, 'Delete').click();
  await expect(page.getByRole('dialog')).toContainText('In use');
});
