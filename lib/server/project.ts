import {
  type ConfigSource,
  isStartupError,
  StartupError,
  variablesInFiles,
} from '../platform/config';
import { codeLogger } from '../project/extensions/services/logger';
import { importDataFiles } from '../project/loader/data-files';
import { DiskFiles } from '../project/loader/disk';
import type { ProjectFiles } from '../project/loader/files';
import { type Project, type ProjectSetup, readProject, readSetup } from '../project/loader/load';
import { PluginLifecycle } from '../project/plugins/lifecycle';
import { syncSchema } from '../project/sync';
import { declaredBy } from '../project/sync/declared';
import { type App, type AppOptions, createApp } from './app';
import { firstAdminNotice } from './first-admin';

/** A user's files import this very copy of Snapline, whether or not their folder has one installed. */
export function filesOnDisk(root: string): DiskFiles {
  return new DiskFiles(root, async () => ({
    snapline: await import('../index'),
    'snapline/client': await import('../client'),
  }));
}

/** Puts what the .env files hold into process.env, for code that reads variables of its own. */
export function exposeVariables(source: ConfigSource): void {
  Object.assign(process.env, variablesInFiles(source));
}

/** The settings, from the environment, the config files and the plugins. */
export function loadSetup(
  source: ConfigSource,
  files: ProjectFiles = filesOnDisk(source.cwd),
): Promise<ProjectSetup> {
  return readSetup(files, source);
}

export async function loadProject(source: ConfigSource, files?: ProjectFiles): Promise<Project> {
  return readProject(await loadSetup(source, files));
}

/** An app with a project's code. Its `prepare` also syncs the schema and starts the plugins. */
export function createProjectApp(project: Project, options: AppOptions): App {
  const adapters = { ...options.adapters, ...project.adapters };
  const app = createApp({ ...options, adapters, extensions: project.extensions });
  const plugins = new PluginLifecycle(project.plugins, app);
  project.pluginServices.useLogger(codeLogger(app.logger));
  return {
    ...app,
    async prepare() {
      for (const note of project.notes) app.logger.info(note);
      await syncSchema(app, await declaredBy(app, project));
      await app.catalogs.refresh();
      await plugins.start();
      const prepared = await app.prepare();
      await importDataFiles(app, project).catch((err: unknown) => {
        if (!isStartupError(err))
          return app.logger.error({ err }, 'The data files were not imported.');
        // This is the only chance to show a first admin's password.
        const notice = firstAdminNotice(prepared.firstAdmin);
        throw notice
          ? new StartupError(`${err.message}\n\nThe first admin was made:\n${notice}`)
          : err;
      });
      return prepared;
    },
    async close() {
      // A job may be using what a plugin provides.
      await app.jobs.stop();
      await plugins.stop();
      await app.close();
    },
  };
}
