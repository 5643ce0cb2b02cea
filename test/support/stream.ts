import { get, type IncomingMessage } from 'node:http';
import { text as readText } from 'node:stream/consumers';
import { expect, onTestFinished, vi } from 'vitest';

export interface StreamEvent {
  event: string;
  id?: string;
  data: ReturnType<typeof JSON.parse>;
}

export interface StreamOptions {
  token?: string;
  headers?: Record<string, string>;
}

const patience = { timeout: 30_000, interval: 10 };

/** An event stream as a client sees it. */
export class StreamReader {
  text = '';
  lastEventId = '';
  /** `complete` if the server finished the response, `broken` if the connection just went. */
  readonly ended: Promise<'complete' | 'broken'>;
  private readonly events: StreamEvent[] = [];
  private unparsed = '';

  constructor(readonly response: IncomingMessage) {
    response.setEncoding('utf8').on('data', (chunk: string) => this.take(chunk));
    response.on('error', () => undefined);
    this.ended = new Promise((resolve) =>
      response.on('close', () => resolve(response.complete ? 'complete' : 'broken')),
    );
  }

  /** The next events, once there are that many. */
  async next(count = 1): Promise<StreamEvent[]> {
    await vi.waitFor(
      () => expect(this.events.length, this.text).toBeGreaterThanOrEqual(count),
      patience,
    );
    return this.events.splice(0, count);
  }

  /** The same, each as `posts.created 1`. */
  async names(count = 1): Promise<string[]> {
    return (await this.next(count)).map(nameOf);
  }

  /** All that has come and has not been asked for. */
  rest(): StreamEvent[] {
    return this.events.splice(0);
  }

  close(): void {
    this.response.destroy();
  }

  private take(chunk: string): void {
    this.text += chunk;
    this.unparsed += chunk;
    // Searching at every chunk would copy a long event over and over.
    if (!chunk.includes('\n')) return;
    const messages = this.unparsed.split('\n\n');
    this.unparsed = messages.pop();
    for (const message of messages) {
      const lines = message.split('\n');
      const [event, data, id] = ['event', 'data', 'id'].map((name) =>
        lines.find((line) => line.startsWith(`${name}: `))?.slice(name.length + 2),
      );
      this.lastEventId = id ?? this.lastEventId;
      if (event && data) this.events.push({ event, id, data: JSON.parse(data) });
    }
  }
}

export function nameOf({ event, data }: StreamEvent): string {
  return `${event} ${(data.new ?? data.old ?? data).id ?? data.reason ?? data.error.code}`;
}

export function requestStream(url: string, { token, headers }: StreamOptions = {}) {
  const all = { ...(token && { authorization: `Bearer ${token}` }), ...headers };
  return new Promise<IncomingMessage>((resolve, reject) => {
    get(url, { agent: false, headers: all }, resolve).on('error', reject);
  });
}

/** Resolves once the stream has opened. It is closed when the test ends. */
export async function openStream(url: string, options?: StreamOptions): Promise<StreamReader> {
  const response = await requestStream(url, options);
  if (response.statusCode !== 200) {
    throw new Error(`The stream answered ${response.statusCode}: ${await readText(response)}`);
  }
  const reader = new StreamReader(response);
  onTestFinished(() => reader.close());
  await vi.waitFor(() => expect(reader.text).not.toBe(''), patience);
  return reader;
}
