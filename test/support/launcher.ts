import type { SpawnOptions } from 'node:child_process';
import path from 'node:path';
import { Child, neutralEnv } from './child';
import { projectRoot } from './folder';

export interface LauncherOptions extends Pick<SpawnOptions, 'uid' | 'gid' | 'detached'> {
  /** Where .env files and the default data folder are. */
  cwd: string;
  env?: Record<string, string | undefined>;
  args?: string[];
  /** Another copy of Snapline, or of Node.js. */
  root?: string;
  node?: string;
}

/** The real command line, on a free port unless `env` says otherwise. */
export class Launcher extends Child {
  constructor(options: LauncherOptions) {
    const { env, args = ['start'], root = projectRoot, node = process.execPath, ...rest } = options;
    super(node, [path.join(root, 'bin', 'snapline.js'), ...args], {
      ...rest,
      env: { ...neutralEnv(), PORT: '0', ...env },
    });
  }

  /** Answers the server's URL, once it is ready. */
  async ready(): Promise<string> {
    const [, url = ''] = await this.waitFor(/Console: +(http:\S+)\/admin\n[^]*\n\n/);
    return url;
  }
}
