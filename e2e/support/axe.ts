import AxeBuilder from '@axe-core/playwright';
import { expect, type Page } from '@playwright/test';

/** The builder sends axe's megabyte of source twice for each run, unless it is given other source. */
async function axeIn(page: Page): Promise<AxeBuilder> {
  const isLoaded = await page.evaluate(() => 'axe' in window);
  // Legacy mode saves opening a second page, which only frames need.
  return new AxeBuilder({ page, axeSource: isLoaded ? ';' : undefined })
    .setLegacyMode()
    .options({ resultTypes: ['violations'] });
}

/** Fails on a serious or critical violation, in either theme. */
export async function expectAccessible(page: Page): Promise<void> {
  for (const colorScheme of ['dark', 'light'] as const) {
    await page.emulateMedia({ colorScheme });
    const axe = await axeIn(page);
    // The themes differ in nothing but colour.
    if (colorScheme === 'dark') axe.withRules(['color-contrast', 'link-in-text-block']);
    const { violations } = await axe.analyze();
    const grave = violations
      .filter(({ impact }) => impact === 'serious' || impact === 'critical')
      .flatMap(({ id, nodes }) =>
        nodes.map((node) => `${id}: ${node.html} ${node.failureSummary}`),
      );
    expect(grave, `in the ${colorScheme} theme`).toEqual([]);
  }
}
