import type { Page } from '@playwright/test';

/**
 * Counts the components that React renders, through the hook that it offers its developer tools.
 * Call it before the page loads. The function that it answers counts those of one action.
 */
export async function countRenders(page: Page) {
  await page.addInitScript(() => {
    const performedWork = 1;
    const count = (fiber): number => {
      let total = fiber.flags & performedWork;
      if (fiber.child === fiber.alternate?.child) return total;
      for (let child = fiber.child; child; child = child.sibling) total += count(child);
      return total;
    };
    const hook = {
      renders: 0,
      supportsFiber: true,
      inject: () => 1,
      onCommitFiberRoot: (_, root) => void (hook.renders += count(root.current)),
    };
    Object.assign(window, { __REACT_DEVTOOLS_GLOBAL_HOOK__: hook });
  });
  const soFar = () => page.evaluate<number>('__REACT_DEVTOOLS_GLOBAL_HOOK__.renders');
  return async (act: () => Promise<unknown>): Promise<number> => {
    const before = await soFar();
    await act();
    return (await soFar()) - before;
  };
}
