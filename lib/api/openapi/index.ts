import type { OpenAPIObject, PathsObject } from 'openapi3-ts/oas31';
import type { Action } from '../../core/schema/definition';
import type { Config } from '../../platform/config';
import type { DeclaredEndpoint } from '../../project/extensions/endpoints';
import { type Capabilities, capabilitiesOf } from '../capabilities';
import type { Context } from '../../records';
import { accountCalls } from './calls/accounts';
import { draftCalls, releaseCalls, takingDraft } from './calls/drafts';
import { withEndpoints } from './calls/endpoints';
import { fileCalls } from './calls/files';
import { aggregating } from './calls/aggregates';
import { generalCalls, generalTag } from './calls/general';
import { historyCalls } from './calls/history';
import { type CallsOf, reading } from './calls/records';
import type { Setting } from './calls/setting';
import { streamCalls } from './calls/stream';
import { creating, deleting, updating } from './calls/writes';
import { inputSchemas, nestedAmong } from './inputs';
import { invitationCalls, joinCalls } from './calls/tenants';
import { asText, type Call } from './parts';
import { recordSchemas, relatedAmong } from './records';
import { refused, sharedResponses, sharedSchemas } from './shared';

export interface DocumentOptions {
  config: Config;
  endpoints: DeclaredEndpoint[];
  /** The path under which another app has mounted the API, or nothing. */
  basePath: string;
  /** For the reference page: one filter for each field, and related records as plain objects. */
  abridged: boolean;
}

const callsByAction: Record<Action, CallsOf> = {
  read: (...resource) => [...reading(...resource), ...aggregating(...resource)],
  create: creating,
  update: updating,
  delete: deleting,
};

function recordCalls(capabilities: Capabilities, setting: Setting): Call[] {
  const path = `${setting.prefix}/${capabilities.resource.name}`;
  return capabilities.actions.flatMap((action) =>
    takingDraft(capabilities, callsByAction[action](capabilities, path, setting)),
  );
}

function resourceCalls(capabilities: Capabilities, setting: Setting): Call[] {
  const calls = [
    recordCalls,
    draftCalls,
    fileCalls,
    historyCalls,
    invitationCalls,
    streamCalls,
  ].flatMap((of) => of(capabilities, setting));
  return calls.map((call) => ({ ...call, tags: [capabilities.resource.name] }));
}

function pathsOf(calls: Call[]): PathsObject {
  const paths: PathsObject = {};
  for (const { method, path, responses, ...operation } of calls) {
    const all = { ...responses, '4XX': refused, '5XX': refused };
    paths[path] = { ...paths[path], [method]: { ...operation, responses: all } };
  }
  return paths;
}

function introduction({ caller }: Context, abridged: boolean): string {
  const isStranger = caller.via === 'anonymous';
  const who = caller.key?.scope ? 'this API key' : `the role \`${caller.role}\``;
  const scope = `This is what ${isStranger ? 'someone without credentials' : who} may use.`;
  if (!abridged) return scope;
  const hint = isStranger ? ' To see more, sign in to the console or press **Authorize**.' : '';
  return `${scope}${hint}\n\n[OpenAPI document](./openapi.json) · [GraphQL explorer](./graphql)`;
}

/** The OpenAPI 3.1 document of what one caller may use. */
export async function documentFor(
  context: Context,
  { config, endpoints, basePath, abridged }: DocumentOptions,
): Promise<OpenAPIObject> {
  const { catalog, caller, limits } = context;
  const policy = await context.policy.about(catalog.schema.resources);
  const allCapabilities = capabilitiesOf(policy, catalog);
  const setting = { prefix: config.api.prefix, limits, abridged };
  const related = relatedAmong(allCapabilities, abridged);
  const nested = nestedAmong(allCapabilities, abridged);
  const calls = [
    ...allCapabilities.flatMap((capabilities) => resourceCalls(capabilities, setting)),
    ...releaseCalls(allCapabilities, setting),
    ...accountCalls(caller, config),
    ...joinCalls(catalog.schema),
    ...generalCalls(setting, allCapabilities.length > 0),
  ];
  return {
    openapi: '3.1.0',
    info: { title: 'Snapline API', version: '1', description: introduction(context, abridged) },
    // The page may call only the origin that it came from.
    servers: [{ url: `${(abridged ? undefined : config.publicUrl) ?? ''}${basePath}` || '/' }],
    security: [{ bearer: [] }, { apiKey: [] }, ...(caller.via === 'anonymous' ? [{}] : [])],
    tags: [
      ...allCapabilities.map(({ resource: { name, definition } }) => ({
        name,
        description: asText(definition.description ?? definition.displayName),
      })),
      { name: 'auth', description: 'Accounts, tokens and keys.' },
      { name: generalTag },
    ],
    paths: pathsOf(withEndpoints(calls, endpoints, caller, setting)),
    components: {
      schemas: {
        ...Object.fromEntries(
          allCapabilities.flatMap((capabilities) => [
            ...recordSchemas(capabilities, related),
            ...inputSchemas(capabilities, nested),
          ]),
        ),
        ...sharedSchemas,
      },
      responses: sharedResponses,
      securitySchemes: {
        bearer: { type: 'http', scheme: 'bearer', description: 'An access token or an API key.' },
        apiKey: { type: 'apiKey', in: 'header', name: 'X-API-Key' },
      },
    },
  };
}
