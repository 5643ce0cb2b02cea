import type { Limits } from '../../../core/limits';
import { parseQuery, queryPairs } from '../../../core/query/parse';
import { invalidQuery } from '../../../core/query/problem';
import { type Records, resourceNamed } from '../../../records';
import { exportRecords } from '../../../features/transfer';
import { mounts } from '../records/calls';
import { requireSomeDrafts, splitDraft } from '../records/drafts';
import type { Route } from '../router';

/** Reads only as fast as the client does. A failure errors the stream, which breaks the reply off. */
function streamOf(bytes: AsyncIterable<Uint8Array>): ReadableStream<Uint8Array> {
  const chunks = bytes[Symbol.asyncIterator]();
  return new ReadableStream({
    async pull(controller) {
      const chunk = await chunks.next();
      if (chunk.done) controller.close();
      else controller.enqueue(chunk.value);
    },
    async cancel() {
      await chunks.return?.();
    },
  });
}

/** Neither mount populates relations unasked here, so that a file can be imported again. */
export function exportRoutes(records: Records, limits: Limits): Route[] {
  return mounts.map(({ prefix }) => ({
    method: 'GET',
    path: `${prefix}/:resource/_export`,
    async handle({ incoming, caller, param }) {
      const { isDraft, rest } = splitDraft(incoming.query);
      if (isDraft) {
        await records.run(caller, async (context) =>
          requireSomeDrafts(context, await resourceNamed(context, param('resource'))),
        );
      }
      const pairs = queryPairs(rest);
      const [[, format] = ['', 'csv'], another] = pairs.filter(([name]) => name === 'format');
      if (another) throw invalidQuery('format', 'syntax', 'format takes a single value.');
      const query = parseQuery(
        pairs.filter(([name]) => name !== 'format'),
        limits,
      );
      const file = await exportRecords(records, caller, {
        resource: param('resource'),
        query,
        format,
        drafts: isDraft,
      });
      const headers = {
        'content-type': file.mediaType,
        'content-disposition': `attachment; filename="${file.filename}"`,
      };
      return { status: 200, headers, body: streamOf(file.bytes), compressible: !file.hasFileUrls };
    },
  }));
}
