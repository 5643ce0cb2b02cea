import type { Command } from './commands/command';

function columns(rows: [string, string][]): string {
  const width = Math.max(...rows.map(([left]) => left.length));
  return rows.map(([left, right]) => `  ${left.padEnd(width)}  ${right}`).join('\n');
}

export function usageOf(command: Command): string {
  return ['Usage: snapline', command.name, ...(command.operands ?? []), '[options]'].join(' ');
}

export function commandHelp(command: Command): string {
  const options = Object.entries(command.options ?? {}).map(
    ([name, { value, description }]): [string, string] => [
      value ? `--${name} <${value}>` : `--${name}`,
      description,
    ],
  );
  return [
    usageOf(command),
    [command.summary, command.details].filter(Boolean).join('\n'),
    `Options:\n${columns([...options, ['-h, --help', 'Show this help.']])}`,
  ].join('\n\n');
}

export function generalHelp(commands: Command[]): string {
  return [
    'Usage: snapline [command] [options]',
    `Commands:\n${columns(commands.map(({ name, summary }) => [name, summary]))}`,
    '`snapline <command> --help` describes one command, and `snapline --version` names the release.\n' +
      'Settings come from the environment and from .env: see .env.example.',
  ].join('\n\n');
}
