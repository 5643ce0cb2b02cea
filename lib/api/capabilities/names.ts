import pluralize from 'pluralize';
import { fieldTypeNames, fieldTypes } from '../../core/schema/fields';

/** What a resource's types are called. Those of its enum fields add `_<field>` to these. */
export interface TypeNames {
  record: string;
  partial: string;
  page: string;
  filter: string;
  listFilter: string;
  sort: string;
  createInput: string;
  updateInput: string;
}

interface ClaimedOperationNames {
  one: string;
  list: string;
  count: string;
  page: string;
  create: string;
  createMany: string;
  update: string;
  delete: string;
}

/** These are all mutations, so none can meet the name of a query. */
interface DerivedOperationNames {
  save: string;
  upsert: string;
  upsertMany: string;
  updateMany: string;
  deleteMany: string;
  previewDelete: string;
  previewDeleteMany: string;
  publish: string;
  unpublish: string;
  discard: string;
}

export type OperationNames = ClaimedOperationNames & DerivedOperationNames & { aggregate: string };

export interface Names {
  types: TypeNames;
  operations: OperationNames;
}

const scalarsOfFields = fieldTypeNames.flatMap((type) => {
  const described = fieldTypes[type].graphql({ type });
  return 'scalar' in described ? described.scalar : [];
});
const scalars = ['Int', 'Array', ...scalarsOfFields];
const reservedTypes = [
  ...['Query', 'Mutation', 'Subscription'],
  ...scalars.flatMap((name) => [name, `${name}Filter`]),
];

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);
const pascalCase = (name: string): string => name.split('_').map(capitalised).join('');

/** `Album` gives `album`, and `HTMLPages` gives `htmlPages`. */
function lowerFirst(name: string): string {
  return name.replace(/^[A-Z]+(?![a-z]{2})|^[A-Z]/, (start) => start.toLowerCase());
}

/** Adds words in the name's own style: `albumsCount`, but `blog_posts_count`. */
function suffixed(name: string, ...words: string[]): string {
  if (!name.includes('_')) return name + words.map(capitalised).join('');
  return [name.replace(/_$/, ''), ...words].join('_');
}

/** The singular and the plural. Only the last word changes: `sales_people`, `salesPerson`. */
function numbersOf(name: string): [string, string] {
  const [, head = '', word = ''] = /^(.*?)([A-Z]?[a-z]{2,})$/.exec(name) ?? [];
  if (word === '') return [name, name];
  const singular = pluralize.singular(word) || word;
  return [head + singular, singular === word ? head + pluralize.plural(word) : name];
}

function typeNames(record: string): TypeNames {
  return {
    record,
    partial: `${record}Partial`,
    page: `${record}Page`,
    filter: `${record}Filter`,
    listFilter: `${record}ListFilter`,
    sort: `${record}Sort`,
    createInput: `${record}CreateInput`,
    updateInput: `${record}UpdateInput`,
  };
}

function operationNames(singular: string, plural: string): ClaimedOperationNames {
  const [one, list] = [lowerFirst(singular), lowerFirst(plural)];
  return {
    one: one === list ? suffixed(one, 'by', 'id') : one,
    list,
    count: suffixed(list, 'count'),
    page: suffixed(list, 'page'),
    create: `create${pascalCase(singular)}`,
    createMany: `createMany${pascalCase(plural)}`,
    update: `update${pascalCase(singular)}`,
    delete: `delete${pascalCase(singular)}`,
  };
}

/** No resource's name holds `__`, so nothing else can be called by one of these. */
function exactOperationNames(name: string): ClaimedOperationNames {
  return {
    one: `${name}__one`,
    list: `${name}__list`,
    count: `${name}__count`,
    page: `${name}__page`,
    create: `${name}__create`,
    createMany: `${name}__createMany`,
    update: `${name}__update`,
    delete: `${name}__delete`,
  };
}

/** `createAlbum` gives `replaceAlbum`, which is as unique as the name that it comes from. */
export function withVerb(createName: string, verb: string): string {
  return createName.replace(/(?<=__)create(?=(Many)?$)|^create(?!.*__)/, verb);
}

/** They claim nothing, so they take no name from another resource. */
function withDerived(claimed: ClaimedOperationNames): OperationNames {
  const { list, create, createMany } = claimed;
  return {
    ...claimed,
    // With fewer underscores, it could be the name of another resource's query.
    aggregate: `${list}__aggregate`,
    save: withVerb(create, 'save'),
    upsert: withVerb(create, 'upsert'),
    upsertMany: withVerb(createMany, 'upsert'),
    updateMany: withVerb(createMany, 'update'),
    deleteMany: withVerb(createMany, 'delete'),
    previewDelete: withVerb(create, 'previewDelete'),
    previewDeleteMany: withVerb(createMany, 'previewDelete'),
    publish: withVerb(create, 'publish'),
    unpublish: withVerb(create, 'unpublish'),
    discard: withVerb(create, 'discard'),
  };
}

/** Takes the first set of names of which none is taken. */
function claim<Group extends object>(taken: Set<string>, wishes: Group[], last: Group): Group {
  const isFree = (group: Group): boolean => Object.values(group).every((name) => !taken.has(name));
  const chosen = wishes.find(isFree) ?? last;
  for (const name of Object.values(chosen)) taken.add(name);
  return chosen;
}

/** Names for each resource. One that comes later never changes those of an earlier one. */
export function assignNames(oldestFirst: string[]): Map<string, Names> {
  const takenTypes = new Set(reservedTypes);
  const takenOperations = new Set<string>();
  const namesOf = (name: string): Names => {
    const [singular, plural] = numbersOf(name);
    const type = pascalCase(singular);
    return {
      types: claim(
        takenTypes,
        [typeNames(type), typeNames(`${type}Record`)],
        typeNames(`${name}__Record`),
      ),
      operations: withDerived(
        claim(
          takenOperations,
          [
            operationNames(singular, plural),
            operationNames(suffixed(singular, 'record'), suffixed(singular, 'records')),
          ],
          exactOperationNames(name),
        ),
      ),
    };
  };
  return new Map(oldestFirst.map((name) => [name, namesOf(name)]));
}
