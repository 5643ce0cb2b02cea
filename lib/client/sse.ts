/** What stands between two blank lines of an event stream. A comment alone gives an empty one. */
export interface Frame {
  event?: string;
  data?: string;
  id?: string;
}

function parseFrame(lines: string[]): Frame {
  const frame: Frame = {};
  for (const line of lines) {
    const [, name, value = ''] = /^(event|data|id): ?(.*)$/s.exec(line) ?? [];
    if (name === 'event' || name === 'data' || name === 'id') frame[name] = value;
  }
  return frame;
}

/**
 * The frames of one of Snapline's streams, whose lines end with `\n` and whose data has one line.
 * It ends when the connection does, for any reason, or has been silent for `idleTimeout`. A frame
 * that was cut short is left out.
 */
export async function* framesOf(
  body: ReadableStream<Uint8Array>,
  idleTimeout: number,
): AsyncGenerator<Frame, void> {
  const reader = body.getReader();
  const cancel = (): void => void reader.cancel().catch(() => undefined);
  const decoder = new TextDecoder();
  let lines: string[] = [];
  let unfinished = '';
  try {
    for (;;) {
      const timer = setTimeout(cancel, idleTimeout);
      const chunk = await reader.read().catch(() => null);
      clearTimeout(timer);
      if (!chunk?.value) return;
      const [first = '', ...others] = decoder.decode(chunk.value, { stream: true }).split('\n');
      const ended = [unfinished + first, ...others];
      unfinished = ended.pop() ?? '';
      for (const line of ended) {
        if (line !== '') lines.push(line);
        else {
          yield parseFrame(lines);
          lines = [];
        }
      }
    }
  } finally {
    cancel();
  }
}
