import { traitsOf } from './built-in';
import type { Report } from './check/report';
import type { Definition, FieldDefinition } from './definition';
import { adapterOf, type Resource } from './model';
import { membersOf } from './tenants/paths';

/** `draft` is not live, `changed` is live and has a draft, and `published` has none. */
export const statuses = ['draft', 'changed', 'published'] as const;
export type Status = (typeof statuses)[number];

export const statusName = '_status';

export const statusDefinition: FieldDefinition = {
  uid: statusName,
  name: statusName,
  type: 'enum',
  enumValues: [...statuses],
};

export function hasDrafts({ definition }: { definition: Pick<Definition, 'drafts'> }): boolean {
  return definition.drafts === true;
}

/** The placeholder of a `previewUrl` that stands for the token. Any other names a field. */
export const tokenPlaceholder = '_token';

export function fillPlaceholders(template: string, valueOf: (name: string) => string): string {
  return template.replace(/\{([^{}]*)\}/g, (_, name: string) => valueOf(name));
}

function checkPreviewUrl(resource: Resource, template: string, report: Report): void {
  // A record's value must not choose the site that is given the token.
  if (!/^https?:\/\/[^{}/?#\\]+([/?#]|$)/i.test(template) || !URL.canParse(template)) {
    report(
      'previewUrl',
      'previewUrl must be an http or https URL with a fixed host, such as https://example.com/posts/{id}',
    );
  }
  fillPlaceholders(template, (name) => {
    const field = resource.fieldsByName.get(name);
    const isSingle = field?.storage === 'column' && !field.type.structured;
    if (name !== tokenPlaceholder && !isSingle) {
      report('previewUrl', `previewUrl has {${name}}, which is not a field that holds one value`);
    }
    return '';
  });
}

function whyNoDrafts(resource: Resource): string | null {
  const { holdsAccounts, holdsFiles } = traitsOf(resource);
  if (holdsAccounts || holdsFiles) return 'it is built in';
  if (adapterOf(resource.definition)) return 'its records are not kept in PostgreSQL';
  const decidesAccess = resource.tenancy?.parent === null || membersOf(resource);
  return decidesAccess ? 'tenants and their memberships decide who has access' : null;
}

export function checkDrafts(resource: Resource, report: Report): void {
  const { previewUrl } = resource.definition;
  const reason = hasDrafts(resource) && whyNoDrafts(resource);
  if (reason) report('drafts', `${resource.name} cannot have drafts, because ${reason}`);
  if (previewUrl !== undefined) checkPreviewUrl(resource, previewUrl, report);
}
