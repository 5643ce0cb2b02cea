import { actions, type PermissionAction, permissionActions } from '@/lib/core/schema/definition';
import type { Resource } from '@/lib/core/schema/model';

export const actionLabels: Record<PermissionAction, string> = {
  read: 'Read',
  create: 'Create',
  update: 'Update',
  delete: 'Delete',
  draft: 'Draft',
};

/** The columns of a table of these resources. `draft` is one only if some have drafts. */
export function actionsOn(resources: Resource[]): readonly PermissionAction[] {
  return resources.some(({ definition }) => definition.drafts) ? permissionActions : actions;
}
