import type { Json } from '../../core/json/value';
import type { FieldTypeName, IdType, RelationType } from '../../core/schema/definition';
import { fieldTypeNames } from '../../core/schema/fields';
import type {
  ArrayField,
  BlocksField,
  DateField,
  EnumField,
  FieldDefinition,
  FieldOfType,
  FileField,
  InnerFields,
  JsonField,
  ObjectField,
  RelationField,
} from './fields';

type Options<Field, Known = unknown> = Omit<Field, 'type'> & Known;

/** A field, with those of its options that its record type depends on. */
type Built<Field, Required, Known = unknown> = Field & NoInfer<{ required: Required } & Known>;

function build<Field>(fixed: object, options: object | undefined): Field {
  // Each builder's signature has checked its options, and loading checks them again.
  return { ...options, ...fixed } as Field;
}

type Builder<Field> = <Required extends boolean = false>(
  options?: Options<Field, { required?: Required }>,
) => Built<Field, Required>;

function builder<Field>(fixed: Partial<Field>): Builder<Field> {
  return (options) => build(fixed, options);
}

// There is an entry for each name, and it builds a field of that type.
const plainBuilders = Object.fromEntries(
  fieldTypeNames.map((type) => [type, builder({ type })]),
) as { [Name in FieldTypeName]: Builder<FieldOfType<Name>> };

const kinds = {
  'many-to-one': 'belongsTo',
  'one-to-one': 'oneToOne',
  'one-to-many': 'hasMany',
  'many-to-many': 'manyToMany',
} as const;

type RelationOptions = Options<Omit<RelationField, 'model' | 'kind'>, { target: string }>;

/** Builders for the fields of a model. Those written out have a signature of their own. */
export const types = {
  ...plainBuilders,

  id<Type extends IdType = 'uuid'>(options?: {
    type?: Type;
  }): { type: 'id'; idType: NoInfer<Type> } {
    return build({ type: 'id', idType: options?.type }, {});
  },

  /** A day, with no time and no zone. */
  date: builder<DateField>({ type: 'date', time: false }),

  enum<const Value extends string, Required extends boolean = false>(
    options: Options<EnumField<Value>, { required?: Required }>,
  ): Built<EnumField<NoInfer<Value>>, Required> {
    return build({ type: 'enum' }, options);
  },

  json<Value = Json, Required extends boolean = false>(
    options?: Options<JsonField<NoInfer<Value>>, { required?: Required }>,
  ): Built<JsonField<NoInfer<Value>>, Required, { $value: Value }> {
    return build({ type: 'json' }, options);
  },

  array<const Item extends FieldDefinition = JsonField, Required extends boolean = false>(
    options?: Options<Omit<ArrayField, 'items'>, { required?: Required; items?: Item }>,
  ): Built<Omit<ArrayField, 'items'>, Required, { items: Item }> {
    return build({ type: 'array' }, options);
  },

  object<const Inner extends InnerFields, Required extends boolean = false>(
    options: Options<Omit<ObjectField, 'fields'>, { required?: Required; fields: Inner }>,
  ): Built<Omit<ObjectField, 'fields'>, Required, { fields: Inner }> {
    return build({ type: 'object' }, options);
  },

  blocks<const Kinds extends BlocksField['blocks'], Required extends boolean = false>(
    options: Options<Omit<BlocksField, 'blocks'>, { required?: Required; blocks: Kinds }>,
  ): Built<Omit<BlocksField, 'blocks'>, Required, { blocks: Kinds }> {
    return build({ type: 'blocks' }, options);
  },

  file<Multiple extends boolean = false, Required extends boolean = false>(
    options?: Options<FileField, { required?: Required; multiple?: Multiple }>,
  ): Built<FileField, Required, { multiple: Multiple }> {
    return build({ type: 'file' }, options);
  },

  relation<
    Type extends RelationType = 'many-to-one',
    const ForeignKey extends string = never,
    Required extends boolean = false,
  >(
    options: RelationOptions & { type?: Type; foreignKey?: ForeignKey; required?: Required },
  ): Built<RelationField, Required, { kind: (typeof kinds)[Type]; foreignKey: ForeignKey }> {
    const { target, type = 'many-to-one', ...rest } = options;
    return build({ type: 'relation', model: target, kind: kinds[type] ?? type }, rest);
  },
};
