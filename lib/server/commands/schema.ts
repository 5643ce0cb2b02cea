import { existsSync } from 'node:fs';
import { readFile, writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { AdapterRegistry } from '../../storage/registry';
import { StartupError } from '../../platform/config';
import { isSnaplineError, quote } from '../../core/errors';
import { parseJson } from '../../core/json/parse';
import { defaultLimits } from '../../core/limits';
import { parseSchemaFile } from '../../features/schema-changes/file/read';
import { reportPlan } from '../../features/schema-changes/file/report';
import { schemaFileOf } from '../../features/schema-changes/file/write';
import { readAll } from '../../features/views/store';
import type { Propose } from '../../features/schema-changes/migrator';
import { reasonOf } from '../../project/models/mistake';
import { requireSound } from '../../project/sync/check';
import { proposeDeclared } from '../../project/sync/propose';
import { declaredBy } from '../../project/sync/declared';
import type { Declared } from '../../project/sync/supplied';
import { proposeWithFile } from '../../project/sync/with-file';
import { parseResolutions, type Resolution } from '../../core/schema/diff/resolutions';
import { sameName } from '../../core/schema/names';
import { withProject } from '../with-app';
import type { Command, Invocation } from './command';

const defaultFile = 'snapline.schema.json';

async function readJsonFile(file: string): Promise<unknown> {
  try {
    const text = await readFile(file, 'utf8');
    return parseJson(text.replace(/^\uFEFF/, ''), defaultLimits.bodyDepth);
  } catch (error) {
    throw new StartupError(`${file} cannot be read as JSON: ${reasonOf(error)}`);
  }
}

async function exportSchema({ source }: Invocation, file: string): Promise<void> {
  const content = await withProject(source, async (app) =>
    schemaFileOf(await app.catalogs.refresh(), await readAll(app.database)),
  );
  const text = `${JSON.stringify(content, null, 2)}\n`;
  if (file === '-') return void process.stdout.write(text);
  await writeFile(path.resolve(source.cwd, file), text).catch((error: unknown) => {
    throw new StartupError(`${file} cannot be written: ${reasonOf(error)}`);
  });
  console.log(`Wrote ${file}.`);
}

/** `--rename posts.title=headline` and `--drop posts.draft`, each a list with commas. */
function resolutionsInFlags({ rename, drop }: Invocation['options']): Resolution[] {
  const items = (list: unknown): string[] => (typeof list === 'string' ? list.split(',') : []);
  const renames = items(rename).map((item): Resolution => {
    const [, resource, field, to] = /^(\w+)\.(\w+)=(\w+)$/.exec(item.trim()) ?? [];
    if (field && to) return { resource, field, action: 'rename', to };
    throw new StartupError(`--rename takes resource.old=new, not ${quote(item)}.`);
  });
  const drops = items(drop).map((item): Resolution => {
    const [, resource, field] = /^(\w+)\.(\w+)$/.exec(item.trim()) ?? [];
    if (field) return { resource, field, action: 'drop' };
    throw new StartupError(`--drop takes resource.field, not ${quote(item)}.`);
  });
  return [...renames, ...drops];
}

/** The change that the schema file and the project's code ask for together. */
async function proposerFor(
  { source, options, operands }: Invocation,
  declared: Declared,
  adapters: AdapterRegistry,
): Promise<Propose> {
  const { declarations } = declared;
  const read = (each: string): Promise<unknown> => readJsonFile(path.resolve(source.cwd, each));
  const resolutions = resolutionsInFlags(options);
  if (typeof options.resolutions === 'string') {
    resolutions.push(...parseResolutions(await read(options.resolutions)));
  }
  const [, named] = operands;
  const prune = options.prune === true;
  const hasFile = named !== undefined || existsSync(path.join(source.cwd, defaultFile));
  // Without a file, prune would take every resource that was made in the console.
  if (hasFile || prune || declarations.length === 0) {
    const file = parseSchemaFile(await read(named ?? defaultFile));
    file.resolutions.push(...resolutions);
    return (catalog, tables) => proposeWithFile(catalog, tables, { file, prune }, declared);
  }
  const stray = resolutions.find(
    ({ resource = '' }) => !declarations.some(({ input }) => sameName(input.name, resource)),
  );
  if (stray)
    throw new StartupError(
      `The resolution for "${stray.field}" must name the resource of a model.`,
    );
  return (catalog) => {
    const proposal = proposeDeclared(catalog, declared, resolutions);
    requireSound(catalog, proposal, declarations, adapters);
    return proposal;
  };
}

const inFlags = (message: string): string =>
  message
    .replace('confirm=true', '--confirm')
    .replace(
      /To rename a field, .*/,
      'To rename a field, add --rename resource.old=new, or give it renamedFrom in its model. To drop it, add --drop resource.old.',
    );

async function applySchema(invocation: Invocation, dryRun: boolean): Promise<void> {
  const { source, options } = invocation;
  const { plan } = await withProject(source, async (app, project) =>
    app.migrator.change(
      await proposerFor(invocation, await declaredBy(app, project), app.adapters),
      {
        actor: { type: 'system' },
        dryRun,
        confirm: options.confirm === true,
      },
    ),
  ).catch((error: unknown) => {
    throw isSnaplineError(error) ? new StartupError(inFlags(error.message)) : error;
  });
  console.log(reportPlan(plan, options.sql === true));
  if (plan.steps.length === 0) return;
  if (!dryRun) console.log('\nApplied.');
  else if (plan.blocked || options.check) process.exitCode = 1;
}

export const schema: Command = {
  name: 'schema',
  summary: 'Export the schema to a file; compare it with a file and the models, or apply those.',
  details: [
    'export  writes the file; with - as its name, it prints it.',
    'diff    shows what apply would do, and changes nothing.',
    'apply   makes this environment as the models in code and the file say, in one transaction.',
    `The file is ${defaultFile} unless you name another. With models, it may be absent.`,
  ].join('\n'),
  operands: ['<export|diff|apply>', '[file]'],
  options: {
    confirm: { description: 'Allow a change that drops values. They stay restorable.' },
    prune: { description: 'Delete the resources and roles that the file lacks.' },
    rename: { value: 'list', description: 'Fields that are renamed, as in posts.title=headline.' },
    drop: {
      value: 'list',
      description: 'Fields that are dropped and not renamed, as in posts.title.',
    },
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
    if (action === 'diff' || action === 'apply') return applySchema(invocation, action === 'diff');
    throw new StartupError(`${quote(action)} is not one of export, diff and apply.`);
  },
};
