import { randomUUID } from 'node:crypto';
import type { Caller } from '../../core/access/caller';
import type { ResolvedConfig } from '../../platform/config';
import type { Session } from '../../platform/database/session';
import { isSnaplineError, SnaplineError } from '../../core/errors';
import type { Logger } from '../../platform/logging';
import {
  type Answer,
  type Context,
  createRecords,
  type Records,
  resourceNamed,
  updateRecord,
} from '../../records';
import { parseId } from '../../records/lookup';
import type { FileOptions } from '../../core/schema/definition';
import { idKinds } from '../../core/schema/fields/id';
import type { Resource } from '../../core/schema/model';
import { examine, type Examined } from './examine';
import { discardLoose, noteLoose, sweepLoose } from './loose-files';
import { fileTooLarge } from './refusals';
import { fileFactsOf } from './replace';
import { Resizer } from './resized';
import { fileInput, mediaRules, StoredFile } from './rules';
import { signToken, tokenRefusal } from './signatures';
import { spool, sweepSpools, withSpool } from './spool';
import { incomingFolder, storageOf, type StorageProvider } from './storage';

export interface UploadParts {
  config: ResolvedConfig;
  database: Session;
  records: Records;
  logger: Logger;
}

export interface Received {
  name: string;
  size: number;
  /** For the record's other fields, such as `alt`. */
  values: Record<string, unknown>;
  /** Where the storage holds the bytes as a client sent them, in a direct upload. */
  incomingKey?: string;
}

/** Writes the file to `path`. It is called once the caller is known to be allowed to upload. */
export type Receive = (path: string, media: Resource) => Promise<Received>;

/** Where a client sends a file itself, and the ticket with which it then makes the record. */
export interface DirectUpload {
  url: string;
  method: 'PUT';
  ticket: string;
  expiresAt: string;
}

const timeToUpload = 60 * 60 * 1_000;
/** A `PUT` that began just in time may end long after. */
const timeToAbandon = 6 * timeToUpload;

async function mediaToCreate(context: Context): Promise<Resource> {
  const media = await resourceNamed(context, 'media');
  context.policy.requireGrants(media, 'create');
  return media;
}

async function mediaToReplace(context: Context): Promise<Resource> {
  const media = await mediaToCreate(context);
  context.policy.requireGrants(media, 'update');
  return media;
}

/** The way in to uploading, for every surface. */
export class Uploads {
  readonly resizer: Resizer;

  constructor(
    private readonly parts: UploadParts,
    readonly storage: StorageProvider = storageOf(parts.config),
  ) {
    parts.records.addRules('media', mediaRules(parts.config));
    this.resizer = new Resizer(parts.database, storage, parts.config.uploads);
  }

  /** Stores a file and creates its record, or does neither. */
  async upload(caller: Caller, receive: Receive, wanted: FileOptions = {}): Promise<Answer> {
    const media = await this.permit(caller);
    return this.take(media, receive, wanted, ({ facts, files }, values) => {
      const stored = new StoredFile({ ...facts, owner_id: caller.userId });
      const body = { ...values, id: facts.id, [fileInput]: stored };
      return this.keep(caller, facts.id, files, async (context) => {
        const [answer] = await createRecords(context, await mediaToCreate(context), [body]);
        if (!answer) throw new Error('A create gave no answer.');
        return answer;
      });
    });
  }

  /** Gives a record another file. The former one keeps its keys, for history to go back to. */
  async replace(
    caller: Caller,
    { id, ifMatch }: { id: string; ifMatch: string | null },
    receive: Receive,
    wanted: FileOptions = {},
  ): Promise<Answer> {
    const media = await this.parts.records.run(caller, mediaToReplace);
    const key = String(parseId(media, id));
    return this.take(media, receive, wanted, ({ facts, files }, values) => {
      const stored = new StoredFile(fileFactsOf(facts));
      const body = { filename: facts.filename, ...values, [fileInput]: stored };
      return this.keep(caller, key, files, async (context) =>
        updateRecord(context, await mediaToReplace(context), key, body, { ifMatch }),
      );
    });
  }

  /** Null when the storage takes no files from clients, so that they must come through `upload`. */
  async startDirect(caller: Caller, size: number): Promise<DirectUpload | null> {
    const { config, database } = this.parts;
    await this.permit(caller);
    if (size > config.uploads.maxSize) throw fileTooLarge(config.uploads);
    if (!this.storage.direct) return null;

    const id = randomUUID();
    const key = incomingFolder + id;
    await noteLoose(database, id, [key], timeToAbandon);
    const url = await this.storage.direct.uploadUrl(key, size, timeToUpload / 1_000);
    const now = Date.now();
    const token = signToken(config.auth.secret, ['upload', id, caller.userId], now + timeToAbandon);
    const expiresAt = new Date(now + timeToUpload).toISOString();
    return { url, method: 'PUT', ticket: `${id}~${token}`, expiresAt };
  }

  /**
   * Fetches what a client put in the storage. The checked copy is stored under another key,
   * which the client's URL cannot overwrite.
   */
  async collectDirect(
    caller: Caller,
    ticket: string,
    path: string,
  ): Promise<Pick<Received, 'size' | 'incomingKey'>> {
    const { config } = this.parts;
    const [id = '', token = ''] = ticket.split('~');
    const refusal = tokenRefusal(config.auth, ['upload', id, caller.userId], token);
    if (refusal) throw refusal;
    const incomingKey = incomingFolder + id;
    const bytes = await this.storage.read(incomingKey);
    if (!bytes) {
      const message = 'No file has arrived for this ticket, or the ticket has been used already.';
      throw new SnaplineError('INVALID_BODY', message);
    }
    try {
      return {
        incomingKey,
        size: await this.judge(spool(bytes, path, config.uploads), incomingKey),
      };
    } finally {
      bytes.destroy();
    }
  }

  /** Deletes the files that nothing can need any more. */
  async sweep(): Promise<void> {
    await sweepLoose(this.parts.database, this.storage).catch((error) => this.leaveToSweep(error));
    await sweepSpools();
  }

  private permit(caller: Caller): Promise<Resource> {
    return this.parts.records.run(caller, mediaToCreate);
  }

  /** A file that is refused is deleted. After any other failure, its ticket can be used again. */
  private async judge<T>(check: Promise<T>, incomingKey: string | undefined): Promise<T> {
    try {
      return await check;
    } catch (error) {
      if (isSnaplineError(error) && error.status < 500) await this.discardIncoming(incomingKey);
      throw error;
    }
  }

  /** Its note stays, since the client can send the file again until the URL expires. */
  private async discardIncoming(key: string | undefined): Promise<void> {
    if (key) await this.storage.delete(key).catch((error) => this.leaveToSweep(error));
  }

  private take(
    media: Resource,
    receive: Receive,
    wanted: FileOptions,
    keep: (examined: Examined, values: Received['values']) => Promise<Answer>,
  ): Promise<Answer> {
    return withSpool(async (path) => {
      const { values, incomingKey, ...file } = await receive(path, media);
      // Never the client's choice: a signed URL of a deleted file must not open another.
      const id = String(idKinds.uuid.generate());
      const examining = examine(id, { ...file, path }, this.parts.config.uploads, wanted);
      const answer = await keep(await this.judge(examining, incomingKey), values);
      await this.discardIncoming(incomingKey);
      return answer;
    });
  }

  /** Stores the files and writes the record with this id, or does neither. */
  private async keep(
    caller: Caller,
    id: string,
    files: Examined['files'],
    write: (context: Context) => Promise<Answer>,
  ): Promise<Answer> {
    const { database, records } = this.parts;
    const keys = files.map(({ key }) => key);
    await noteLoose(database, id, keys, timeToAbandon);
    try {
      for (const file of files) await this.storage.upload(file);
      return await records.run(caller, write);
    } catch (failure) {
      await discardLoose(database, this.storage, keys).catch((error) => this.leaveToSweep(error));
      throw failure;
    }
  }

  private leaveToSweep(err: unknown): void {
    this.parts.logger.warn({ err }, 'An unused file could not be deleted, and will be tried again');
  }
}
