import {
  type DocumentNode,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  getVariableValues,
  type GraphQLSchema,
} from 'graphql';
import { createYoga, type GraphQLParams, isAsyncIterable, type Plugin } from 'graphql-yoga';
import { LRUCache } from 'lru-cache';
import type { Caller } from '../../core/access/caller';
import type { CatalogStore } from '../../platform/catalog/store';
import type { IdempotencyKey } from '../../features/idempotency';
import { withIdempotencyKey } from '../http/idempotency';
import type { Incoming, Reply } from '../http/message';
import type { Limits } from '../../core/limits';
import type { Logger } from '../../platform/logging';
import type { Records } from '../../records';
import type { Runtime } from '../../project/extensions/runtime';
import type { ResourceCode } from '../../project/extensions/types';
import { splitDraft } from '../http/records/drafts';
import { Declared } from './custom/declared';
import { Resolvers } from './custom/resolvers';
import { parseDocument } from './document';
import { shownError } from './errors';
import { Execution } from './execution';
import { Plan } from './plan';
import { readParams } from './request';
import { exactFloatsRule, knownOperationsRule } from './rules';
import { Schemas } from './schemas';

export interface GraphqlParts {
  catalogs: CatalogStore;
  records: Records;
  limits: Limits;
  logger: Logger;
  runtime: Runtime;
  /** For the fields that it adds. */
  code: ResourceCode[];
}

export type ServeGraphql = (incoming: Incoming, caller: Caller) => Promise<Reply>;

/** One request, as the plugin's hooks share it. */
interface Call {
  caller: Caller;
  params: GraphQLParams;
  schema: GraphQLSchema;
  isMutation: boolean;
  /** `?_draft=true` gives the whole request another schema, which reads and saves drafts. */
  isDraft: boolean;
  key?: IdempotencyKey;
}

type CallContext = { call: Call };

/** In characters of the documents' text; their trees are some hundred times as large. */
const documentCacheSize = 500_000;

/** Plans the whole operation, and only then runs it. */
async function planAndExecute(
  { records, runtime, limits }: GraphqlParts,
  { caller, key, isDraft }: Call,
  args: ExecutionArgs,
): Promise<ExecutionResult> {
  const { schema, document, operationName, variableValues } = args;
  const operation = getOperationAST(document, operationName);
  const rootType = operation && schema.getRootType(operation.operation);
  if (!operation || !rootType) throw new Error('A valid request names no operation.');
  const { coerced, errors } = getVariableValues(
    schema,
    operation.variableDefinitions ?? [],
    variableValues ?? {},
    { maxErrors: 50 },
  );
  if (errors) return { errors };
  const plan = new Plan({ document, operation, rootType, variables: coerced }, limits);
  const execution = new Execution(records, runtime, limits, caller, plan, key, isDraft);
  const contextValue = { resolvers: new Resolvers(runtime, limits, execution) };
  const result = await execute({ ...args, rootValue: execution, contextValue });
  const { warnings } = execution;
  return warnings.length > 0 ? { ...result, extensions: { warnings } } : result;
}

function snaplinePlugin(parts: GraphqlParts, schemas: Schemas): Plugin<CallContext, CallContext> {
  const { catalogs, records, limits, logger } = parts;
  return {
    onRequestParse: ({ serverContext, setRequestParser }) =>
      setRequestParser(() => serverContext.call.params),
    onParams({ paramsHandler, setParamsHandler, context: { call } }) {
      // A name that this instance does not know yet causes one reload, not an error.
      setParamsHandler(async (payload) => {
        const result = await paramsHandler(payload);
        if (isAsyncIterable(result) || 'data' in result) return result;
        const known = call.schema;
        await catalogs.refresh();
        call.schema = await records.run(call.caller, (context) => schemas.of(context), {
          drafts: call.isDraft,
        });
        return call.schema === known ? result : paramsHandler(payload);
      });
    },
    onEnveloped: ({ context, setSchema }) => setSchema(context?.call.schema),
    onParse: ({ setParseFn }) => setParseFn((text) => parseDocument(String(text), limits)),
    onValidate({ addValidationRule, params, context: { call } }) {
      const operation = getOperationAST(params.documentAST, call.params.operationName);
      call.isMutation = operation?.operation === 'mutation';
      addValidationRule(exactFloatsRule);
      addValidationRule(knownOperationsRule);
    },
    onExecute: ({ setExecuteFn, args: { contextValue } }) =>
      setExecuteFn((args) => planAndExecute(parts, contextValue.call, args)),
    onResultProcess({ result, setResult, serverContext: { call } }) {
      if (Array.isArray(result) || isAsyncIterable(result) || !result.errors) return;
      const attempt = { ...call, ran: 'data' in result };
      setResult({ ...result, errors: result.errors.map((e) => shownError(e, attempt, logger)) });
    },
  };
}

/** Yoga speaks the protocol. Who is calling, CORS and the body's limits are settled before it. */
export function createGraphql(parts: GraphqlParts): ServeGraphql {
  const schemas = new Schemas(new Declared(parts.code));
  const cacheOf = <Value extends object>(): LRUCache<string, Value> =>
    new LRUCache({ maxSize: documentCacheSize, sizeCalculation: (_, text) => text.length + 100 });
  const yoga = createYoga<CallContext>({
    plugins: [snaplinePlugin(parts, schemas)],
    parserAndValidationCache: {
      documentCache: cacheOf<DocumentNode>(),
      errorCache: cacheOf<Error>(),
    },
    cors: false,
    graphiql: false,
    landingPage: false,
    logging: false,
    maskedErrors: false,
    maxRequestBodySize: false,
  });

  async function serve(incoming: Incoming, caller: Caller, key?: IdempotencyKey): Promise<Reply> {
    const params = await readParams(incoming, parts.limits);
    const { isDraft } = splitDraft(incoming.query);
    const schema = await parts.records.run(caller, (context) => schemas.of(context), {
      drafts: isDraft,
    });
    const response = await yoga.fetch(
      'http://localhost/graphql',
      {
        method: incoming.method === 'POST' ? 'POST' : 'GET',
        headers: { accept: incoming.header('accept') ?? '*/*' },
      },
      { call: { caller, params, schema, isMutation: false, isDraft, key } },
    );
    // Yoga's own `Headers` keeps the case in which a name was written.
    const headers = Object.fromEntries(
      [...response.headers].map(([name, value]) => [name.toLowerCase(), value]),
    );
    // The mount works out the length of what it sends.
    delete headers['content-length'];
    return { status: response.status, headers, body: await response.text() };
  }

  return (sent, caller) =>
    withIdempotencyKey({ incoming: sent, caller }, parts.limits, (incoming, key) =>
      serve(incoming, caller, key),
    );
}
