import { readProjectFile } from './project.js';

/**
 * A package as package-lock.json describes it.
 * @typedef {object} Entry
 * @property {string} [name] Only where it is installed under another.
 * @property {string} [version]
 * @property {string} [resolved]
 * @property {boolean} [dev]
 * @property {boolean} [optional]
 * @property {boolean} [devOptional]
 * @property {boolean} [inBundle]
 * @property {Record<string, string>} [dependencies]
 * @property {Record<string, string>} [devDependencies]
 * @property {Record<string, string>} [optionalDependencies]
 * @property {Record<string, string>} [peerDependencies]
 * @property {Record<string, { optional?: boolean }>} [peerDependenciesMeta]
 */

/** @typedef {Record<string, Entry>} Packages By folder. The project itself is `''`. */

/** @typedef {'run' | 'build' | 'check'} Purpose Each needs all that the one before it needs. */

/** Development dependencies that only tests, linters and the type checker load. */
const forChecks = [
  /^(@|typescript-)?eslint|secretlint|playwright|^(prettier|vitest|fast-check|@sparticuz\/chromium)$/,
  // Next.js refuses to build without these three.
  /^@types\/(?!(node|react|react-dom)$)/,
  // The other side of what the tests speak to.
  /^(express|fastify|graphql-http|oauth2-mock-server|s3rver|smtp-server|standardwebhooks)$/,
  /^@modelcontextprotocol\/client$/,
  /^(openapi-fetch|openapi-typescript|@seriousme\/openapi-schema-validator)$/,
];

/** @type {(name: string) => boolean} */
export const isForChecks = (name) => forChecks.some((pattern) => pattern.test(name));

/** What `prisma generate` does without: Studio, the development database and their drivers. */
export const unusedByPrisma = ['@prisma/studio-core', '@prisma/dev', 'mysql2', 'postgres'];

/** @type {(lockFile: string) => Packages} */
export const packagesIn = (lockFile) =>
  JSON.parse(readProjectFile(lockFile) ?? '{}').packages ?? {};

/** @type {(ranges: Record<string, string> | undefined, isUnwanted: (name: string) => boolean) => Record<string, string>} */
const without = (ranges, isUnwanted) =>
  Object.fromEntries(Object.entries(ranges ?? {}).filter(([name]) => !isUnwanted(name)));

/**
 * The folder in which Node.js finds `name` from the package in `from`.
 * @type {(packages: Packages, from: string, name: string) => string | undefined}
 */
function folderOf(packages, from, name) {
  const folder = `${from && `${from}/`}node_modules/${name}`;
  if (folder in packages) return folder;
  if (from === '') return undefined;
  return folderOf(packages, from.slice(0, Math.max(from.lastIndexOf('/node_modules/'), 0)), name);
}

/** @type {(packages: Packages) => Packages} */
function reachable(packages) {
  // The set grows while it is walked.
  const folders = new Set(['']);
  for (const folder of folders) {
    const entry = packages[folder] ?? {};
    const isOptionalPeer = (/** @type {string} */ name) =>
      Boolean(entry.peerDependenciesMeta?.[name]?.optional);
    const names = Object.keys({
      ...entry.dependencies,
      ...entry.devDependencies,
      ...entry.optionalDependencies,
      ...without(entry.peerDependencies, isOptionalPeer),
    });
    for (const name of names) folders.add(folderOf(packages, folder, name) ?? '');
  }
  return Object.fromEntries(Object.entries(packages).filter(([folder]) => folders.has(folder)));
}

/**
 * The part of a lock file that a purpose needs, which is a valid lock file itself.
 * @param {Purpose} purpose
 * @param {Packages} packages
 * @returns {Packages}
 */
export function packagesFor(purpose, packages) {
  if (purpose === 'check') return packages;
  const { '': project, 'node_modules/prisma': prisma } = packages;
  const isUnwanted = purpose === 'run' ? () => true : isForChecks;
  const dependencies = without(prisma?.dependencies, (name) => unusedByPrisma.includes(name));
  return reachable({
    ...packages,
    '': { ...project, devDependencies: without(project?.devDependencies, isUnwanted) },
    ...(prisma && { 'node_modules/prisma': { ...prisma, dependencies } }),
  });
}
