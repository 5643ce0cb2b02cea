/** `@zod.min(1)` anywhere, a tag such as `@hidden` that starts a line, or a JSON field's `[Type]`. */
const annotation = /^!?\[.*?\](?=\s*(@|$))|^@(?!deprecated\b)|(?<=\s)@[\w-]+(\.\w|\()/;
const described = /\.describe\(\s*"((?:[^"\\]|\\.)*)"\s*\)|^@description\s+(.+)/;

const depthOf = (code: string): number => {
  const brackets = code.replace(/"(?:[^"\\]|\\.)*"/g, '');
  return brackets.split(/[([{]/).length - brackets.split(/[)\]}]/).length;
};

/** The words for people in `///` comments, without what is there for Prisma's generators. */
export function proseOf(comments: string[]): string {
  const prose: string[] = [];
  let depth = 0;
  for (const line of comments.map((each) => each.trim())) {
    const start = depth > 0 ? 0 : line.search(annotation);
    const code = start < 0 ? '' : line.slice(start);
    const [, quoted, tagged] = described.exec(code) ?? [];
    prose.push(start < 0 ? line : line.slice(0, start), quoted ?? tagged ?? '');
    depth = Math.max(0, depth + depthOf(code));
  }
  return prose.join(' ').replace(/\s+/g, ' ').trim();
}
