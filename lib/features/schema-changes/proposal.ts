import type { Permission } from '../../core/access/permission';
import type { Catalog, Role } from '../../platform/catalog/catalog';
import { SnaplineError } from '../../core/errors';
import type { Definition, DefinitionInput, Locale } from '../../core/schema/definition';
import type { Ambiguity, Resolution } from '../../core/schema/diff';
import { matchFields } from '../../core/schema/diff/match';
import type { Resource, Schema } from '../../core/schema/model';
import type { Content } from '../views/store';

/** Kept values that a change brings back. */
export interface Revival {
  removalId: string;
  /** The values are from before a conversion, and go only to records that still hold its result. */
  undoesConversion: boolean;
  /** The schema and the resource as they were at the removal. */
  schema: Schema;
  resource: Resource;
  /** Null when the whole resource comes back. */
  fieldUid: string | null;
  permissions: Permission[];
  tableSchema: string;
  lastId: bigint | null;
}

/** What a change should lead to. */
export interface Proposal {
  /** New and changed definitions, with every uid settled. */
  definitions: Definition[];
  /** Uids of resources. */
  deleted?: string[];
  resolutions?: Resolution[];
  ambiguities?: Ambiguity[];
  warnings?: string[];
  /** The definitions were written whole for the new state, so a name that exists there is meant. */
  literal?: boolean;
  /** By resource uid. Permissions that are not given here follow the change. */
  permissions?: ReadonlyMap<string, Permission[]>;
  /** Every role that there should be. */
  roles?: Role[];
  /** Every language that there should be. */
  locales?: Locale[];
  /** Shared views and dashboards, in the new names. With `prune`, there should be no others. */
  views?: { given: Content[]; prune: boolean };
  revival?: Revival;
  /** The project's code proposes this, so it may change the definitions that have a `source`. */
  fromCode?: boolean;
}

export function conflict(message: string): SnaplineError {
  return new SnaplineError('SCHEMA_CONFLICT', message);
}

export function proposeUpdate(
  catalog: Catalog,
  name: string,
  input: DefinitionInput,
  resolutions: Resolution[],
): Proposal {
  const stored = catalog.resourceNamed(name).definition;
  if (input.uid !== undefined && input.uid !== stored.uid) {
    throw conflict(
      `This definition has the uid of another resource than ${stored.name}. Read ${stored.name} again, or leave uid out.`,
    );
  }
  if (input.version !== undefined && input.version !== stored.version) {
    throw conflict(
      `${stored.name} has changed since you read it: it is at version ${stored.version}, not ${input.version}. Read it again, then repeat your change.`,
    );
  }
  const { definition, ambiguities } = matchFields(stored, input, resolutions);
  return { definitions: [definition], resolutions, ambiguities };
}

export function proposeDeletion(catalog: Catalog, name: string): Proposal {
  return { definitions: [], deleted: [catalog.resourceNamed(name).uid] };
}
