import { existsSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { inProject } from './project.js';

const links = inProject('.next', 'node_modules');
const hashSuffix = /-[\da-f]{16}$/;

/** @type {(name: string) => string[]} */
const withinScope = (name) =>
  name.startsWith('@') ? readdirSync(`${links}/${name}`).map((each) => `${name}/${each}`) : [name];

/**
 * Next.js reaches a package that it does not bundle through a link with a hashed name, and npm packs
 * no links. Each of these packages is one of Snapline's dependencies, so its own name finds it.
 * @returns {void}
 */
export function nameExternalsPlainly() {
  if (!existsSync(links)) return;
  const hashed = readdirSync(links).flatMap(withinScope);
  const files = readdirSync(inProject('.next', 'server'), { recursive: true, encoding: 'utf8' });
  for (const name of files.filter((file) => file.endsWith('.js'))) {
    const file = inProject('.next', 'server', name);
    const text = readFileSync(file, 'utf8');
    const plain = hashed.reduce(
      (so, each) => so.replaceAll(each, each.replace(hashSuffix, '')),
      text,
    );
    if (plain !== text) writeFileSync(file, plain);
  }
  rmSync(links, { recursive: true });
}
