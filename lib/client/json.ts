import { ApiError } from './error';

/** `JSON.stringify` would turn NaN and an invalid date into null, which means something else. */
export function toJson(value: unknown, code: 'INVALID_QUERY' | 'INVALID_BODY'): string {
  return JSON.stringify(value, function (this: Record<string, unknown>, name, member: unknown) {
    if (typeof member === 'bigint') return String(member);
    const given = this[name];
    const number = given instanceof Date ? given.getTime() : given;
    if (typeof number !== 'number' || Number.isFinite(number)) return member;
    throw new ApiError(0, {
      code,
      message: `"${name}" is ${String(given)}, which cannot be sent.`,
    });
  });
}
