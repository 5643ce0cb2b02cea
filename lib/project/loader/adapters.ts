import { adaptersFrom } from '../../storage/config';
import type { StorageAdapter } from '../../storage/storage';
import type { Draft } from '../models/compile/draft';
import { mistakeIn, reasonOf } from '../models/mistake';
import type { ConfigFile } from '../config/read';
import type { Contributor } from './contribution';

const builtIn = ['postgres', 'memory', 'json'];

/** A project's adapters. A definition holds only a name, so one given as an object gets a name here. */
export class ProjectAdapters {
  readonly byName: Record<string, StorageAdapter> = {};
  private readonly names = new Map<unknown, string>();
  /** The name of the adapter for models that name none. Undefined for PostgreSQL. */
  readonly fallback: string | undefined;

  /** `own` are the models to which the config's `adapter` applies: not those of plugins. */
  constructor(
    private readonly root: string,
    contributors: Contributor[],
    configs: ConfigFile[],
    private readonly own: Draft[],
    setting: string | undefined,
  ) {
    for (const { source, gives } of contributors) {
      for (const [name, value] of Object.entries(gives.adapters ?? {}))
        this.add(source, name, value);
    }
    const config = configs.findLast(({ gives }) => gives.adapter !== undefined);
    const inConfig = config && this.resolve(config.source, config.gives.adapter, 'default');
    const name =
      setting === undefined || config?.isLocal
        ? inConfig
        : this.resolve('the setting adapter', setting, 'default');
    // One that has a schema of its own brings its resources, and takes no models.
    this.fallback = this.byName[name ?? '']?.describe ? undefined : name;
  }

  /** Undefined for PostgreSQL. */
  nameFor(draft: Draft): string | undefined {
    const { source, model } = draft;
    if (model.adapter === undefined) return this.own.includes(draft) ? this.fallback : undefined;
    const name = this.resolve(source, model.adapter, model.name);
    if (!this.byName[name ?? '']?.describe) return name;
    throw mistakeIn(
      source,
      `the adapter "${name}" has its own schema. Leave out fields and adapter to attach to one of its resources.`,
    );
  }

  private resolve(source: string, given: unknown, spareName: string): string | undefined {
    if (given === 'postgres') return undefined;
    const known = [...builtIn, ...Object.keys(this.byName)];
    if (typeof given === 'string') {
      if (known.includes(given)) return given;
      throw mistakeIn(
        source,
        `the adapter "${given}" is not one of ${[...new Set(known)].join(', ')}.`,
      );
    }
    const name = this.names.get(given);
    if (name !== undefined) return name;
    if (known.includes(spareName)) {
      throw mistakeIn(
        source,
        `its adapter would be named "${spareName}", which is taken. Give it a name in the config's adapters.`,
      );
    }
    return this.add(source, spareName, given);
  }

  private add(source: string, name: string, value: unknown): string {
    try {
      Object.assign(this.byName, adaptersFrom({ [name]: value }, this.root));
    } catch (error) {
      throw mistakeIn(source, reasonOf(error), error);
    }
    this.names.set(value, name);
    return name;
  }
}
