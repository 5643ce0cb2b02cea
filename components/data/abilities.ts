import { createContext, use, useMemo } from 'react';
import type { FieldAbilities, ResourceAbilities } from '@/lib/core/access/abilities';
import { own } from '@/lib/core/json/value';
import type { Action } from '@/lib/core/schema/definition';
import type { Field, Resource } from '@/lib/core/schema/model';

export const AbilitiesContext = createContext<ResourceAbilities[]>([]);

/** What to offer. Where a rule allows something on only some records, the server has the last word. */
export interface Rights {
  may(action: Action): boolean;
  /** The user may see the resource's drafts. What they save in the console is then a draft. */
  drafts: boolean;
  hasPreview: boolean;
  /** As `may`, but a draft counts too. */
  maySave(action: 'create' | 'update'): boolean;
  mayRead(field: Field): boolean;
  mayWrite(field: Field, action: 'create' | 'update'): boolean;
  isFilledIn(field: Field): boolean;
}

function rightsOn(abilities: ResourceAbilities | undefined): Rights {
  const may = (action: Action): boolean => (abilities?.actions[action] ?? 'none') !== 'none';
  const on = (field: Field): FieldAbilities | undefined => own(abilities?.fields ?? {}, field.name);
  const drafts = (abilities?.actions.draft ?? 'none') !== 'none';
  const mayDraftNew = drafts && (abilities?.drafts?.create ?? 'none') !== 'none';
  const maySave = (action: 'create' | 'update'): boolean =>
    may(action) || (action === 'create' ? mayDraftNew : drafts);
  return {
    may,
    drafts,
    hasPreview: drafts && abilities?.drafts?.hasPreview === true,
    maySave,
    mayRead: (field) => (field.system ? may('read') : on(field) !== undefined),
    mayWrite(field, action) {
      if (field.system) return field.uid === 'id' && action === 'create' && maySave(action);
      // For a role that may also write live records, `draft` says only what it may update.
      const reach = may(action) || !maySave(action) ? on(field)?.[action] : on(field)?.draft;
      return (reach ?? 'none') !== 'none';
    },
    isFilledIn: (field) => on(field)?.filledIn ?? false,
  };
}

/** The signed-in user's rights on any resource. */
export function useRightsOn(): (resource: Resource) => Rights {
  const all = use(AbilitiesContext);
  return useMemo(() => {
    const byUid = new Map(all.map((each) => [each.definition.uid, rightsOn(each)]));
    const none = rightsOn(undefined);
    return (resource) => byUid.get(resource.uid) ?? none;
  }, [all]);
}

export function useRights(resource: Resource): Rights {
  return useRightsOn()(resource);
}

/** The roles within a resource's records, highest first. Undefined unless they are tenants. */
export function useTenantRoles(): (resource: Resource) => string[] | undefined {
  const all = use(AbilitiesContext);
  return ({ uid }) => all.find(({ definition }) => definition.uid === uid)?.tenant?.roles;
}
