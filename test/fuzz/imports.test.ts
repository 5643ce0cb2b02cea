import fc from 'fast-check';
import { beforeAll, test } from 'vitest';
import { useServer } from '../support';
import { seed } from '../support/records';
import { mostly, oddText, oddValue, Outcomes, runs, timeout } from './inputs';

const { admin } = useServer();
let workbook: Buffer;

beforeAll(async () => {
  const fields = ['string', 'number', 'date'].map((type) => ({ name: type, type }));
  await seed(admin, 'samples', fields, [{ string: 'a', number: 1.5, date: '2026-03-01' }]);
  workbook = (await admin.get('/api/samples/_export?format=xlsx')).bytes;
});

const column = fc.oneof(
  fc.constantFrom('id', 'name', 'Name', 'parent_id', 'sample_id', 'tag_ids', 'created_at'),
  oddText,
);
const few = <T>(item: fc.Arbitrary<T>) => fc.array(item, { minLength: 1, maxLength: 3 });
const cell = fc.oneof(
  oddText,
  oddText.map((text) => `"${text.replaceAll('"', '""')}"`),
);
const csv = fc
  .tuple(
    few(column),
    few(few(cell)),
    fc.constantFrom(',', ';', '\t'),
    fc.constantFrom('\n', '\r\n', '\r'),
  )
  .map(([head, rows, between, end]) => [head, ...rows].map((row) => row.join(between)).join(end));
const rows = few(mostly(few(fc.tuple(column, oddValue)).map(Object.fromEntries)));
const file = fc.oneof(
  fc.tuple(fc.constant('csv'), csv),
  fc.tuple(
    fc.constant('json'),
    rows.map((each) => JSON.stringify(each)),
  ),
  fc.tuple(
    fc.constant('json'),
    few(fc.tuple(column, rows)).map((all) => JSON.stringify(Object.fromEntries(all))),
  ),
  fc.tuple(
    fc.constant('ndjson'),
    rows.map((each) => each.map((row) => JSON.stringify(row)).join('\n')),
  ),
  fc.tuple(fc.constant('xlsx'), fc.constant('')),
);
const damage = fc.array(fc.tuple(fc.noBias(fc.nat(9_999)), fc.option(fc.nat(255))), {
  maxLength: 2,
});

/** Each blow changes one byte, or cuts the file short there. */
function damaged(whole: Buffer, blows: [number, number | null][]): Buffer {
  let bytes = Buffer.from(whole);
  for (const [where, byte] of blows) {
    const at = Math.floor((where / 10_000) * bytes.length);
    if (byte === null) bytes = bytes.subarray(0, at);
    else bytes[at] = byte;
  }
  return bytes;
}

test('no file, whole or damaged, gets a 500 or hangs', { timeout }, async () => {
  const outcomes = new Outcomes();
  const encoding = fc.constantFrom('utf8', 'utf8', 'utf16le', 'latin1');
  const property = fc.asyncProperty(file, encoding, damage, async ([type, text], how, blows) => {
    const whole = type === 'xlsx' ? workbook : Buffer.from(text, how);
    const target = `/api/_import?filename=fuzzed.${type}&dryRun=true`;
    outcomes.note(await admin.post(target, damaged(whole, blows)));
  });
  await fc.assert(property, runs(150));
  outcomes.expectBoth();
});
