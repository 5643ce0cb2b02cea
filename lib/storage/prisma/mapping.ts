import { z } from 'zod';
import type { DefinitionInput } from '../../core/schema/definition';
import type { Field, Resource } from '../../core/schema/model';
import type { Block, SchemaField } from './schema';

export type Arguments = Record<string, unknown>;

/** The part of a generated model's API that the adapter calls. */
export interface Delegate {
  findMany(query: Arguments): Promise<Arguments[]>;
  count(query: Arguments): Promise<number>;
  create(query: Arguments): Promise<Arguments>;
  update(query: Arguments): Promise<Arguments>;
  updateMany(query: Arguments): Promise<Arguments>;
  deleteMany(query: Arguments): Promise<Arguments>;
}

export interface TransactionClient {
  $executeRawUnsafe(sql: string): Promise<unknown>;
}

export interface Client {
  $disconnect(): Promise<void>;
  $transaction(
    work: (client: TransactionClient) => Promise<void>,
    options: { maxWait: number; timeout: number },
  ): Promise<void>;
}

/** What a client knows of itself. Prisma has no public way to ask. */
export const clientFacts = z.object({
  _engineConfig: z.object({ inlineSchema: z.string(), activeProvider: z.string() }),
  _globalOmit: z.record(z.string(), z.record(z.string(), z.unknown())).optional(),
});

/** How the resource of one model reaches it. */
export interface ModelMapping {
  model: Block;
  definition: DefinitionInput;
  /** By the resource's field name. Two fields may show one column, and a model may lack the times. */
  columns: Map<string, SchemaField>;
  /** The fields whose value is made by `joinKey`: a composite id, and the relations to one. */
  joined: Map<string, SchemaField[]>;
  /** By the name of the field that stores a link: the model's relation field, and its opposite. */
  relations: Map<string, { near: SchemaField; far: SchemaField }>;
}

export const delegateName = (model: string): string =>
  model.charAt(0).toLowerCase() + model.slice(1);

export class Mappings {
  constructor(
    readonly all: ModelMapping[],
    readonly provider: string,
    /** Why some models or fields are not among them. */
    readonly leftOut: string[],
  ) {}

  of({ name }: Resource): ModelMapping {
    const mapping = this.all.find(({ definition }) => definition.name === name);
    if (!mapping) throw new Error(`No model of the Prisma client is the resource ${name}.`);
    return mapping;
  }

  columnOf(resource: Resource, { name }: Field): SchemaField | undefined {
    return this.of(resource).columns.get(name);
  }

  partsOf(resource: Resource, { name }: Field): SchemaField[] | undefined {
    return this.of(resource).joined.get(name);
  }

  /** The columns that a field's value comes from. */
  sourcesOf(resource: Resource, field: Field): SchemaField[] {
    return this.partsOf(resource, field) ?? [this.columnOf(resource, field) ?? []].flat();
  }

  delegate(client: object, resource: Resource): Delegate {
    return Reflect.get(client, delegateName(this.of(resource).model.name));
  }
}
