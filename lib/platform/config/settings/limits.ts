import { defaultLimits, type Limits } from '../../../core/limits';
import { type Setting, setting } from '../setting';
import { duration, integer, size, writeDuration, writeSize } from '../values';

function count(name: keyof Limits, description: string): Setting<number> {
  return setting({ schema: integer(1), default: String(defaultLimits[name]), description });
}

function bytes(name: keyof Limits, description: string): Setting<number> {
  return setting({ schema: size, default: writeSize(defaultLimits[name]), description });
}

// A longer delay overflows Node's timers, which then fire at once.
const longestTimer = 24 * 24 * 60 * 60 * 1_000;

function time(name: keyof Limits, description: string): Setting<number> {
  const schema = duration.refine((value) => value <= longestTimer, 'must be 24d or less');
  return setting({ schema, default: writeDuration(defaultLimits[name]), description });
}

export const limits = {
  pageSize: count('pageSize', 'The most records in one page.'),
  relatedRecords: count(
    'relatedRecords',
    'The most related records for each parent, unless the query gives a `limit`.',
  ),
  responseRecords: count('responseRecords', 'The most records in a response, related ones too.'),
  responseSize: bytes(
    'responseSize',
    'The approximate maximum size of the records in a page or a batch.',
  ),
  populateDepth: count('populateDepth', 'How deep relations can be populated, also in GraphQL.'),
  populateSize: bytes(
    'populateSize',
    'The approximate maximum size of the related records in one response.',
  ),
  filterDepth: count('filterDepth', 'How deep a filter can nest.'),
  filterConditions: count('filterConditions', 'The most conditions in one query.'),
  inValues: count('inValues', 'The most values in one `in` or `nin`.'),
  groupFields: count('groupFields', 'The most fields in the `groupBy` of an aggregate.'),
  groupLists: count('groupLists', 'The most to-many relations and arrays in one `groupBy`.'),
  groupMemberships: count(
    'groupMemberships',
    'The most records that an aggregate outside PostgreSQL holds in memory. A record counts once ' +
      'for each of its groups.',
  ),
  aggregateFigures: count('aggregateFigures', 'The most sums and other figures in an aggregate.'),
  aggregateRelations: count('aggregateRelations', 'The most relations that an aggregate follows.'),
  writeRecords: count(
    'writeRecords',
    'The most records in one create, nested records in one write, or operations in a batch.',
  ),
  bulkRecords: count('bulkRecords', 'The highest `_max` of an update or a delete by filter.'),
  bodySize: bytes('bodySize', 'The largest JSON body.'),
  bodyDepth: count('bodyDepth', 'How deep a JSON body, or a parameter, can nest.'),
  importSize: bytes('importSize', 'The largest file to import.'),
  queryTimeout: time('queryTimeout', 'How long one API query may run.'),
  hookTimeout: time('hookTimeout', 'How long one hook, validator or permission function may run.'),
  hookDepth: count('hookDepth', 'How deep hooks can trigger other hooks.'),
  graphqlCost: count(
    'graphqlCost',
    'The highest cost of a GraphQL operation, which is roughly the number of values that ' +
      'it returns.',
  ),
  graphqlFields: count('graphqlFields', 'The most selections in a GraphQL document.'),
  graphqlSize: bytes('graphqlSize', 'The largest GraphQL document, without its variables.'),
} satisfies Record<keyof Limits, Setting<number>>;
