import { GraphQLObjectType, parseType, type TypeNode } from 'graphql';
import { isPlainObject } from '../../../core/json/value';
import type {
  GraphqlField,
  GraphqlFields,
  GraphqlTypeRef,
  GraphqlTypes,
  ResourceCode,
} from '../../../project/extensions/types';

export interface DeclaredField extends Omit<GraphqlField, 'type' | 'args'> {
  name: string;
  /** Tells it from every other field. */
  position: number;
  type: TypeNode;
  args: DeclaredField[];
  defaultValue?: unknown;
}

export type DeclaredType = { description?: string } & (
  | { kind: 'object' | 'input'; fields: DeclaredField[] }
  | { kind: 'enum' | 'scalar'; config: object }
);

export interface PlacedField extends DeclaredField {
  /** The name of the resource whose code declares it. */
  owner: string;
  place: 'typeFields' | 'queryFields' | 'mutationFields';
}

/** No resource's name holds `__`, so no other type can start like this. */
export const resourceMark = 'Resource__';

const kinds: Record<string, DeclaredType['kind']> = {
  GraphQLObjectType: 'object',
  GraphQLInputObjectType: 'input',
  GraphQLEnumType: 'enum',
  GraphQLScalarType: 'scalar',
};

/** A type's name differs from its resource's and may be hidden from a caller, so this stands in for it. */
const standIns: GraphqlTypes = {
  getType: (resource) => new GraphQLObjectType({ name: resourceMark + resource, fields: {} }),
};

/**
 * The fields and types that a project's code declares, as plain descriptions. Types that were made
 * with the `graphql` package are read and not used, since the project may have its own copy of it.
 */
export class Declared {
  readonly fields: PlacedField[] = [];
  readonly types = new Map<string, DeclaredType>();
  private count = 0;

  constructor(resources: ResourceCode[]) {
    for (const { name: owner, graphql } of resources) {
      try {
        for (const [name, fields] of Object.entries(graphql?.types ?? {})) {
          this.types.set(name, { kind: 'object', fields: this.fieldsIn(fields) });
        }
        for (const place of ['typeFields', 'queryFields', 'mutationFields'] as const) {
          const fields = this.fieldsIn(blockOf(graphql?.[place]));
          const idle = fields.find(({ resolve }) => !resolve);
          if (idle) throw new Error(`${idle.name} has no resolve.`);
          this.fields.push(...fields.map((field) => ({ ...field, owner, place })));
        }
      } catch (cause) {
        const reason = cause instanceof Error ? cause.message : String(cause);
        throw new Error(`In the graphql of ${owner}: ${reason}`, { cause });
      }
    }
  }

  private fieldsIn(block: object): DeclaredField[] {
    return Object.entries(block).map(([name, given]) => {
      const field = typeof given === 'string' ? { type: given } : given;
      if (!isPlainObject(field) || !field.type) throw new Error(`${name} needs a type.`);
      if (![field.access ?? []].flat().every((each) => /^(string|boolean)$/.test(typeof each))) {
        throw new Error(
          `the access of ${name} takes only roles. To decide in code, throw a Refusal.`,
        );
      }
      // Building the schema checks the rest.
      const { type, args = {}, ...rest } = field as unknown as GraphqlField;
      this.noteType(type);
      return {
        ...rest,
        name,
        position: this.count++,
        type: parseType(String(type)),
        args: this.fieldsIn(args),
      };
    });
  }

  private noteType(type: GraphqlTypeRef): void {
    if (typeof type === 'string') return;
    const inner = Reflect.get(type, 'ofType');
    if (inner) return this.noteType(inner);
    const name = String(type);
    if (name.startsWith(resourceMark) || this.types.has(name)) return;
    const kind = kinds[Reflect.get(type, Symbol.toStringTag)];
    if (!kind) throw new Error(`${name} must be an object, input, enum or scalar type.`);
    const config = Reflect.get(type, 'toConfig').call(type);
    if (kind === 'enum' || kind === 'scalar') return void this.types.set(name, { kind, config });
    // Noted before its fields are read, since they may lead back to it.
    const declared = { kind, description: config.description, fields: [] as DeclaredField[] };
    this.types.set(name, declared);
    declared.fields = this.fieldsIn(config.fields);
  }
}

function blockOf(given: GraphqlFields = {}): object {
  return typeof given === 'function' ? given(standIns) : given;
}
