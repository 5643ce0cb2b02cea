import { mostDecimalDigits, plainDecimal } from '../../json/decimal';

/** A value has outgrown what a formula works with. */
export class Overflow extends Error {}

/** A quotient that does not end is written with this many places, not counting leading zeros. */
const quotientPlaces = 20;
const largestTerm = 10n ** BigInt(2 * mostDecimalDigits);

const magnitude = (n: bigint): bigint => (n < 0n ? -n : n);
const powerOfTen = (exponent: number): bigint => 10n ** BigInt(exponent);

export type Rounding = 'nearest' | 'down' | 'up' | 'towardZero';

/** An exact number. Nothing is rounded until it is written, so `10 / 3 * 3` is 10. */
export class Fraction {
  private constructor(
    private readonly top: bigint,
    /** Always positive. */
    private readonly bottom: bigint,
    /** The decimal places to write at least, which follow PostgreSQL's: `1.50 * 2` is `3.00`. */
    private readonly places: number,
  ) {
    if (magnitude(top) > largestTerm || bottom > largestTerm) throw new Overflow();
  }

  /** A double counts as the decimal that it prints as. Null for text that is no number. */
  static parse(value: string | number): Fraction | null {
    const [whole, fraction = ''] = plainDecimal(String(value))?.split('.') ?? [];
    if (whole === undefined) return null;
    return new Fraction(BigInt(whole + fraction), powerOfTen(fraction.length), fraction.length);
  }

  static whole(value: number): Fraction {
    return new Fraction(BigInt(value), 1n, 0);
  }

  negated(): Fraction {
    return new Fraction(-this.top, this.bottom, this.places);
  }

  abs(): Fraction {
    return this.top < 0n ? this.negated() : this;
  }

  plus(other: Fraction): Fraction {
    const [low, high] = this.bottom < other.bottom ? [this, other] : [other, this];
    const bottom = high.bottom % low.bottom === 0n ? high.bottom : high.bottom * low.bottom;
    const top = this.top * (bottom / this.bottom) + other.top * (bottom / other.bottom);
    return new Fraction(top, bottom, Math.max(this.places, other.places));
  }

  times({ top, bottom, places }: Fraction): Fraction {
    return new Fraction(this.top * top, this.bottom * bottom, this.places + places);
  }

  over({ top, bottom }: Fraction): Fraction | null {
    if (top === 0n) return null;
    const sign = top < 0n ? -1n : 1n;
    return new Fraction(sign * this.top * bottom, this.bottom * magnitude(top), this.places);
  }

  /** It has the sign of this number. */
  remainder(divisor: Fraction): Fraction | null {
    const times = this.over(divisor)?.rounded(0, 'towardZero');
    return times ? this.plus(times.times(divisor).negated()) : null;
  }

  compare({ top, bottom }: Fraction): number {
    const difference = this.top * bottom - top * this.bottom;
    return Number(difference > 0n) - Number(difference < 0n);
  }

  /** `nearest` takes a half away from zero. Negative places round to tens, hundreds and so on. */
  rounded(places: number, rounding: Rounding): Fraction {
    if (Math.abs(places) > mostDecimalDigits) throw new Overflow();
    const [up, down] = [powerOfTen(Math.max(places, 0)), powerOfTen(Math.max(-places, 0))];
    const [top, bottom] = [this.top * up, this.bottom * down];
    const rest = top % bottom;
    const goesOut = {
      nearest: magnitude(rest) * 2n >= bottom,
      down: rest < 0n,
      up: rest > 0n,
      towardZero: false,
    }[rounding];
    const units = top / bottom + (goesOut ? (top < 0n ? -1n : 1n) : 0n);
    return new Fraction(units * down, up, Math.max(places, 0));
  }

  /** For a count of days or of characters. */
  toInteger(): number {
    return Number(this.top / this.bottom);
  }

  toString(): string {
    const { top, bottom } = this;
    const ends = (top * powerOfTen(Math.min(this.places, mostDecimalDigits))) % bottom === 0n;
    const zeros = ends ? 0 : String(bottom / magnitude(top)).length - 1;
    const places = ends ? this.places : Math.max(this.places, quotientPlaces + zeros);
    const digits = String(magnitude(this.rounded(places, 'nearest').top)).padStart(places + 1, '0');
    const point = digits.length - places;
    const fraction = digits.slice(point).replace(/0+$/, '').padEnd(this.places, '0');
    if (point + fraction.length > mostDecimalDigits) throw new Overflow();
    return `${top < 0n ? '-' : ''}${digits.slice(0, point)}${fraction && '.'}${fraction}`;
  }
}
