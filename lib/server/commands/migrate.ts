import { prepareApp } from '../first-admin';
import { exposeVariables, loadSetup } from '../project';
import { noFileStorage, requireFirstPassword } from '../vercel';
import { withProject } from '../with-app';
import type { Command } from './command';

export const migrate: Command = {
  name: 'migrate',
  summary: 'Prepare the database as a start would, without serving.',
  details:
    "Applies Snapline's migrations and, with migration.auto, the safe changes to the models. Makes " +
    'the first admin and imports new data files. A build on Vercel runs it.',
  async run({ source }) {
    exposeVariables(source);
    if (source.env.VERCEL && (await loadSetup(source)).settings.database.url === undefined) {
      return console.error(
        'DATABASE_URL is not set, so nothing was migrated. This deployment will answer 503.',
      );
    }
    await withProject(source, async (app) => {
      await requireFirstPassword(app, source.env);
      process.stdout.write(await prepareApp(app));
      if (app.uploads.storage.name === 'absent') console.log(noFileStorage);
      console.log('The database is ready.');
    });
  },
};
