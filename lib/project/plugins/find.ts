import { mistakeIn } from '../models/mistake';
import { checkCollections, type ConfigFile } from '../config/read';
import { exportsOf, failureIn } from '../loader/exports';
import { pluginPackage, type ProjectFiles } from '../loader/files';
import type { Plugin } from './define';
import type { PluginServices } from './services';

const methods = ['init', 'destroy', 'getSchemas', 'extendSchemas', 'onBeforeQuery', 'onAfterQuery'];
const kernelMethods = ['onRegister', 'onBoot', 'onReady', 'onShutdown'];

export const sourceOf = ({ name }: Plugin): string => `the plugin ${name}`;

function checked(source: string, value: unknown): Plugin {
  if (typeof value === 'function') {
    throw mistakeIn(source, `the plugin ${value.name} is a function. Call it: ${value.name}().`);
  }
  if (
    typeof value !== 'object' ||
    value === null ||
    typeof Reflect.get(value, 'name') !== 'string'
  ) {
    throw mistakeIn(
      source,
      "a plugin must be an object with a name, such as definePlugin({ name: 'audit' }).",
    );
  }
  // It has a name, and all else is optional and checked below or where it is used.
  const plugin = value as Plugin;
  const faulty = methods.find(
    (name) => !['undefined', 'function'].includes(typeof Reflect.get(plugin, name)),
  );
  if (faulty) throw mistakeIn(sourceOf(plugin), `${faulty} must be a function.`);
  // A plugin with one of Snapline's methods may well have a method of such a name for itself.
  const unheard = kernelMethods.find((name) => name in plugin);
  if (unheard && !methods.some((name) => name in plugin)) {
    const problem = `${unheard} would never run, since Snapline has no kernel. Start in init, stop in destroy, and list routes in resources.`;
    throw mistakeIn(sourceOf(plugin), problem);
  }
  checkCollections(sourceOf(plugin), plugin);
  return plugin;
}

/** A package exports a plugin, or a function or a class that makes one from its options. */
async function made(exported: unknown, options: object): Promise<unknown> {
  if (typeof exported !== 'function') return exported;
  const isClass = /^class\b/.test(Function.prototype.toString.call(exported));
  return isClass ? Reflect.construct(exported, [options]) : exported(options);
}

/** The plugins that the config lists, in its order, and then those among the dependencies. */
export async function findPlugins(
  files: ProjectFiles,
  root: string,
  configs: ConfigFile[],
  services: PluginServices,
): Promise<Plugin[]> {
  const options = new Map(
    configs.flatMap(({ gives }) => Object.entries(gives.pluginOptions ?? {})),
  );
  const packages = new Set(files.names.filter((name) => pluginPackage.test(name)));
  const unused = new Set(packages);
  const plugins: Plugin[] = [];

  async function fromPackage(name: string): Promise<Plugin | undefined> {
    const given = options.get(name) ?? {};
    if (!unused.delete(name) || given === false) return undefined;
    const exports = await exportsOf(files, root, name);
    const plugin = await made(exports.default ?? exports, services.optionsFor(name, given)).catch(
      (error: unknown) => {
        throw failureIn(root, name, error);
      },
    );
    return checked(name, plugin);
  }

  for (const { source, gives } of configs) {
    const named = [...(gives.plugins ?? []), ...Object.keys(gives.pluginOptions ?? {})];
    const stray = named.find(
      (each) => typeof each === 'string' && !packages.has(each) && options.get(each) !== false,
    );
    if (stray) {
      const problem = `"${String(stray)}" is not a dependency in package.json that is named snapline-plugin-*. Install it, or import the plugin and list that.`;
      throw mistakeIn(source, problem);
    }
    for (const entry of gives.plugins ?? []) {
      const plugin =
        entry && (typeof entry === 'string' ? await fromPackage(entry) : checked(source, entry));
      if (!plugin) continue;
      if (plugins.some(({ name }) => name === plugin.name)) {
        throw mistakeIn(source, `two plugins have the name "${plugin.name}".`);
      }
      plugins.push(plugin);
    }
  }
  for (const name of unused) {
    const plugin = await fromPackage(name);
    // One that the config imports and lists, with its own options, is the same plugin.
    if (plugin && !plugins.some((each) => each.name === plugin.name)) plugins.push(plugin);
  }
  return plugins;
}
