import type { Extensions, Providers, ResourceCode, Workers } from '../extensions/types';
import { checkCode } from '../models/check-code';
import { mistakeIn } from '../models/mistake';
import { type Contributor, providerNames } from './contribution';
import type { Plugin } from '../plugins/define';

/** The config has the last word. Without it, two plugins cannot both replace one part. */
export function providersOf(plugins: Contributor[], configs: Contributor[]): Providers {
  const entries = providerNames.flatMap((name) => {
    const offers = ({ gives }: Contributor): boolean => gives[name] !== undefined;
    const [first, second] = plugins.filter(offers);
    const chosen = configs.findLast(offers);
    if (first && second && !chosen) {
      throw mistakeIn(
        second.source,
        `it replaces ${name}, and so does ${first.source}. Leave one out, or set ${name} in the config.`,
      );
    }
    const provider = (chosen ?? first)?.gives[name];
    return provider ? [[name, provider]] : [];
  });
  return Object.fromEntries(entries);
}

/** Handlers for different jobs of one queue add up; otherwise the later one wins. */
function workersOf(contributors: Contributor[]): Workers {
  const workers: Workers = {};
  for (const [queue, handlers] of contributors.flatMap(({ gives }) =>
    Object.entries(gives.workers ?? {}),
  )) {
    const earlier = workers[queue];
    const addUp = typeof earlier === 'object' && typeof handlers === 'object';
    workers[queue] = addUp ? { ...earlier, ...handlers } : handlers;
  }
  return workers;
}

export interface ExtensionParts {
  models: ResourceCode[];
  listeners: Plugin[];
  plugins: Contributor[];
  configs: Contributor[];
}

export function extensionsOf({ models, listeners, plugins, configs }: ExtensionParts): Extensions {
  const all = [...plugins, ...configs];
  const providers = providersOf(plugins, configs);
  for (const { source, gives } of all) checkCode(source, gives);
  return {
    ...providers,
    resources: [...models, ...all.flatMap(({ gives }) => gives.resources ?? [])],
    listeners: listeners.filter((plugin) => plugin.onBeforeQuery ?? plugin.onAfterQuery),
    middleware: all.flatMap(({ gives }) => gives.middleware ?? []),
    workers: workersOf(all),
    schedules: Object.fromEntries(
      all.flatMap(({ gives }) => Object.entries(gives.schedules ?? {})),
    ),
  };
}
