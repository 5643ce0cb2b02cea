const called = (names: string): RegExp =>
  new RegExp(`\\b(${names})\\)? is not a (function|constructor)|export named '(${names})'`);

/** Snapline's way for what other backends have and it leaves out, by the error that using it gives. */
const ways: [RegExp, string][] = [
  [
    /Cannot find (module|package) '(@json-express\/|@datrix\/|datrix-|@premieroctet\/next-crud)/,
    "Import from 'snapline' instead, and queryToParams from 'snapline/client'.",
  ],
  [called('queryToParams'), "Import it from 'snapline/client'."],
  [
    called('JsonExpressKernel|startServer|NextCrud'),
    "Run `snapline start`, or use start, nodeHandler or handleRequest from 'snapline'.",
  ],
  [called('runPresetInit'), 'Run `snapline init --preset NAME`.'],
  [called('buildNestedConfigFromEnv'), 'Read settings with db.getConfig().get(key).'],
  [called('ConsoleLogger'), 'Use ctx.logger, or give the config file a logger.'],
  [called('IdentityPlugin'), 'Accounts are built in; use the settings under auth.'],
  [
    called('Upload|LocalStorageProvider|S3StorageProvider'),
    'Uploads are built in; use the settings under uploads, or give the config file a storage.',
  ],
  [
    called('beginMigrate|createTable|alterTable|dropTable'),
    'Edit the model, then run `snapline schema diff` and `snapline schema apply`.',
  ],
  [
    called('executeQuery|executeRawQuery|beginTransaction'),
    'Read and write with db, skip hooks with db.raw, and use db.transaction for a transaction.',
  ],
  [called('DatrixAdapterError'), 'Test an error with isSnaplineError.'],
];

/** An error's message, and Snapline's way if the error comes from using something that it leaves out. */
export function withWay(message: string): string {
  const way = ways.find(([pattern]) => pattern.test(message))?.[1];
  return way && !message.includes(way) ? `${message.replace(/\.$/, '')}. ${way}` : message;
}
