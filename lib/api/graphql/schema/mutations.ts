import {
  GraphQLBoolean,
  GraphQLEnumType,
  type GraphQLFieldConfig,
  type GraphQLFieldConfigArgumentMap,
  GraphQLID,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLList,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLString,
} from 'graphql';
import { traitsOf } from '../../../core/schema/built-in';
import { defaultMax } from '../../../records/by-filter';
import type { Capabilities } from '../../capabilities';
import type { OperationNames } from '../../capabilities/names';
import type { Execution } from '../execution';
import { filterArguments, filterType } from './arguments';
import {
  createInput,
  listOf,
  treeInput,
  treeRelations,
  updateInput,
  updateMembers,
  upsertInput,
} from './inputs';
import { recordsOf, recordType } from './records';
import type { TypeRegistry } from './registry';
import { dateTimeScalar } from './scalars';

export type RootField = GraphQLFieldConfig<Execution, unknown>;
export type RootFields = Partial<Record<keyof OperationNames, RootField>>;
type Mutations = (registry: TypeRegistry, capabilities: Capabilities) => RootFields;

const needed = (type: GraphQLInputType): { type: GraphQLInputType } => ({
  type: type instanceof GraphQLNonNull ? type : new GraphQLNonNull(type),
});

export const id = needed(GraphQLID);
const count = { type: new GraphQLNonNull(GraphQLInt) };

const affected = new GraphQLObjectType({ name: '_Affected', fields: { affected: count } });
const counts = recordsOf(
  new GraphQLObjectType({
    name: '_ResourceCount',
    fields: { resource: { type: new GraphQLNonNull(GraphQLString) }, count },
  }),
);
const deletePreview = new GraphQLObjectType({
  name: '_DeletePreview',
  description: 'What a delete would do, as far as the caller may read it.',
  fields: {
    affected: { ...count, description: 'How many records it names or matches.' },
    deleted: { type: counts, description: 'Those, and the records that would go with them.' },
    unlinked: { type: counts, description: 'The records that would stay, and lose a link.' },
  },
});
const onConflict = {
  type: new GraphQLEnumType({ name: '_OnConflict', values: { update: {}, ignore: {} } }),
  description: 'With `ignore`, a record that exists is left alone.',
};

const canRead = ({ actions }: Capabilities): boolean => actions.includes('read');
const canCreate = ({ actions, resource }: Capabilities): boolean =>
  actions.includes('create') && !traitsOf(resource).createdByUpload;

function conditions(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLFieldConfigArgumentMap {
  const description = 'Refuses with STALE_RECORD unless the record matches.';
  return {
    ifUpdatedAt: {
      type: dateTimeScalar,
      description: "Refuses with STALE_RECORD unless this is still the record's updated_at.",
    },
    ...(canRead(capabilities) && { if: { type: filterType(registry, capabilities), description } }),
  };
}

function selector(
  registry: TypeRegistry,
  capabilities: Capabilities,
): GraphQLFieldConfigArgumentMap {
  return {
    ...filterArguments(registry, capabilities),
    all: { type: GraphQLBoolean, description: 'Allows a write without a filter.' },
    max: {
      type: GraphQLInt,
      description: `If more records match, none is changed. The default is ${defaultMax}.`,
    },
  };
}

const creating: Mutations = (registry, capabilities) => {
  if (!canCreate(capabilities)) return {};
  const type = recordType(registry, capabilities);
  const input = createInput(registry, capabilities);
  return {
    create: { type, args: { input: needed(input) } },
    createMany: {
      type: new GraphQLList(new GraphQLNonNull(type)),
      args: { input: needed(listOf(input)) },
      description: 'Creates all the records or none.',
    },
  };
};

const upserting: Mutations = (registry, capabilities) => {
  const { upsertKeys, names } = capabilities;
  if (upsertKeys.length === 0) return {};
  // An enum cannot have the values `true`, `false` and `null`, which a field may be called.
  const values = upsertKeys.map((key) => [
    key.join('__').replace(/^(true|false|null)$/, '_$1'),
    { value: key },
  ]);
  const name = `${names.types.record}__Key`;
  const key = new GraphQLEnumType({ name, values: Object.fromEntries(values) });
  const on = { ...needed(key), description: 'The unique field or index that finds the record.' };
  const input = upsertInput(registry, capabilities);
  const record = recordType(registry, capabilities);
  const result = (suffix: string, member: string, type: GraphQLOutputType): GraphQLObjectType =>
    new GraphQLObjectType({
      name: `${names.types.record}__${suffix}`,
      fields: {
        [member]: {
          type,
          description: 'Null for a record that was ignored, and that the caller may not read.',
          extensions: { meaning: { kind: 'records' } },
        },
        ...{ created: count, updated: count, unchanged: count },
      },
    });
  return {
    upsert: {
      type: result('Upsert', 'record', record),
      args: { on, input: needed(input), onConflict },
      description: 'Creates the record, or updates the one that has its key.',
    },
    upsertMany: {
      type: result('UpsertMany', 'records', new GraphQLNonNull(new GraphQLList(record))),
      args: { on, input: needed(listOf(input)), onConflict },
      description: 'Creates or updates all the records, or none.',
    },
  };
};

const updating: Mutations = (registry, capabilities) => {
  if (!capabilities.actions.includes('update')) return {};
  if (updateMembers(registry, capabilities).length === 0) return {};
  const type = recordType(registry, capabilities);
  const input = needed(updateInput(registry, capabilities));
  const when = conditions(registry, capabilities);
  const fields: RootFields = {
    update: {
      type,
      args: { id, input, ...when },
      description: 'Changes the fields that `input` names.',
    },
  };
  if (!canRead(capabilities)) return fields;
  fields.updateMany = {
    type: affected,
    args: { ...selector(registry, capabilities), input },
    description: 'Changes all the records that match, or none.',
  };
  if (treeRelations(capabilities).length === 0) return fields;
  fields.save = {
    type,
    args: { id, input: needed(treeInput(registry, capabilities)), ...when },
    description:
      'Stores the record with its related records as they are sent. Those that a list leaves out are deleted or unlinked.',
  };
  return fields;
};

const deleting: Mutations = (registry, capabilities) => {
  if (!capabilities.actions.includes('delete')) return {};
  const type = recordType(registry, capabilities);
  const args = { id, ...conditions(registry, capabilities) };
  const preview = { type: deletePreview, description: 'A dry run, which changes nothing.' };
  const fields: RootFields = {
    delete: { type, args, description: 'Answers the record as it was.' },
    previewDelete: { ...preview, args },
  };
  if (!canRead(capabilities)) return fields;
  const matching = selector(registry, capabilities);
  const description = 'Deletes all the records that match, or none.';
  return {
    ...fields,
    deleteMany: { type: affected, args: matching, description },
    previewDeleteMany: { ...preview, args: matching },
  };
};

const publishing: Mutations = (registry, capabilities) => {
  if (!capabilities.drafts) return {};
  const args = {
    id,
    ifUpdatedAt: {
      type: dateTimeScalar,
      description: "Refuses with STALE_RECORD unless this is still the draft's updated_at.",
    },
  };
  const discard = {
    type: GraphQLID,
    args,
    description: 'Drops the draft. A record that is not live is deleted.',
  };
  if (!capabilities.drafts.publishes) return { discard };
  const type = recordType(registry, capabilities);
  const timed = {
    ...args,
    at: { type: dateTimeScalar, description: 'Schedules it for this time.' },
  };
  return {
    discard,
    publish: { type, args: timed, description: 'Makes the draft live.' },
    unpublish: { type, args: timed, description: 'Turns the live record into a draft.' },
  };
};

/** Each can be null, so that one which fails does not hide the answers of those that were written. */
export const mutations: Mutations = (registry, capabilities) => ({
  ...creating(registry, capabilities),
  ...upserting(registry, capabilities),
  ...updating(registry, capabilities),
  ...deleting(registry, capabilities),
  ...publishing(registry, capabilities),
});
