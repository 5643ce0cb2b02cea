import { quote } from '../../errors';
import type { Limits } from '../../limits';
import { invalidQuery } from '../../query/problem';
import { isValidName, nameRule } from '../../schema/names';
import {
  fileTooLarge,
  importModes,
  type ImportOptions,
  type ImportServices,
  importSource,
  jsonSource,
  withUpload,
} from '../../transfer';
import { json } from '../message';
import { readParameters } from '../parameters';
import type { Route } from '../router';
import { adminRoute } from './admin-route';

function readOptions(queryString: string): ImportOptions & { filename: string } {
  const parameters = readParameters(queryString, ['filename', 'resource', 'mode', 'dryRun']);
  const resource = parameters.text('resource');
  if (resource !== undefined && !isValidName(resource)) {
    throw invalidQuery('resource', 'type', `resource ${quote(resource)} ${nameRule}.`);
  }
  const given = parameters.text('mode');
  const mode = importModes.find((each) => each === given);
  if (given !== mode) {
    throw invalidQuery('mode', 'type', `mode must be append or upsert, not ${quote(given)}.`);
  }
  const filename = parameters.text('filename') ?? '';
  return { filename, resource, mode, dryRun: parameters.flag('dryRun') };
}

/** `exports/Order lines.json` holds the table `Order lines`. */
function tableNameIn(filename: string): string {
  return (filename.split(/[\\/]/).at(-1) ?? '').replace(/\.[a-z]+$/i, '');
}

export function importRoute(services: ImportServices, limits: Limits): Route {
  return adminRoute('POST', '/api/_import', async ({ incoming, caller }) => {
    const { filename, ...options } = readOptions(incoming.query);
    if (Number(incoming.header('content-length')) > limits.importSize) throw fileTooLarge(limits);
    const arrayName = tableNameIn(filename) || (options.resource ?? null);
    const data = await withUpload(incoming.body, limits, (bytes) =>
      importSource(services, caller, jsonSource(bytes, arrayName, limits), options),
    );
    return json({ data });
  });
}
