import {
  type Config,
  type ConfigSource,
  loadConfig,
  settingsWithoutEffect,
} from '../../platform/config';
import type { Extensions, Providers } from '../extensions/types';
import { compileModels } from '../models/compile';
import type { Declaration } from '../models/declaration';
import { ProjectAdapters } from './adapters';
import { assignmentsOf } from '../config/layers';
import { type ConfigFile, readConfigFiles } from '../config/read';
import type { Contributor } from './contribution';
import { extensionsOf, providersOf } from './extensions';
import { applyDefaultPermission } from './default-permission';
import { pluginPackage, type ProjectFiles } from './files';
import { readModels } from './models';
import type { Plugin } from '../plugins/define';
import { findPlugins, sourceOf } from '../plugins/find';
import { ownSettingsOf, PluginServices } from '../plugins/services';
import { withPluginSchemas } from '../plugins/schemas';

/** The part of a project that decides its settings. Models have no say in them. */
export interface ProjectSetup {
  root: string;
  files: ProjectFiles;
  settings: Config;
  configs: ConfigFile[];
  plugins: Plugin[];
  pluginServices: PluginServices;
  /** What the log should say about the settings. */
  notes: string[];
}

/** A user's folder, loaded. Nothing in it has touched the database yet. */
export interface Project extends ProjectSetup {
  contributors: Contributor[];
  declarations: Declaration[];
  roles: string[];
  extensions: Extensions;
  adapters: ProjectAdapters['byName'];
}

export async function readSetup(files: ProjectFiles, source: ConfigSource): Promise<ProjectSetup> {
  const configs = await readConfigFiles(files, source);
  const layers = (local: boolean) =>
    configs.filter(({ isLocal }) => isLocal === local).map(({ settings }) => settings);
  const [shared, local] = [layers(false), layers(true)];
  const pluginServices = new PluginServices({ ...source, files: { shared, local } });
  const plugins = await findPlugins(files, source.cwd, configs, pluginServices);
  const defaults = plugins.map((plugin) => assignmentsOf(plugin.settings ?? {}, sourceOf(plugin)));
  const whole = { ...source, files: { shared: [...defaults, ...shared], local } };
  const packages = files.names.filter((name) => pluginPackage.test(name));
  const settings = loadConfig(whole, ownSettingsOf(plugins, packages));
  pluginServices.useSettings(settings);
  const notes = settingsWithoutEffect(whole);
  return { root: source.cwd, files, settings, configs, plugins, pluginServices, notes };
}

const asContributor = (plugin: Plugin): Contributor => ({
  source: sourceOf(plugin),
  gives: plugin,
});

/** The parts that the config and the plugins replace, for commands that read no model. */
export function providersIn({ plugins, configs }: ProjectSetup): Providers {
  return providersOf(plugins.map(asContributor), configs);
}

export async function readProject(setup: ProjectSetup): Promise<Project> {
  const { root, files, plugins } = setup;
  const fromPlugins = plugins.map(asContributor);
  const contributors = [...fromPlugins, ...setup.configs];
  const own = await readModels(files, root, setup.configs);
  const adapters = new ProjectAdapters(
    root,
    contributors,
    setup.configs,
    own,
    setup.settings.adapter,
  );
  applyDefaultPermission(own, contributors);
  const drafts = await withPluginSchemas(own, plugins);
  const { declarations, code } = compileModels(drafts, (draft) => adapters.nameFor(draft));
  const extensions = extensionsOf({
    models: code,
    listeners: plugins,
    plugins: fromPlugins,
    configs: setup.configs,
  });
  return {
    ...setup,
    contributors,
    declarations,
    roles: contributors.flatMap(({ gives }) => gives.roles ?? []),
    extensions: { ...extensions, project: { plugins, adapter: adapters.fallback } },
    adapters: adapters.byName,
  };
}
