import { parseArgs, type ParseArgsConfig } from 'node:util';
import { closest, distance } from 'fastest-levenshtein';
import { version } from '../../package.json';
import { isStartupError, StartupError } from '../platform/config';
import { isSnaplineError, quote } from '../core/errors';
import { commands } from './commands';
import type { Command, Invocation } from './commands/command';
import { commandHelp, generalHelp, usageOf } from './help';

function findCommand(name: string): Command {
  const command = commands.find((each) => each.name === name);
  if (command) return command;
  const guess = closest(
    name,
    commands.map((each) => each.name),
  );
  const hint = distance(name, guess) <= 2 ? `Did you mean ${guess}?` : 'See `snapline --help`.';
  throw new StartupError(`There is no command ${quote(name)}. ${hint}`);
}

function parse(command: Command, args: string[]): Omit<Invocation, 'source'> {
  const options: ParseArgsConfig['options'] = { help: { type: 'boolean', short: 'h' } };
  for (const [name, { value }] of Object.entries(command.options ?? {})) {
    options[name] = { type: value ? 'string' : 'boolean' };
  }
  const misuse = (problem: string): Error =>
    new StartupError(`${problem}\n${usageOf(command)}. See \`snapline ${command.name} --help\`.`);

  let parsed;
  try {
    parsed = parseArgs({ args, options, allowPositionals: true });
  } catch (error) {
    if (args.some((each) => /^--preset-init(=|$)/.test(each))) {
      throw new StartupError('To start from a preset, run `snapline init --preset NAME`.');
    }
    // Node's second sentence is advice on operands that start with a dash.
    throw misuse(`${(error instanceof Error ? error.message : '').split('. To specify')[0]}.`);
  }
  const { positionals: operands, values } = parsed;
  const declared = command.operands ?? [];
  const missing = declared[operands.length];
  if (!values.help && missing?.startsWith('<')) throw misuse(`${missing} is missing.`);
  if (operands.length > declared.length && !declared.at(-1)?.endsWith('...>')) {
    throw misuse(`${quote(operands[declared.length])} was not expected.`);
  }
  // No option is declared `multiple`, so no value is an array.
  return { operands, options: values as Invocation['options'] };
}

async function run(args: string[]): Promise<void> {
  const [first = '', ...rest] = args;
  if (['--help', '-h', 'help'].includes(first)) {
    return console.log(rest[0] ? commandHelp(findCommand(rest[0])) : generalHelp(commands));
  }
  if (['--version', '-v'].includes(first)) return console.log(version);

  const isNamed = first !== '' && !first.startsWith('-');
  const command = findCommand(isNamed ? first : 'start');
  const invocation = parse(command, isNamed ? rest : args);
  if (invocation.options.help) return console.log(commandHelp(command));
  await command.run({ ...invocation, source: { env: { ...process.env }, cwd: process.cwd() } });
}

const drained = (stream: NodeJS.WriteStream): Promise<unknown> =>
  new Promise((resolve) => stream.write('', resolve));

/** The command line. It ends the process, because Next.js leaves timers and watchers running. */
export async function main(args: string[]): Promise<never> {
  // A closed terminal or pipe must not cut short the stopping of the database.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', () => undefined);
  try {
    await run(args);
  } catch (error) {
    console.error(isStartupError(error) || isSnaplineError(error) ? error.message : error);
    process.exitCode = 1;
  }
  await Promise.all([drained(process.stdout), drained(process.stderr)]);
  process.exit();
}
