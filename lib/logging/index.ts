import { AsyncLocalStorage } from 'node:async_hooks';
import pino from 'pino';
import { prettyFactory } from 'pino-pretty';
import { type Config, secretsOf } from '../config';
import { BatchedOutput, type Output } from './output';
import { redactFields, secretScrubber } from './redaction';

export type Logger = pino.Logger;

/** A child logger inherits this from its parent, so a whole family shares one store. */
const tracesKey = Symbol.for('snapline.traces');

function tracesOf(logger: Logger): AsyncLocalStorage<string> | undefined {
  return Reflect.get(logger, tracesKey);
}

function readableLines(colorize: boolean): (line: string) => string {
  return prettyFactory({ colorize, singleLine: true, translateTime: 'SYS:HH:MM:ss' });
}

/** Writes to standard output, unless given another `output`. */
export function createLogger(config: Config, output?: Output): Logger {
  const inTerminal = output === undefined && process.stdout.isTTY;
  const scrub = secretScrubber(secretsOf(config));
  const format = (config.log.pretty ?? inTerminal) ? readableLines(inTerminal) : undefined;
  const traces = new AsyncLocalStorage<string>();
  const logger = pino(
    {
      level: config.log.level,
      base: null,
      timestamp: pino.stdTimeFunctions.isoTime,
      mixin: () => ({ traceId: traces.getStore() }),
      formatters: { level: (level) => ({ level }), log: (fields) => redactFields(fields) },
      serializers: { err: serializeError, error: serializeError },
      hooks: { streamWrite: format ? (line) => format(scrub(line)) : scrub },
    },
    output ?? new BatchedOutput(),
  );
  return Object.assign(logger, { [tracesKey]: traces });
}

function serializeError(error: unknown): unknown {
  if (!(error instanceof Error)) return error;
  // pg hangs its whole client, with the connection's settings, on the error of an idle connection.
  const { client, ...fields } = pino.stdSerializers.err(error);
  return redactFields(fields);
}

/** Every line that `logger` or its relatives write during `work` carries the trace id. */
export function withTrace<T>(logger: Logger, traceId: string, work: () => T): T {
  const traces = tracesOf(logger);
  return traces ? traces.run(traceId, work) : work();
}

export function currentTraceId(logger: Logger): string | undefined {
  return tracesOf(logger)?.getStore();
}
