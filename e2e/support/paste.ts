import type { Locator } from '@playwright/test';

/** Pastes or drops HTML, or a PNG file in base64, into a text editor. */
export async function give(editor: Locator, how: 'paste' | 'drop', html: string, file = '') {
  await editor.click();
  await editor.evaluate(
    (element, [how, html, file]) => {
      const data = new DataTransfer();
      if (html) data.setData('text/html', html);
      const bytes = Uint8Array.from(atob(file), (each) => each.charCodeAt(0));
      if (file) data.items.add(new File([bytes], `${how}.png`, { type: 'image/png' }));
      const { left, top } = element.getBoundingClientRect();
      const init = { bubbles: true, cancelable: true, clientX: left + 20, clientY: top + 15 };
      element.dispatchEvent(
        how === 'paste'
          ? new ClipboardEvent(how, { ...init, clipboardData: data })
          : new DragEvent(how, { ...init, dataTransfer: data }),
      );
    },
    [how, html, file],
  );
}
