/** The characters of data in one answer: some 15,000 tokens. */
export const longestAnswer = 50_000;

/** A page gets fewer records before each gets less room than this. */
const leastPerRecord = 2_000;

export const sizeOf = (value: unknown): number => JSON.stringify(value ?? null).length;

export const omittedNote =
  'Values named in "_omitted" (with their sizes) were too long. Read one with get_record and "part".';

/**
 * Leaves out the largest values until the record fits. None is cut short, since a model could
 * write the stump back.
 */
export function abridged(record: object, room: number): object {
  let size = sizeOf(record);
  if (size <= room) return record;
  const members = Object.entries(record);
  const sizes = members.map(([name, value]) => [name, sizeOf(value)] as const);
  const omitted = new Map<string, number>();
  for (const [name, length] of sizes.sort((a, b) => b[1] - a[1])) {
    if (size <= room) break;
    if (name === 'id') continue;
    omitted.set(name, length);
    size -= length;
  }
  const kept = members.filter(([name]) => !omitted.has(name));
  return { ...Object.fromEntries(kept), _omitted: Object.fromEntries(omitted) };
}

/** How many of these records one answer can take. */
export function fittingCount(records: object[]): number {
  let room = longestAnswer;
  const end = records.findIndex((each) => (room -= Math.min(sizeOf(each), leastPerRecord)) < 0);
  return end === -1 ? records.length : end;
}

/** The records, of which there are at most `fittingCount`, within the size of an answer. */
export function fitted(records: object[]): { records: object[]; note?: string } {
  if (sizeOf(records) <= longestAnswer) return { records };
  const room = Math.max(leastPerRecord, longestAnswer / records.length);
  const short = records.map((record) => abridged(record, room));
  return {
    records: short,
    note: short.some((each) => '_omitted' in each) ? omittedNote : undefined,
  };
}

/** A page that is too large is read again with a lower limit, so that its cursor stays right. */
export async function fittingPage<Page extends { data: object[] }>(
  read: (limit: number | undefined) => Promise<Page>,
  limit: number | undefined,
): Promise<Page> {
  const page = await read(limit);
  const count = fittingCount(page.data);
  return count < page.data.length ? read(count) : page;
}

/** The last resort, for an answer whose own bounds were not enough. */
export function boundedText(answer: object): string {
  const text = JSON.stringify(answer);
  if (text.length <= 2 * longestAnswer) return text;
  const note = 'Members named in "_omitted" were too long for one answer. Ask for less.';
  return JSON.stringify({ ...abridged(answer, longestAnswer), note });
}
