import { z } from 'zod';
import { parsePermissions } from '../../../core/access/check-permissions';
import type { Permission } from '../../../core/access/permission';
import type { Role } from '../../../platform/catalog/catalog';
import { isSnaplineError, validationFailed } from '../../../core/errors';
import type { DefinitionInput, Locale } from '../../../core/schema/definition';
import type { Resolution } from '../../../core/schema/diff';
import { parseResolutions } from '../../../core/schema/diff/resolutions';
import { roleNamePattern, roleNameRule } from '../../../core/schema/names';
import { issueDetails, parseDefinition, storedText } from '../../../core/schema/parse';
import { parseLocales } from '../../../core/schema/locales/list';
import { dashboardShape, sharedViewShape } from '../../../core/views/shapes';
import type { Content } from '../../views/store';
import { mostShared } from '../../views/save';
import { fileFormat } from './write';

export interface FileResource {
  input: DefinitionInput;
  /** When absent, the stored ones stay. */
  permissions?: Permission[];
}

export interface SchemaFile {
  /** When absent, the stored ones stay. */
  locales?: Locale[];
  roles: Role[];
  resources: FileResource[];
  /** Shared views and dashboards. */
  views?: Content[];
  resolutions: Resolution[];
}

const role = z.strictObject({
  name: z.string().regex(roleNamePattern, roleNameRule),
  description: storedText(500).nullable().default(null),
  // When absent, the stored one stays: an older file must not lift the requirement.
  requiresSecondFactor: z.boolean().optional(),
});

const file = z.strictObject({
  format: z.literal(fileFormat, `must be ${fileFormat}, the one format that this Snapline reads`),
  roles: z.array(role).max(1_000).default([]),
  resources: z.array(z.looseObject({})).max(1_000),
  locales: z.unknown().optional(),
  views: z.array(sharedViewShape).max(mostShared).default([]),
  dashboards: z.array(dashboardShape).max(mostShared).default([]),
  resolutions: z.unknown().optional(),
});

function parseResource(given: Record<string, unknown>, position: number): FileResource {
  const { permissions, ...definition } = given;
  try {
    const { version, ...input } = parseDefinition(definition);
    return {
      input,
      ...(permissions !== undefined && { permissions: parsePermissions(permissions) }),
    };
  } catch (error) {
    if (!isSnaplineError(error)) throw error;
    const name = typeof given.name === 'string' ? given.name.slice(0, 80) : position + 1;
    throw error.at(`In the resource ${name}`, position);
  }
}

function requireDistinct(what: string, field: string, values: (string | undefined)[]): void {
  const twice = values.find((value, at) => value !== undefined && values.indexOf(value) < at);
  if (twice === undefined) return;
  throw validationFailed([
    { field, rule: 'unique', message: `Two ${field} have the ${what} "${twice}".` },
  ]);
}

export function parseSchemaFile(content: unknown): SchemaFile {
  const result = file.safeParse(content);
  if (!result.success) throw validationFailed(issueDetails(result.error, 'file'));
  const { roles } = result.data;
  const resources = result.data.resources.map(parseResource);
  const inputs = resources.map(({ input }) => input);
  requireDistinct(
    'uid',
    'resources',
    inputs.map(({ uid }) => uid),
  );
  requireDistinct(
    'name',
    'resources',
    inputs.map(({ name }) => name.toLowerCase()),
  );
  requireDistinct(
    'name',
    'roles',
    roles.map(({ name }) => name),
  );
  const locales = result.data.locales === undefined ? undefined : parseLocales(result.data.locales);
  return {
    locales,
    roles,
    resources,
    views: [...result.data.views, ...result.data.dashboards],
    resolutions: parseResolutions(result.data.resolutions),
  };
}
