import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { StartupError } from '../../config';
import { isSnaplineError, quote } from '../../errors';
import { parseJson } from '../../json/parse';
import { defaultLimits } from '../../limits';
import { proposeFile } from '../../migration/file/propose';
import { parseSchemaFile } from '../../migration/file/read';
import { reportPlan } from '../../migration/file/report';
import { schemaFileOf } from '../../migration/file/write';
import { parseResolutions } from '../../schema/diff/resolutions';
import { withApp } from '../with-app';
import type { Command, Invocation } from './command';

const defaultFile = 'snapline.schema.json';

const reasonOf = (error: unknown): string =>
  error instanceof Error ? error.message : String(error);

async function readJsonFile(file: string): Promise<unknown> {
  try {
    const text = await readFile(file, 'utf8');
    return parseJson(text.replace(/^\uFEFF/, ''), defaultLimits.bodyDepth);
  } catch (error) {
    throw new StartupError(`${file} cannot be read as JSON: ${reasonOf(error)}`);
  }
}

async function exportSchema({ source }: Invocation, file: string): Promise<void> {
  const catalog = await withApp(source, (app) => app.catalogs.refresh());
  const text = `${JSON.stringify(schemaFileOf(catalog), null, 2)}\n`;
  if (file === '-') return void process.stdout.write(text);
  await writeFile(path.resolve(source.cwd, file), text).catch((error: unknown) => {
    throw new StartupError(`${file} cannot be written: ${reasonOf(error)}`);
  });
  console.log(`Wrote ${file}.`);
}

async function applySchema(
  { source, options }: Invocation,
  name: string,
  dryRun: boolean,
): Promise<void> {
  const read = (each: string): Promise<unknown> => readJsonFile(path.resolve(source.cwd, each));
  const file = parseSchemaFile(await read(name));
  if (typeof options.resolutions === 'string') {
    file.resolutions.push(...parseResolutions(await read(options.resolutions)));
  }
  const { plan } = await withApp(source, ({ migrator }) =>
    migrator.change(
      (catalog, tables) => proposeFile(catalog, tables, file, options.prune === true),
      {
        actor: { type: 'system' },
        dryRun,
        confirm: options.confirm === true,
      },
    ),
  ).catch((error: unknown) => {
    if (!isSnaplineError(error) || error.code !== 'CONFIRMATION_REQUIRED') throw error;
    throw new StartupError(error.message.replace('confirm=true', '--confirm'));
  });
  console.log(reportPlan(plan, options.sql === true));
  if (plan.steps.length === 0) return;
  if (!dryRun) console.log('\nApplied.');
  else if (plan.blocked || options.check) process.exitCode = 1;
}

export const schema: Command = {
  name: 'schema',
  summary: 'Export definitions, roles and permissions to a file, compare with one, or apply one.',
  details: [
    'export  writes the file; with - as its name, it prints it.',
    'diff    shows what apply would do, and changes nothing.',
    'apply   makes this environment as the file says, in one transaction.',
    `The file is ${defaultFile} unless you name another.`,
  ].join('\n'),
  operands: ['<export|diff|apply>', '[file]'],
  options: {
    confirm: { description: 'Allow a change that drops values. They stay restorable.' },
    prune: { description: 'Delete the resources and roles that the file lacks.' },
    resolutions: {
      value: 'file',
      description:
        'A JSON list that says what is a rename, and what to do with records in the way.',
    },
    sql: { description: 'Show the SQL of each step.' },
    check: { description: 'With diff: exit with status 1 when there is a difference.' },
  },
  async run(invocation) {
    const [action, file = defaultFile] = invocation.operands;
    if (action === 'export') return exportSchema(invocation, file);
    if (action === 'diff' || action === 'apply')
      return applySchema(invocation, file, action === 'diff');
    throw new StartupError(`${quote(action)} is not one of export, diff and apply.`);
  },
};
