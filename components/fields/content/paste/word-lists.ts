interface OpenList {
  level: number;
  id: string;
  element: Element;
}

/** Word sends a list as paragraphs, each with its level in its style and its bullet as text. */
export function rebuildWordLists(body: HTMLElement): void {
  let open: OpenList[] = [];
  for (const paragraph of body.querySelectorAll('p[style*="mso-list"]')) {
    const style = paragraph.getAttribute('style') ?? '';
    const [, id, depth] = /mso-list:\s*(l\d+)\s+level(\d+)/i.exec(style) ?? [];
    if (id === undefined || paragraph.closest('li')) continue;
    const level = Number(depth);
    const marker = [...paragraph.querySelectorAll('[style]')].find((each) =>
      /mso-list:\s*ignore/i.test(each.getAttribute('style') ?? ''),
    );
    const mark = marker?.textContent.trim() ?? '';
    marker?.remove();

    if (paragraph.previousElementSibling !== open[0]?.element) open = [];
    open = open.filter((list) => list.level < level || (list.level === level && list.id === id));
    let list = open.at(-1);
    if (list?.level !== level) {
      const isNumbered = /^\(?(\d|[a-z]+[.)])/i.test(mark);
      const element = body.ownerDocument.createElement(isNumbered ? 'ol' : 'ul');
      if (parseInt(mark) > 1) element.setAttribute('start', String(parseInt(mark)));
      if (list) list.element.lastElementChild?.append(element);
      else paragraph.before(element);
      list = { level, id, element };
      open.push(list);
    }
    const item = body.ownerDocument.createElement('li');
    item.append(...paragraph.childNodes);
    list.element.append(item);
    paragraph.remove();
  }
}
