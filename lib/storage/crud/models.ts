import { isPlainObject, own } from '../../core/json/value';
import type { DefinitionInput } from '../../core/schema/definition';
import { isValidName } from '../../core/schema/names';
import { checkedDefinition, queryOptions, type ResourceOverrides } from '../found';
import type { CrudSource } from './source';

type Members = Record<string, unknown>;

/** A model of the source, as its JSON Schema describes it. */
export interface CrudModel {
  name: string;
  definition: DefinitionInput;
  /** The source's names for `created_at` and `updated_at`, where it has them. */
  times: Record<string, string | undefined>;
  leftOut: string[];
}

export const timeSpellings = {
  created_at: ['created_at', 'createdAt'],
  updated_at: ['updated_at', 'updatedAt'],
};

const membersOf = (value: unknown): Members => (isPlainObject(value) ? value : {});
const kindsOf = ({ type }: Members): unknown[] => [type].flat().filter((each) => each !== 'null');

const byKind: Record<string, Members> = {
  string: { type: 'text' },
  integer: { type: 'number', validations: [{ rule: 'integer' }] },
  number: { type: 'number' },
  boolean: { type: 'boolean' },
};
const byFormat: Record<string, Members> = {
  'date-time': { type: 'datetime' },
  date: { type: 'date' },
};

function typeOf(property: Members): Members {
  const [kind, other] = kindsOf(property);
  if (other !== undefined) return { type: 'json' };
  const enumValues = Array.isArray(property.enum) && property.enum.filter((each) => each !== null);
  if (kind === 'string' && enumValues) return { type: 'enum', enumValues };
  return own(byFormat, String(property.format)) ?? own(byKind, String(kind)) ?? { type: 'json' };
}

const holdsRecords = (property: Members): boolean =>
  '$ref' in property ||
  [property.items, property.anyOf, property.oneOf].flat().some((each) => '$ref' in membersOf(each));

function modelOf(
  name: string,
  route: string,
  schema: Members,
  overrides: Record<string, ResourceOverrides>,
): CrudModel {
  const { id, ...properties } = membersOf(schema.properties);
  const required = Array.isArray(schema.required) ? schema.required : [];
  const leftOut: string[] = [];
  const fields = Object.entries(properties).flatMap(([field, given]) => {
    const property = membersOf(given);
    if (Object.values(timeSpellings).flat().includes(field)) return [];
    if (holdsRecords(property) || !isValidName(field)) {
      const reason = holdsRecords(property) ? 'it holds related records' : 'its name is not valid';
      leftOut.push(`${name}.${field} is left out, because ${reason}.`);
      return [];
    }
    const type = typeOf(property);
    const isRequired = required.includes(field) && property.default === undefined;
    return { name: field, ...type, ...queryOptions(type), ...(isRequired && { required: true }) };
  });
  const idType = kindsOf(membersOf(id)).includes('string') ? 'string' : 'integer';
  const times = Object.entries(timeSpellings).map(([time, spellings]) => [
    time,
    spellings.find((each) => each in properties),
  ]);
  const definition = checkedDefinition({ name: route, idType, fields }, overrides, name);
  return { name, definition, times: Object.fromEntries(times), leftOut };
}

/** The source's models that have a JSON Schema with an `id`, and a sentence on each that has not. */
export function modelsOf(
  source: CrudSource,
  routes: Partial<Record<string, string>>,
  overrides: Record<string, ResourceOverrides>,
): { models: CrudModel[]; leftOut: string[] } {
  const whole = membersOf(source.getModelsJsonSchema?.());
  const schemas = membersOf(whole.definitions ?? whole.$defs ?? whole);
  const models: CrudModel[] = [];
  const leftOut: string[] = [];
  for (const name of source.getModels?.() ?? source.models ?? Object.keys(schemas)) {
    const schema = membersOf(own(schemas, name));
    if ('id' in membersOf(schema.properties)) {
      models.push(modelOf(name, own(routes, name) ?? name, schema, overrides));
    } else leftOut.push(`${name} is left out, because it has no JSON Schema with an id.`);
  }
  return { models, leftOut: [...leftOut, ...models.flatMap((model) => model.leftOut)] };
}
