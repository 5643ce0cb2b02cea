/** Text as a `like` pattern that matches only itself. */
export function escapeLike(text: string): string {
  return text.replace(/[\\%_]/g, '\\$&');
}

export function endsInEscape(pattern: string): boolean {
  return pattern.replace(/\\./gsu, '').endsWith('\\');
}

const literally = (character: string): string => character.replace(/[\\^$.*+?()[\]{}|]/, '\\$&');

export function likeToRegex(pattern: string): string {
  const body = pattern.replace(/\\(.)|./gsu, (token, escaped?: string) => {
    if (escaped !== undefined) return literally(escaped);
    return token === '%' ? '.*' : token === '_' ? '.' : literally(token);
  });
  return `^${body}$`;
}

/** SQL's `SIMILAR TO`: `like`'s wildcards, with a regular expression's groups, classes and repeats. */
export function similarToRegex(pattern: string): string {
  const tokens = /\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]|\\.|[%_.^$]/gsu;
  const body = pattern.replace(tokens, (token) => {
    if (token.startsWith('[') || token.startsWith('\\')) return token;
    return token === '%' ? '.*' : token === '_' ? '.' : literally(token);
  });
  return `^(?:${body})$`;
}
