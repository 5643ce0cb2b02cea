const strings = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
/** A string that is never closed makes the search quadratic. */
const longestSearched = 10_000;

const faults: [RegExp, string][] = [
  [/^\s*`/, 'Remove the Markdown code fence.'],
  [/^\s*[#/]|\/\/|\/\*/, 'JSON has no comments.'],
  [/\b(NaN|Infinity|undefined|None)\b/, 'For a missing or infinite value, JSON has only null.'],
  [/\b(ObjectId|ISODate|NumberLong)\(/, "This is the output of MongoDB's shell. Use mongoexport."],
  [/['“”]/, 'JSON needs straight double quotes.'],
  [/,\s*[\]}]|\},\s*$/, 'JSON has no comma after the last item.'],
];

/** A sentence on what people and other languages often put in JSON, with a space before it. */
export function faultIn(text: string): string {
  if (text.length > longestSearched) return '';
  const outsideStrings = text.replace(strings, '""');
  const [, advice] = faults.find(([pattern]) => pattern.test(outsideStrings)) ?? [];
  return advice ? ` ${advice}` : '';
}
