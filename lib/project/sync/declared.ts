import type { DataFileServices } from '../loader/data-files';
import { dataTargetsOf } from '../loader/data-targets';
import type { Project } from '../loader/load';
import { type Declared, withSupplied } from './supplied';

/** All that a project's models, adapters and data files say about the schema. */
export async function declaredBy(services: DataFileServices, project: Project): Promise<Declared> {
  const { declarations, suppliers } = await withSupplied(project.declarations, services.adapters);
  const ofData = await dataTargetsOf(services, project, declarations);
  return { declarations: [...ofData, ...declarations], suppliers, roles: project.roles };
}
