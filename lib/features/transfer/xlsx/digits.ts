/** A format that sets a whole number's digits among other characters: `000-0000`, `"INV-"0000`. */
export interface DigitFormat {
  /** Each is `0`, `#`, or text to show, which starts with a quote. */
  parts: string[];
  /** The format is for numbers up to this one, and `otherwise` for the rest. */
  upTo?: number;
  otherwise?: DigitFormat;
}

const part = /"([^"]*)"|\\(.)|[_*].|\[[^\]]*\]|(.)/g;

/** Null for the format of an amount. */
export function digitFormatOf(code: string): DigitFormat | null {
  const [first = '', second = ''] = code.split(';');
  const parts = [...first.matchAll(part)].flatMap(([, quoted, escaped, plain]) => {
    const text = quoted ?? escaped ?? plain;
    if (text === undefined) return [];
    return plain && /[0#.,%?/Ee@]/.test(plain) ? [plain] : [`"${text}`];
  });
  const shape = parts.map((each) => (each.startsWith('"') ? 'x' : each)).join('');
  if (!/^[0#x]+$/.test(shape) || !/[0#]x+[0#]|00/.test(shape)) return null;
  // `# ##0` groups thousands with a space, and `00" kg"` has a unit.
  const isGrouped = /^x*(#+x)+##0x*$/.test(shape) && !/-/.test(first.replace(/\[[^\]]*\]/g, ''));
  if (isGrouped || /^x*#*00x+$/.test(shape)) return null;
  const limit = /^\[<=(\d+)\]/.exec(first)?.[1];
  const otherwise = limit ? digitFormatOf(second) : null;
  return { parts, ...(otherwise && { upTo: Number(limit), otherwise }) };
}

export function digitsText(
  digits: string,
  { parts, upTo = Infinity, otherwise }: DigitFormat,
): string {
  if (otherwise && Number(digits) > upTo) return digitsText(digits, otherwise);
  const left = [...digits];
  const firstDigit = parts.findIndex((each) => !each.startsWith('"'));
  return parts.reduceRight((text, each, position) => {
    if (each.startsWith('"')) return each.slice(1) + text;
    // The first place takes all the digits that remain.
    const taken = left.splice(position === firstDigit ? 0 : -1).join('');
    return (taken || (each === '0' ? '0' : '')) + text;
  }, '');
}
