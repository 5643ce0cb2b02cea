import { rebuildWordLists } from './word-lists';

const keptAttributes = ['href', 'src', 'alt', 'colspan', 'rowspan', 'start'];
const headings = 'h1, h2, h3, h4, h5, h6';
const lightWeight = /^(normal|[1-4]00)$/;

const unwrap = (element: Element): void => element.replaceWith(...element.childNodes);

export function rename(element: Element, name: string): void {
  const renamed = element.ownerDocument.createElement(name);
  for (const { name: key, value } of element.attributes) {
    if (keptAttributes.includes(key)) renamed.setAttribute(key, value);
  }
  renamed.append(...element.childNodes);
  element.replaceWith(renamed);
}

function removeComments(parent: Node): void {
  for (const node of [...parent.childNodes]) {
    if (node.nodeType === Node.COMMENT_NODE) node.remove();
    else removeComments(node);
  }
}

/** Google Docs has no tags for emphasis, only styles. */
function tagsFor(span: HTMLElement): string[] {
  const { fontWeight, fontStyle, textDecoration, verticalAlign } = span.style;
  const tags = {
    strong: /^(bold|[6-9]00)/.test(fontWeight) && !span.closest(`${headings}, b, strong`),
    em: fontStyle === 'italic' && !span.closest('i, em'),
    s: textDecoration.includes('line-through'),
    u: textDecoration.includes('underline') && !span.closest('a'),
    sup: verticalAlign === 'super',
    sub: verticalAlign === 'sub',
  };
  return Object.entries(tags).flatMap(([tag, applies]) => (applies ? tag : []));
}

function stylesToTags(body: HTMLElement): void {
  // Google Docs wraps all that it copies in a <b> that is not bold.
  for (const bold of body.querySelectorAll('b')) {
    if (lightWeight.test(bold.style.fontWeight)) unwrap(bold);
  }
  for (const span of body.querySelectorAll('span')) {
    for (const tag of span.textContent.trim() ? tagsFor(span) : []) {
      const wrapper = body.ownerDocument.createElement(tag);
      wrapper.append(...span.childNodes);
      span.append(wrapper);
    }
    unwrap(span);
  }
}

function mendLinks(body: HTMLElement): void {
  for (const link of body.querySelectorAll('a')) {
    const href = link.getAttribute('href') ?? '';
    const [, query] = /^https:\/\/www\.google\.com\/url\?(.*)/.exec(href) ?? [];
    const target = new URLSearchParams(query).get('q') ?? href;
    if (/^(https?:|mailto:|tel:|[/#])/i.test(target)) link.setAttribute('href', target);
    else unwrap(link);
  }
}

/** HTML from a word processor or a web page, cut down to its structure. It belongs to no window. */
export function cleanPasted(html: string): HTMLElement {
  const { body } = new DOMParser().parseFromString(html, 'text/html');
  const each = (selector: string, act: (element: Element) => void): void =>
    body.querySelectorAll(selector).forEach(act);

  each('script, style, meta, link, title, colgroup, br.Apple-interchange-newline', (element) =>
    element.remove(),
  );
  removeComments(body);
  rebuildWordLists(body);
  each('p.MsoTitle', (title) => rename(title, 'h1'));
  stylesToTags(body);
  mendLinks(body);
  // Google Docs puts a nested list beside its item, not in it.
  each(':is(ul, ol) > :is(ul, ol)', (list) => list.previousElementSibling?.append(list));
  each('li > p:only-of-type', unwrap);
  each('p', (paragraph) => {
    if (!paragraph.textContent.trim() && !paragraph.querySelector('img')) paragraph.remove();
  });
  each(':scope > br', (gap) => {
    const neighbours = [gap.previousSibling, gap.nextSibling];
    if (neighbours.some((node) => /^(P|H\d|[OU]L|DIV|TABLE)$/.test(node?.nodeName ?? '')))
      gap.remove();
  });
  each('*', (element) => {
    for (const name of element.getAttributeNames()) {
      if (!keptAttributes.includes(name)) element.removeAttribute(name);
    }
  });
  return body;
}
