import { readFileSync, rmSync } from 'node:fs';
import path from 'node:path';
import { onTestFinished } from 'vitest';
import { describeProcess } from '../../lib/server/embedded/processes';
import { temporaryFolder } from '../support/folder';
import { type Client, clientOf, send, type Send, signIn, testAdmin } from '../support/http';
import { Launcher, type LauncherOptions } from '../support/launcher';

export const knownAdmin = {
  SNAPLINE__ADMIN__EMAIL: testAdmin.email,
  SNAPLINE__ADMIN__PASSWORD: testAdmin.password,
};

export const isRunning = (pid: number): boolean => describeProcess(pid) !== null;

/** A user's folder, in which a test runs the command line. All of it ends with the test. */
export class Project {
  readonly dataDir: string;
  private readonly launchers: Launcher[] = [];

  constructor(
    readonly cwd = temporaryFolder(),
    private readonly defaults: Partial<LauncherOptions> = {},
  ) {
    this.dataDir = path.join(cwd, '.snapline');
    onTestFinished(async () => {
      await Promise.all(this.launchers.map((launcher) => launcher.stop()));
      rmSync(cwd, { recursive: true, force: true });
    });
  }

  launch(options: Partial<LauncherOptions> = {}): Launcher {
    const launcher = new Launcher({ cwd: this.cwd, env: knownAdmin, ...this.defaults, ...options });
    this.launchers.push(launcher);
    return launcher;
  }

  /** Runs to the end. */
  async run(options: Partial<LauncherOptions> = {}): Promise<[number | null, string]> {
    const launcher = this.launch(options);
    return [await launcher.ended, launcher.output];
  }

  async start(
    options: Partial<LauncherOptions> = {},
  ): Promise<{ launcher: Launcher; url: string; request: Send; admin: Client }> {
    const launcher = this.launch(options);
    const url = await launcher.ready();
    const request: Send = (...call) => send(url, ...call);
    let token: Promise<string> | undefined;
    return { launcher, url, request, admin: clientOf(request, () => (token ??= signIn(request))) };
  }

  read(file: string): string {
    return readFileSync(path.join(this.dataDir, file), 'utf8');
  }

  postgresPid(): number {
    return Number.parseInt(this.read('postgres/postmaster.pid'));
  }
}

/** Makes a resource and stores one record in it. */
export async function writeNote(admin: Client, title: string): Promise<void> {
  await admin.post('/api/_resources', {
    name: 'notes',
    fields: [{ name: 'title', type: 'string' }],
  });
  const answer = await admin.post('/api/notes', { title });
  if (answer.status !== 201) throw new Error(`The note was not stored: ${answer.text}`);
}

export async function readNotes(admin: Client): Promise<string[]> {
  const { body } = await admin.get('/api/notes?_sort=created_at');
  return body.data.map((note: { title: string }) => note.title);
}
