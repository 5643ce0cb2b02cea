import { once } from 'node:events';
import { existsSync, readdirSync, rmSync } from 'node:fs';
import path from 'node:path';
import sharp from 'sharp';
import { afterAll, beforeAll } from 'vitest';
import { temporaryFolder } from './folder';
import type { Answer, Client } from './http';

export function picture(width: number, height: number, background = '#3366cc') {
  return sharp({ create: { width, height, channels: 3, background } });
}

export function upload(client: Client, filename: string, bytes: Buffer | string, query = '') {
  return client.post(`/api/media?filename=${encodeURIComponent(filename)}${query}`, bytes);
}

export async function encodeForm(parts: [string, string | File][]) {
  const form = new FormData();
  for (const [name, value] of parts) form.append(name, value);
  const encoded = new Response(form);
  const headers = { 'content-type': encoded.headers.get('content-type') ?? '' };
  return { headers, bytes: Buffer.from(await encoded.arrayBuffer()) };
}

export async function postForm(client: Client, parts: [string, string | File][]): Promise<Answer> {
  const { bytes, headers } = await encodeForm(parts);
  return client.post('/api/media', bytes, headers);
}

/** The files under a folder, by their paths within it. */
export function filesIn(folder: string): string[] {
  if (!existsSync(folder)) return [];
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => path.relative(folder, path.join(entry.parentPath, entry.name)))
    .sort();
}

/** A folder for a file's or a `describe`'s tests. */
export function useFolder(): string {
  const folder = temporaryFolder();
  afterAll(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** An S3 server on loopback, with one bucket. */
export function useS3() {
  const directory = useFolder();
  const env: Record<string, string> = {
    SNAPLINE__UPLOADS__S3__BUCKET: 'files',
    SNAPLINE__UPLOADS__S3__ACCESS_KEY_ID: 'S3RVER',
    SNAPLINE__UPLOADS__S3__SECRET_ACCESS_KEY: 'S3RVER',
    SNAPLINE__UPLOADS__S3__PATH_PREFIX: '/app/',
  };
  let stop = async () => {};
  beforeAll(async () => {
    const { default: S3rver } = await import('s3rver');
    const configureBuckets = [{ name: 'files', configs: [] }];
    const options = { address: '127.0.0.1', port: 0, silent: true, directory, configureBuckets };
    const server = new S3rver(options);
    const { port } = await server.run();
    env.SNAPLINE__UPLOADS__S3__ENDPOINT = `http://127.0.0.1:${port}`;
    stop = async () => {
      const listener = Reflect.get(server, 'httpServer');
      const closed = once(listener.close(), 'close');
      listener.closeAllConnections();
      await closed;
    };
  });
  afterAll(() => stop());
  const suffix = '._S3rver_object';
  const keys = () =>
    filesIn(path.join(directory, 'files', 'app'))
      .filter((name) => name.endsWith(suffix))
      .map((name) => name.slice(0, -suffix.length));
  return { env, keys };
}
