import { type IncomingHttpHeaders, request as httpRequest } from 'node:http';
import { buffer } from 'node:stream/consumers';

export interface Answer {
  status: number;
  /** Names are in lower case. */
  headers: IncomingHttpHeaders;
  /** Parsed when it is JSON, null when it is empty, and else the text. */
  body: ReturnType<typeof JSON.parse>;
  text: string;
  bytes: Buffer;
}

export interface RequestOptions {
  /** A string or a Buffer goes as it is, and anything else as JSON. */
  body?: unknown;
  token?: string;
  headers?: Record<string, string>;
}

export type Send = (method: string, path: string, options?: RequestOptions) => Promise<Answer>;

type Headers = RequestOptions['headers'];

export interface Client {
  get(path: string, headers?: Headers): Promise<Answer>;
  post(path: string, body?: unknown, headers?: Headers): Promise<Answer>;
  patch(path: string, body?: unknown, headers?: Headers): Promise<Answer>;
  put(path: string, body?: unknown, headers?: Headers): Promise<Answer>;
  delete(path: string, headers?: Headers): Promise<Answer>;
}

export const testAdmin = { email: 'admin@test.example', password: 'the test admin password' };

/** The path goes out as written, but for spaces and non-ASCII, which HTTP cannot carry. */
export function send(
  url: string,
  method: string,
  path: string,
  { body, token, headers }: RequestOptions = {},
): Promise<Answer> {
  const isRaw = body === undefined || typeof body === 'string' || body instanceof Uint8Array;
  const payload = isRaw ? body : JSON.stringify(body);
  const options = {
    method,
    path: path.replace(/[^!-~]+/g, encodeURIComponent),
    agent: false,
    maxHeaderSize: 1024 * 1024,
    headers: {
      // On a connection that is to close, Next.js resets an upload that it has refused.
      connection: 'keep-alive',
      ...(payload !== undefined && { 'content-type': 'application/json' }),
      ...(payload !== undefined &&
        !headers?.['transfer-encoding'] && { 'content-length': Buffer.byteLength(payload) }),
      ...(token !== undefined && { authorization: `Bearer ${token}` }),
      ...headers,
    },
  };
  return new Promise((resolve, reject) => {
    const request = httpRequest(url, options, (response) => {
      const answer = async (): Promise<Answer> => {
        const bytes = await buffer(response);
        request.destroy();
        const text = bytes.toString();
        const isJson = /^application\/json/.test(response.headers['content-type'] ?? '');
        const parsed = text && isJson ? JSON.parse(text) : text || null;
        const status = response.statusCode ?? 0;
        return { status, headers: response.headers, body: parsed, text, bytes };
      };
      answer().then(resolve, reject);
    });
    request.on('error', reject).end(payload);
  });
}

export function clientOf(request: Send, token: () => Promise<string> | string): Client {
  const call = async (method: string, path: string, body: unknown, headers: Headers) =>
    request(method, path, { body, headers, token: await token() });
  return {
    get: (path, headers) => call('GET', path, undefined, headers),
    post: (path, body, headers) => call('POST', path, body, headers),
    patch: (path, body, headers) => call('PATCH', path, body, headers),
    put: (path, body, headers) => call('PUT', path, body, headers),
    delete: (path, headers) => call('DELETE', path, undefined, headers),
  };
}

/** Answers the access token. */
export async function signIn(request: Send, credentials = testAdmin): Promise<string> {
  const answer = await request('POST', '/auth/login', { body: credentials });
  if (answer.status !== 200) throw new Error(`Sign-in answered ${answer.status}: ${answer.text}`);
  return answer.body.accessToken;
}
