import type { Json } from '../../../core/json/value';

/** Says why a file cannot be a record. */
export class Unreadable extends Error {}

export interface Values {
  frontMatter: Record<string, unknown>;
  /** How each single value, or each item of a list, is written: `1.10` where the value is 1.1. */
  spellings: Map<string, string | undefined | (string | undefined)[]>;
}

export interface Setting {
  key: string;
  value: Json;
  /** Unquoted, `2026-03-01` or `yes` would be taken for something other than text. */
  isText: boolean;
}

/** A language in which front matter is written. */
export interface Format {
  /** Without null, a key that is cleared is removed. */
  hasNull: boolean;
  /** The lines around a new file's front matter, and what stands between them at first. */
  blank: { fence: string; source: string };
  /** Why a value may be impossible to set. */
  obstacle: string;
  /** Throws `Unreadable`. `firstLine` is the number of the source's first line in its file. */
  read(source: string, firstLine: number): Values;
  /** Ways to make the new source, from the one that looks most like the old to the surest. */
  edits(source: string, setting: Setting, eol: string): (() => string)[];
}
