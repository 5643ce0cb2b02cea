/** Why a value was refused. `message` continues a sentence that starts with the field's name. */
export class Problem {
  constructor(
    readonly rule: string,
    readonly message: string,
    /** The definition's own wording, which is a whole sentence. */
    readonly custom?: string,
    /** Where it is inside the field's value, such as `2.title`. */
    readonly path = '',
  ) {}

  /** The same problem, as seen from further out. */
  within(path: string): Problem {
    const whole = [path, this.path].filter(Boolean).join('.');
    return new Problem(this.rule, this.message, this.custom, whole);
  }

  /** What an error's `field` says: `sections.2.title`. */
  placeIn(field: string): string {
    return this.path ? `${field}.${this.path}` : field;
  }

  describe(field: string): string {
    return this.custom ?? `${this.placeIn(field)} ${this.message}.`;
  }
}

export function wrongType(expected: string): Problem {
  return new Problem('type', `must be ${expected}`);
}
