import type { ResourceCode } from '../../extensions/types';
import type { IdType } from '../../../core/schema/definition';
import { typeNamed } from '../../../core/schema/fields';
import { renameInLayout } from '../../../core/schema/form-layout';
import { builtInResources, sameName } from '../../../core/schema/names';
import { checkCode } from '../check-code';
import type { Declaration } from '../declaration';
import type { FieldDefinition } from '../fields';
import { attributed, mistakeIn, reasonOf } from '../mistake';
import { splitAccess } from './access';
import type { Draft } from './draft';
import { type CompiledField, compileField, keyFieldName, parsePart } from './field';
import { pairRelations } from './relations';
import { respell } from './spellings';
import { validationHooks } from './validation';

export interface CompiledModels {
  declarations: Declaration[];
  code: ResourceCode[];
}

/** Gives the name of the adapter that holds a model's records; undefined for PostgreSQL. */
export type AdapterOf = (draft: Draft) => string | undefined;

function idTypeOf({ source, model, fields }: Draft): IdType | undefined {
  const id = fields?.get('id');
  const fallback = model.idType ?? (model.$shape === 'schema' ? 'integer' : undefined);
  if (!id) return fallback;
  if (id.type === 'id') return id.idType ?? fallback;
  const idType = typeNamed(id.type)?.idType;
  if (idType) return idType;
  throw mistakeIn(source, 'the field "id" must be types.id(), or a number, string or uuid.');
}

function compileFields(
  { source, model }: Draft,
  fields: Map<string, FieldDefinition>,
): CompiledField[] {
  return [...fields].flatMap(([name, field]) => {
    if (name === 'id') return [];
    try {
      if (field.type === 'id') throw new Error('only the field "id" can be the primary key.');
      // Datrix sorts by any field and has no flag for it, so each that an index can hold is sortable.
      const isSortable =
        model.$shape === 'schema' && typeNamed(field.type)?.sortsByDefault?.(field);
      return compileField(name, isSortable ? { sortable: true, ...field } : field);
    } catch (error) {
      throw mistakeIn(source, `in the field "${name}" of ${model.name}: ${reasonOf(error)}`, error);
    }
  });
}

/** An option may name a relation, where a definition names the field that holds its key. */
function storedName({ fields }: Draft, name: string): string {
  const field = fields?.get(name);
  return field?.type === 'relation' ? keyFieldName(name, field) : name;
}

const hasOnlyRoutes = ({ model, fields }: Draft): boolean =>
  fields?.size === 0 && model.exposeApi === false;

function compileModel(
  draft: Draft,
  adapterOf: AdapterOf,
): { declaration?: Declaration; code: ResourceCode[] } {
  const { source } = draft;
  const { validation, graphql, ...model } = draft.model;
  const { $shape, name, hooks, queryHooks, validate, endpoints, access, permission, ...others } =
    model;
  const { fields, idType, adapter, renamedFrom, timestamps, tableName, indexes, ...options } =
    others;
  if (access && permission) throw new Error('access and permission are one option. Keep one.');
  const rules = access ?? permission;
  const split = rules && splitAccess(rules);
  const compiled = compileFields(draft, draft.fields ?? draft.added ?? new Map());
  const withCode = compiled.filter((field) => Object.keys(field.code).length > 0);
  const own: ResourceCode = {
    ...{ name, hooks, queryHooks, validate, endpoints, graphql },
    permission: split?.functions,
    fields: Object.fromEntries(withCode.map((field) => [field.input.name, field.code])),
  };
  const inputs = compiled.map((field) => field.input);
  const code = validation ? [{ name, hooks: validationHooks(validation, inputs) }, own] : [own];
  const saysNothing =
    !draft.fields && !rules && !indexes && compiled.length + Object.keys(options).length === 0;
  if (hasOnlyRoutes(draft) || saysNothing) return { code };

  const isOwn = draft.fields && !builtInResources.includes(name.toLowerCase());
  const given = {
    ...options,
    name,
    ...(isOwn && { idType: idTypeOf(draft), adapter: adapterOf(draft) }),
    displayField: options.displayField && storedName(draft, options.displayField),
    ownerField: options.ownerField && storedName(draft, options.ownerField),
    indexes: indexes?.map(({ type, ...index }) => ({
      ...index,
      fields: index.fields?.map((each) => storedName(draft, each)),
    })),
    access: split?.rules,
    fields: [],
  };
  const part = parsePart(given, /^definition: /);
  const input = {
    ...part,
    ...(part.layout && { layout: renameInLayout(part.layout, (each) => storedName(draft, each)) }),
    fields: inputs,
  };
  const renames = compiled.flatMap((field) => [
    ...(field.renamedFrom === undefined ? [] : [[field.input.name, field.renamedFrom] as const]),
    ...field.innerRenames.map(([path, from]) => [`${field.input.name}.${path}`, from] as const),
  ]);
  const extent = draft.fields ? 'whole' : 'part';
  return {
    code,
    declaration: { source, input, extent, renamedFrom, renamedFields: new Map(renames) },
  };
}

export function requireOneSourceEach(declarations: Declaration[]): void {
  const wholes = declarations.filter(({ extent }) => extent === 'whole');
  for (const each of wholes) {
    const first = wholes.find(({ input }) => sameName(input.name, each.input.name));
    if (first && first !== each) {
      throw mistakeIn(each.source, `${each.input.name} is already defined in ${first.source}.`);
    }
  }
}

/** Turns models into ordinary definitions, and the code that goes with each. */
export function compileModels(drafts: Draft[], adapterOf: AdapterOf): CompiledModels {
  drafts.forEach(respell);
  pairRelations(drafts);
  const compiled = drafts.map((draft) => {
    try {
      const result = compileModel(draft, adapterOf);
      checkCode(draft.source, { resources: result.code });
      return result;
    } catch (error) {
      throw attributed(draft.source, error);
    }
  });
  const declarations = compiled.flatMap(({ declaration }) => declaration ?? []);
  requireOneSourceEach(declarations);
  return { declarations, code: compiled.flatMap(({ code }) => code) };
}
