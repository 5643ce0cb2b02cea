import pluralize from 'pluralize';
import { own } from '../../core/json/value';
import type { FieldInput, IndexDefinition } from '../../core/schema/definition';
import { reservedResources, systemFieldNames } from '../../core/schema/names';
import { checkedDefinition, freeName, requireOverridden, type ResourceOverrides } from '../found';
import { scalarField } from './fields';
import { isUniqueIn, keyOf, mistake, type ModelKey, type PrimaryKey, uniqueSetsOf } from './keys';
import { clientFacts, delegateName, Mappings, type ModelMapping } from './mapping';
import { connectModels } from './relations';
import { attribute, type Block, parsePrismaSchema, type SchemaField } from './schema';
import { timeColumns } from './times';

export interface Choices {
  prismaClient: object;
  models?: string[];
  primaryKey?: PrimaryKey;
  routeNames: Record<string, string>;
  resources: Record<string, ResourceOverrides>;
}

/** Those whose transactions have standard savepoints. */
const providers = ['postgresql', 'cockroachdb', 'mysql', 'sqlite'];

/** A set of one field is marked on that field. */
function uniqueIndexes(model: Block, columns: Map<string, SchemaField>): IndexDefinition[] {
  const names = new Map([...columns].map(([name, column]) => [column, name]));
  return uniqueSetsOf(model)
    .filter((set) => set.length > 1 && set.every((column) => names.has(column)))
    .map((set) => ({ fields: set.flatMap((column) => names.get(column) ?? []), unique: true }));
}

class Survey {
  readonly leftOut: string[] = [];
  private readonly names: Set<string>;

  constructor(
    private readonly blocks: Block[],
    private readonly choices: Choices,
    private readonly omitted: Record<string, Record<string, unknown>>,
  ) {
    const taken = [...reservedResources, ...Object.values(choices.routeNames)];
    this.names = new Set(taken.map((name) => name.toLowerCase()));
  }

  /** Those with a plain id are named first, so that no other model can take a name from them. */
  map(models: Block[]): ModelMapping[] {
    const keyed = models.flatMap((model) => {
      const key = this.keyFor(model);
      return key ? [{ model, key, name: '' }] : [];
    });
    const isPlain = ({ model, key }: (typeof keyed)[number]): number =>
      Number(model.kind === 'model' && key.idType !== undefined);
    for (const each of keyed.toSorted((a, b) => isPlain(b) - isPlain(a))) {
      each.name = this.nameOf(each.model);
    }
    return keyed.map(({ model, key, name }) => this.mappingOf(model, key, name));
  }

  /** Asking for a field by name would get round the client's own `omit`. */
  private shownIn(model: Block): SchemaField[] {
    const omitted = own(this.omitted, delegateName(model.name)) ?? {};
    const isRelation = ({ type }: SchemaField): boolean =>
      this.blocks.some(({ kind, name }) => kind !== 'enum' && name === type);
    return model.fields.filter(
      (each) => !attribute(each, 'ignore') && !own(omitted, each.name) && !isRelation(each),
    );
  }

  private keyFor(model: Block): ModelKey | null {
    const usable = this.shownIn(model).filter(
      (each) =>
        !each.isList && !['Json', 'Unsupported'].includes(each.type) && !attribute(each, 'db.Xml'),
    );
    const key = keyOf(model, usable, this.choices.primaryKey);
    if (key) return key;
    const message = `The model ${model.name} is left out: the client does not show all the fields of any of its keys.`;
    if (this.choices.models) throw mistake(message);
    this.leftOut.push(message);
    return null;
  }

  private mappingOf(model: Block, { parts, idType }: ModelKey, name: string): ModelMapping {
    const shown = this.shownIn(model);
    const times = timeColumns(shown);
    const id = idType ? parts.map((part) => ['id', part] as const) : [];
    const columns = new Map([...id, ...times.columns]);
    const system = [...columns.values()];
    const ordinary = shown.filter(
      (each) => !system.includes(each) || times.alsoFields.includes(each),
    );
    const fields = this.fieldsOf(model, ordinary, columns);
    const indexes = uniqueIndexes(model, columns);
    const definition = {
      name,
      ...(model.documentation && { description: model.documentation.slice(0, 500) }),
      ...(model.kind === 'view' && { readOnly: true }),
      idType: idType ?? 'string',
      fields,
      ...(indexes.length > 0 && { indexes }),
    };
    const joined = new Map(idType ? [] : [['id', parts]]);
    return { model, definition, columns, joined, relations: new Map() };
  }

  /** `BlogPost` is `blogPosts`. `User` keeps its name, because `users` is built in. */
  private nameOf({ name }: Block): string {
    const plural = pluralize(delegateName(name));
    const spare = this.names.has(plural.toLowerCase()) ? name : plural;
    return own(this.choices.routeNames, name) ?? freeName(spare, this.names);
  }

  private fieldsOf(
    model: Block,
    shown: SchemaField[],
    columns: Map<string, SchemaField>,
  ): FieldInput[] {
    const system = [...columns.values()];
    const taken = new Set(systemFieldNames);
    return shown.flatMap((column) => {
      const field = scalarField(column, isUniqueIn(model, column));
      if (!field) {
        this.leftOut.push(
          `${model.name}.${column.name} is left out: no field holds ${column.type}.`,
        );
        return [];
      }
      const name = freeName(column.name, taken);
      columns.set(name, column);
      // A PUT that leaves it out would clear the record's time.
      const isKept = system.includes(column) && column.isOptional;
      return { name, ...field, ...(isKept && { access: { update: false } }) };
    });
  }
}

/** Makes a definition of each chosen model of the client's schema. */
export function mapModels(choices: Choices): Mappings {
  const facts = clientFacts.safeParse(choices.prismaClient);
  if (!facts.success) throw mistake('prismaClient must be a `new PrismaClient(...)` of Prisma 7.');
  const { inlineSchema, activeProvider } = facts.data._engineConfig;
  if (!providers.includes(activeProvider)) {
    throw mistake(`the provider ${activeProvider} is not one of ${providers.join(', ')}.`);
  }
  const blocks = parsePrismaSchema(inlineSchema);
  const models = blocks.filter(
    (block) => ['model', 'view'].includes(block.kind) && !attribute(block, 'ignore'),
  );
  const names = models.map(({ name }) => name);
  const { models: chosen = names, routeNames, primaryKey, resources } = choices;
  const keyed = typeof primaryKey === 'object' ? Object.keys(primaryKey) : [];
  const stray = [...chosen, ...Object.keys(routeNames), ...keyed].find(
    (name) => !names.includes(name),
  );
  if (stray !== undefined) throw mistake(`the model "${stray}" is not one of ${names.join(', ')}.`);

  const survey = new Survey(blocks, choices, facts.data._globalOmit ?? {});
  const drafts = survey.map(models.filter(({ name }) => chosen.includes(name)));
  const leftOut = [...survey.leftOut, ...connectModels(drafts)];
  const mappings = drafts.map((draft) => ({
    ...draft,
    definition: checkedDefinition(
      draft.definition,
      resources,
      `The Prisma model ${draft.model.name}`,
    ),
  }));
  requireOverridden(
    mappings.map(({ definition }) => definition),
    resources,
  );
  return new Mappings(mappings, activeProvider, leftOut);
}
