import { countLineBreaks } from './text';

export class ValueTooLong extends Error {}

const lookAhead = 200;

/** Walks JSON text that arrives in pieces, and holds no more of it than one value. */
export class JsonCursor {
  private text = '';
  private at = 0;
  private linesDropped = 0;
  private readonly visible = /[^ \t\r\n]/g;
  private readonly outsideString = /["[\]{}]/g;
  private readonly insideString = /["\\]/g;
  private readonly afterWord = /[\s,\]}]/g;

  constructor(private readonly pieces: AsyncIterator<string>) {}

  get line(): number {
    return this.linesDropped + countLineBreaks(this.text.slice(0, this.at)) + 1;
  }

  /** The next character that is not white space, or null at the end. */
  async peek(): Promise<string | null> {
    for (;;) {
      this.visible.lastIndex = this.at;
      const found = this.visible.exec(this.text);
      this.at = found?.index ?? this.text.length;
      if (found) return found[0];
      if (!(await this.readMore())) return null;
    }
  }

  /** Steps over `character` if it comes next. */
  async take(character: string): Promise<boolean> {
    const isNext = (await this.peek()) === character;
    if (isNext) this.at++;
    return isNext;
  }

  /** Looks a short way ahead, and steps over nothing but white space. */
  async startsWith(pattern: RegExp): Promise<boolean> {
    await this.peek();
    while (this.text.length - this.at < lookAhead && (await this.readMore()));
    return pattern.test(this.text.slice(this.at, this.at + lookAhead));
  }

  /** The text of the next value, which the caller must parse: only its end is looked for. */
  async value(longest: number): Promise<string> {
    const isWord = !/["[{]/.test((await this.peek()) ?? '');
    let [length, depth, inString] = [0, 0, false];
    for (;;) {
      const pattern = isWord ? this.afterWord : inString ? this.insideString : this.outsideString;
      pattern.lastIndex = this.at + length;
      const found = pattern.exec(this.text);
      if (!found) {
        // After a backslash at the end of a piece, `length` is already past that end.
        length = Math.max(length, this.text.length - this.at);
        if (length <= longest && (await this.readMore())) continue;
        break;
      }
      length = found.index - this.at;
      if (isWord) break;
      const [mark] = found;
      length += mark === '\\' ? 2 : 1;
      if (mark === '"') inString = !inString;
      else if (!inString) depth += mark === '[' || mark === '{' ? 1 : -1;
      if (depth === 0 && !inString) break;
    }
    if (length > longest) throw new ValueTooLong();
    const value = this.text.slice(this.at, this.at + length);
    this.at += value.length;
    return value;
  }

  private async readMore(): Promise<boolean> {
    const piece = await this.pieces.next();
    if (piece.done) return false;
    this.linesDropped = this.line - 1;
    this.text = this.text.slice(this.at) + piece.value;
    this.at = 0;
    return true;
  }
}
