import {
  GraphQLID,
  GraphQLInt,
  GraphQLNonNull,
  GraphQLObjectType,
  GraphQLSchema,
  GraphQLString,
  specifiedDirectives,
} from 'graphql';
import type { Capabilities } from '../../capabilities';
import type { OperationNames } from '../../capabilities/names';
import type { CustomFields } from '../custom/fields';
import { aggregateField } from './aggregates';
import { filterArguments, listArguments } from './arguments';
import { exportDirective, transactionDirective } from './directives';
import { id, mutations, type RootField, type RootFields } from './mutations';
import { pageType, recordsOf, recordType } from './records';
import { TypeRegistry } from './registry';
import { blockTypes } from './structures';

function queries(registry: TypeRegistry, capabilities: Capabilities): RootFields {
  if (!capabilities.actions.includes('read')) return {};
  const { name } = capabilities.resource;
  const type = recordType(registry, capabilities);
  const args = listArguments(registry, capabilities);
  const after = { type: GraphQLString, description: 'The nextCursor of the page before.' };
  return {
    one: { type, args: { id }, description: `One record of ${name}, or null.` },
    list: { type: recordsOf(type), args, description: `Records of ${name}: 25, or \`limit\`.` },
    count: {
      type: new GraphQLNonNull(GraphQLInt),
      args: filterArguments(registry, capabilities),
      description: `How many records of ${name} match.`,
    },
    page: {
      type: new GraphQLNonNull(pageType(registry, capabilities)),
      args: { ...args, after },
      description: `Records of ${name}, with their total and a cursor.`,
    },
    aggregate: aggregateField(registry, capabilities),
  };
}

function rootFields(
  { resource, names, locales }: Capabilities,
  fields: RootFields,
): [string, RootField][] {
  const description = `The language that is read and written: ${locales.join(', ')}.`;
  const language = locales.length > 0 && { locale: { type: GraphQLString, description } };
  // The keys are those of `OperationNames`, which `Object.entries` forgets.
  const entries = Object.entries(fields) as [keyof OperationNames, RootField][];
  return entries.map(([operation, field]) => [
    names.operations[operation],
    {
      ...field,
      args: { ...field.args, ...language },
      extensions: { meaning: { kind: 'operation', operation, resourceUid: resource.uid } },
      resolve: (execution, _args, _context, { path }) => execution.run(String(path.key)),
    },
  ]);
}

/** It also gives `Query` a field for a caller who may read nothing. */
const callerField: RootField = {
  type: new GraphQLNonNull(
    new GraphQLObjectType({
      name: '_Caller',
      fields: {
        id: { type: GraphQLID, description: 'Null without credentials.' },
        role: { type: new GraphQLNonNull(GraphQLString) },
      },
    }),
  ),
  description: 'Who is calling. The schema holds only what they may use.',
  resolve: ({ caller }) => ({ id: caller.userId, role: caller.role }),
};

/** The schema holds nothing of any one caller, so all who have the same capabilities can share it. */
export function buildSchema(allCapabilities: Capabilities[], custom?: CustomFields): GraphQLSchema {
  const registry = new TypeRegistry(allCapabilities, custom);
  const reads = allCapabilities.flatMap((capabilities) =>
    rootFields(capabilities, queries(registry, capabilities)),
  );
  const writes = allCapabilities.flatMap((capabilities) =>
    rootFields(capabilities, mutations(registry, capabilities)),
  );
  if (custom) {
    reads.push(...custom.at(registry, 'queryFields', [...reads, ['_caller', callerField]]));
    writes.push(...custom.at(registry, 'mutationFields', writes));
  }
  const root = (name: string, fields: [string, RootField][]): GraphQLObjectType =>
    new GraphQLObjectType({ name, fields: Object.fromEntries(fields) });
  return new GraphQLSchema({
    query: root('Query', [...reads, ['_caller', callerField]]),
    mutation: writes.length > 0 ? root('Mutation', writes) : undefined,
    types: allCapabilities.flatMap((capabilities) =>
      capabilities.readable.flatMap(({ field }) =>
        blockTypes({ registry, capabilities, path: [field.name] }, field, recordType),
      ),
    ),
    directives: [
      ...specifiedDirectives,
      ...(writes.length > 0 ? [transactionDirective, exportDirective] : []),
    ],
  });
}
