import {
  type FieldNode,
  type FragmentDefinitionNode,
  getArgumentValues,
  getDirectiveValues,
  getNamedType,
  type GraphQLField,
  GraphQLIncludeDirective,
  type GraphQLObjectType,
  GraphQLSkipDirective,
  isInterfaceType,
  isObjectType,
  Kind,
  SchemaMetaFieldDef,
  type SelectionNode,
  type SelectionSetNode,
  TypeMetaFieldDef,
  TypeNameMetaFieldDef,
} from 'graphql';
import { own } from '../../../core/json/value';

/** One member of an answer, with its fragments merged, its directives applied and its variables in. */
export interface Selected {
  /** The alias, or else the field's name. */
  key: string;
  field: GraphQLField<unknown, unknown>;
  args: Record<string, unknown>;
  children: Selected[];
  /** In a block, the kind for which it is selected. */
  kind?: string;
  /** The places in the document that select it. */
  nodes: [FieldNode, ...FieldNode[]];
}

export interface Surroundings {
  fragments: Map<string, FragmentDefinitionNode>;
  variables: Record<string, unknown>;
}

const metaFields = [SchemaMetaFieldDef, TypeMetaFieldDef, TypeNameMetaFieldDef];

function isIncluded(node: SelectionNode, { variables }: Surroundings): boolean {
  if (getDirectiveValues(GraphQLSkipDirective, node, variables)?.if === true) return false;
  return getDirectiveValues(GraphQLIncludeDirective, node, variables)?.if !== false;
}

function fieldsIn(
  type: GraphQLObjectType,
  set: SelectionSetNode | undefined,
  around: Surroundings,
): FieldNode[] {
  const included = (set?.selections ?? []).filter((node) => isIncluded(node, around));
  return included.flatMap((node) => {
    if (node.kind === Kind.FIELD) return node;
    const fragment =
      node.kind === Kind.INLINE_FRAGMENT ? node : around.fragments.get(node.name.value);
    const on = fragment?.typeCondition?.name.value ?? type.name;
    const applies = on === type.name || type.getInterfaces().some(({ name }) => name === on);
    return applies ? fieldsIn(type, fragment?.selectionSet, around) : [];
  });
}

/** What these selection sets of a valid document ask of a type. */
export function selectionOf(
  type: GraphQLObjectType,
  sets: (SelectionSetNode | undefined)[],
  around: Surroundings,
): Selected[] {
  const byKey = new Map<string, [FieldNode, ...FieldNode[]]>();
  for (const node of sets.flatMap((set) => fieldsIn(type, set, around))) {
    const key = (node.alias ?? node.name).value;
    const same = byKey.get(key);
    if (same) same.push(node);
    else byKey.set(key, [node]);
  }
  return [...byKey].map(([key, nodes]) => {
    const name = nodes[0].name.value;
    const field = own(type.getFields(), name) ?? metaFields.find((each) => each.name === name);
    if (!field) throw new Error(`A valid document selects ${name}, which ${type.name} lacks.`);
    return selected({ key, field, nodes }, around);
  });
}

/** A field with its arguments and all below it, under the variables of `around`. */
export function selected(
  { key, field, nodes }: Pick<Selected, 'key' | 'field' | 'nodes'>,
  around: Surroundings,
): Selected {
  const inner = getNamedType(field.type);
  const kinds = (isInterfaceType(inner) && inner.extensions.kinds) || [];
  const innerSets = nodes.map((node) => node.selectionSet);
  return {
    key,
    field,
    nodes,
    args: getArgumentValues(field, nodes[0], around.variables),
    children: isObjectType(inner)
      ? selectionOf(inner, innerSets, around)
      : [...kinds].flatMap(([kind, type]) =>
          selectionOf(type, innerSets, around).map((each) => ({ ...each, kind })),
        ),
  };
}
