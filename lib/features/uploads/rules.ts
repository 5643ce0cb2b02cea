import type { ResolvedConfig } from '../../platform/config';
import { unavailable } from '../../platform/database/failure';
import type { Context, ResourceRules, RuleWrite } from '../../records';
import { asMedia, storageKeysOf } from '../../core/schema/media';
import type { Row } from '../../core/schema/model';
import { claimLoose, noteLoose } from './loose-files';
import { noFile } from './refusals';
import { checkReplacement, fileFactsOf } from './replace';
import { addUrls } from './urls';

/** What an upload found out about its file. No parsed body can hold one, so none can forge it. */
export class StoredFile {
  constructor(readonly facts: Row) {}
}

/** The member of a body that carries it. No field can have this name. */
export const fileInput = '_file';

async function written(context: Context, writes: RuleWrite[]): Promise<void> {
  const { session } = context;
  for (const { old, new: row, inputs } of writes) {
    if (old?.key === row?.key) continue;
    if (old) await noteLoose(session, asMedia(old).id, storageKeysOf(asMedia(old)));
    if (!row) continue;
    if (old) await checkReplacement(context, row);
    const isWhole = await claimLoose(session, storageKeysOf(asMedia(row)));
    if (!isWhole && inputs[fileInput]) throw unavailable('The upload took too long; try again.');
  }
}

/** What holds for every record of `media`, whichever surface reads or writes it. */
export function mediaRules(config: ResolvedConfig): ResourceRules {
  return {
    inputs: [fileInput],
    revivable: true,
    prepare({ caller }, body, old) {
      // An undelete creates as the system, from what history kept.
      if (old || body[fileInput] instanceof StoredFile || caller.via === 'system') return body;
      throw noFile();
    },
    supplied: ({ [fileInput]: file }) => (file instanceof StoredFile ? file.facts : {}),
    reverting(version, current) {
      if (version.key === current.key) return {};
      // Its name is sent too, as in any replacement, which so takes the right to write that field.
      const file = asMedia(version);
      return { filename: file.filename, [fileInput]: new StoredFile(fileFactsOf(file)) };
    },
    written,
    derive: ({ caller }, id, record) => addUrls(config, caller, id, record),
  };
}
