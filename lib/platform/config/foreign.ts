/** A setting of another backend that Snapline does not have. */
export interface ForeignSetting {
  /** Snapline does the same job whatever the value is, so the setting is accepted with a note. */
  isHarmless: boolean;
  /** What to do instead. */
  way: string;
}

const harmless = (way: string): ForeignSetting => ({ isHarmless: true, way });
const refused = (way: string): ForeignSetting => ({ isHarmless: false, way });

/** By canonical key. */
const foreignSettings: [RegExp, ForeignSetting][] = [
  [
    /^transport$/,
    harmless(
      'Snapline has its own HTTP server. To use Express or Fastify, mount nodeHandler there.',
    ),
  ],
  [/^api$/, harmless('REST and GraphQL are both always served.')],
  [/^docs$/, harmless('The API reference is always at /docs.')],
  [/^logger$/, harmless('Set log.level and log.pretty, or give the config file a logger.')],
  [/^id$/, refused("Set a model's idType, or give the config file an idGenerator.")],
  [
    /^dev\.(logging|validatequeries|prettyerrors)$/,
    harmless('Queries are always validated. For more in the log, set log.level and log.pretty.'),
  ],
  [
    /^migration\.(directory|modelname)$/,
    harmless(
      'There are no migration files. Use `snapline schema diff` and `snapline schema apply`.',
    ),
  ],
  [
    /^(auth\.(roles|jwt|session|password|endpoints)|api\.auth)(\.|$)/,
    refused("For Datrix's options, list `new ApiPlugin({ auth })` in the config file's plugins."),
  ],
];

export function foreignSetting(canonicalKey: string): ForeignSetting | undefined {
  return foreignSettings.find(([pattern]) => pattern.test(canonicalKey))?.[1];
}
