import {
  GraphQLEnumType,
  type GraphQLFieldConfig,
  type GraphQLInputFieldConfig,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLScalarType,
  type GraphQLType,
  Kind,
  specifiedScalarTypes,
  type TypeNode,
} from 'graphql';
import type { Caller } from '../../../core/access/caller';
import { sameName } from '../../../core/schema/names';
import type { Capabilities } from '../../capabilities';
import { admission } from '../../http/code/endpoints';
import { recordType } from '../schema/records';
import type { TypeRegistry } from '../schema/registry';
import { dateTimeScalar, jsonScalar } from '../schema/scalars';
import { type Declared, type DeclaredField, type PlacedField, resourceMark } from './declared';
import type { CustomContext } from './resolvers';

/** What a field of the project's own stands for. */
export interface Custom extends Pick<DeclaredField, 'resolve'> {
  /** How a message names it. */
  label: string;
  place: PlacedField['place'] | 'types';
  /** The uid of the resource whose records it answers with, if it does. */
  resourceUid: string | undefined;
}

declare module 'graphql' {
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- They must match the library's.
  interface GraphQLFieldExtensions<_TSource, _TContext, _TArgs> {
    custom?: Custom;
  }
}

type Entry = [string, GraphQLFieldConfig<unknown, unknown>];

const scalars = [...specifiedScalarTypes, jsonScalar, dateTimeScalar];
const nameIn = (node: TypeNode): string =>
  node.kind === Kind.NAMED_TYPE ? node.name.value : nameIn(node.type);

/** The declared fields that a caller may use. */
export function admittedFields({ fields, types }: Declared, caller: Caller): DeclaredField[] {
  const inTypes = [...types.values()].flatMap((type) => ('fields' in type ? type.fields : []));
  const isRoot = (field: DeclaredField): boolean =>
    'place' in field && field.place !== 'typeFields';
  return [...fields, ...inTypes].filter((field) => {
    const { access = isRoot(field) ? undefined : true } = field;
    return admission({ access }, caller) === true;
  });
}

/** The project's own part of one schema. A field that leads to a resource which the caller lacks is left out. */
export class CustomFields {
  /** Why each field that was left out was. */
  readonly omissions: string[] = [];
  /** The fields whose names are taken. */
  readonly clashes: string[] = [];

  constructor(
    private readonly declared: Declared,
    private readonly admitted: DeclaredField[],
    private readonly allCapabilities: Capabilities[],
  ) {}

  /** Those of one place, and for `typeFields`, of one resource. `taken` are the generated fields. */
  at(
    registry: TypeRegistry,
    place: PlacedField['place'],
    taken: [string, unknown][],
    resource?: string,
  ): Entry[] {
    const names = new Set(taken.map(([name]) => name));
    return this.declared.fields.flatMap((field): Entry[] => {
      const { name, owner } = field;
      if (field.place !== place || !sameName(owner, resource ?? owner)) return [];
      if (!this.admitted.includes(field)) return [];
      const label = `${name} in the ${place} of ${owner}`;
      const missing = this.missingFor(field, new Set());
      if (missing) this.omissions.push(`${label} needs the type ${missing}, which does not exist.`);
      else if (names.has(name)) this.clashes.push(`${label} has a name that is taken.`);
      if (missing || names.has(name)) return [];
      names.add(name);
      return [[name, this.outputField(registry, field, place, label)]];
    });
  }

  private resourceBehind(name: string): Capabilities | undefined {
    return this.allCapabilities.find(
      ({ resource, names, actions }) =>
        actions.includes('read') &&
        (names.types.record === name || sameName(resourceMark + resource.name, name)),
    );
  }

  private fieldsOf(name: string): DeclaredField[] {
    const type = this.declared.types.get(name);
    const fields = type && 'fields' in type ? type.fields : [];
    return fields.filter((field) => this.admitted.includes(field));
  }

  private missingFor(field: DeclaredField, seen: Set<string>): string | undefined {
    const name = nameIn(field.type);
    const type = this.declared.types.get(name);
    const inner = this.fieldsOf(name);
    const isKnown = type
      ? !('fields' in type) || inner.length > 0
      : scalars.some((each) => each.name === name) || this.resourceBehind(name);
    if (!isKnown) return name.replace(resourceMark, 'of ');
    const below = seen.has(name) ? [] : inner;
    seen.add(name);
    return [...field.args, ...below].map((each) => this.missingFor(each, seen)).find(Boolean);
  }

  private outputField(
    registry: TypeRegistry,
    field: DeclaredField,
    place: Custom['place'],
    label: string,
  ): Entry[1] {
    const { description, deprecationReason, resolve } = field;
    const name = nameIn(field.type);
    const resource = this.declared.types.has(name) ? undefined : this.resourceBehind(name);
    const custom: Custom = { label, place, resolve, resourceUid: resource?.resource.uid };
    return {
      // The schema's validation refuses an input type here.
      type: this.typeOf(registry, field.type) as GraphQLOutputType,
      args: this.inputFields(registry, field.args),
      description,
      deprecationReason,
      extensions: { custom },
      resolve: (parent, args, context, info) =>
        // `planAndExecute` gives every operation this context.
        (context as CustomContext).resolvers.resolve(custom, Object(parent), args, info),
    };
  }

  private inputFields(
    registry: TypeRegistry,
    fields: DeclaredField[],
  ): Record<string, GraphQLInputFieldConfig> {
    const entries = fields.map(({ name, type, defaultValue, description }) => [
      name,
      // The schema's validation refuses an output type here.
      { type: this.typeOf(registry, type) as GraphQLInputType, defaultValue, description },
    ]);
    return Object.fromEntries(entries);
  }

  private typeOf(registry: TypeRegistry, node: TypeNode): GraphQLType {
    if (node.kind === Kind.NAMED_TYPE) return this.namedType(registry, node.name.value);
    const inner = this.typeOf(registry, node.type);
    return node.kind === Kind.LIST_TYPE ? new GraphQLList(inner) : new GraphQLNonNull(inner);
  }

  private namedType(registry: TypeRegistry, name: string): GraphQLNamedType {
    const scalar = scalars.find((each) => each.name === name);
    const type = this.declared.types.get(name);
    const resource = this.resourceBehind(name);
    if (scalar) return scalar;
    if (!type && resource) return recordType(registry, resource);
    if (!type) throw new Error(`The type ${name} does not exist.`);
    // A key of its own, so that a generated type of this name is refused and not mistaken for it.
    return registry.named(`own ${name}`, () => {
      const { description } = type;
      // Each config came from a type of the same kind.
      if (type.kind === 'enum') return new GraphQLEnumType(type.config as never);
      if (type.kind === 'scalar') return new GraphQLScalarType(type.config as never);
      const own = this.fieldsOf(name);
      if (type.kind === 'input') {
        const fields = () => this.inputFields(registry, own);
        return new GraphQLInputObjectType({ name, description, fields });
      }
      const entryOf = (field: DeclaredField): Entry => [
        field.name,
        this.outputField(registry, field, 'types', `${name}.${field.name}`),
      ];
      const fields = () => Object.fromEntries(own.map(entryOf));
      return new GraphQLObjectType({ name, description, fields });
    });
  }
}
