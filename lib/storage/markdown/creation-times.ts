import path from 'node:path';
import { readContent } from '../files/read';
import type { Replacement } from '../files/root';

const fileName = '.snapline-created';
const heading = '# When each document that has no date was made. Snapline keeps this list.';

/**
 * A save replaces a file, and so loses the time at which it was made. For a document with no date
 * of its own, that time is noted here, on one line so that git can merge the list.
 */
export class CreationTimes {
  private readonly times = new Map<string, string>();
  private isChanged = false;

  private constructor(
    private readonly file: string,
    private readonly stamp: string | null,
    text: string,
  ) {
    for (const [, time = '', name = ''] of text.matchAll(/^(\d{4}-[\d:.T-]{18}Z) (.+)$/gm)) {
      this.times.set(name, time);
    }
  }

  static async read(root: string): Promise<CreationTimes> {
    const file = path.join(root, fileName);
    const content = await readContent(file);
    return new CreationTimes(file, content?.stamp ?? null, content?.text ?? '');
  }

  /** `name` is the document's path within the root. */
  get(name: string): string | undefined {
    return this.times.get(name);
  }

  set(name: string, time: string | undefined): void {
    this.isChanged ||= this.times.get(name) !== time;
    if (time === undefined) this.times.delete(name);
    else this.times.set(name, time);
  }

  replacements(): Replacement[] {
    if (!this.isChanged) return [];
    const lines = [...this.times.keys()].sort().map((name) => `${this.times.get(name)} ${name}\n`);
    const text = lines.length > 0 ? `${heading}\n${lines.join('')}` : null;
    return [{ file: this.file, stamp: this.stamp, text }];
  }
}
