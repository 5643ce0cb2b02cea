import path from 'node:path';
import { StartupError } from '../../platform/config/startup-error';
import type { DefinitionInput } from '../../core/schema/definition';
import { reservedResources, systemFieldNames } from '../../core/schema/names';
import { readContent } from '../files/read';
import { checkedDefinition, freeName, queryOptions, type ResourceOverrides } from '../found';
import { type Declared, type Index, isRelation, noIndex, readIndex } from './declared';
import { Unreadable } from './document';
import {
  bundlePages,
  describesFolder,
  type FolderReader,
  foldersIn,
  indexName,
  isFolderIn,
  type MarkdownFile,
  readMarkdown,
} from './folder';
import { inferField } from './infer';
import { type Conventions, conventionsOf } from './new-file';

/** A folder of documents, as a resource. */
export interface Collection {
  folder: string;
  definition: DefinitionInput;
  /** The front matter's key for each field. */
  keys: Map<string, string>;
  bodyField: string;
  conventions: Conventions;
  /** It is also a document of the folder above, which has its `index.md`. */
  isBundle: boolean;
}

export interface Naming {
  bodyField: string;
  routeNames: Record<string, string>;
  resources: Record<string, ResourceOverrides>;
}

interface Found {
  folder: string;
  index: Index;
  documents: MarkdownFile[];
  isBundle: boolean;
}

function declaredField(declared: Declared, names: Map<string, string>): object {
  const { type, folder, options } = declared;
  if (!isRelation(declared)) return { type, ...options };
  const { onDelete, inverse, ...rest } = options;
  const relations = {
    resource: declared.resource ?? names.get(folder ?? ''),
    type: type === 'relation' ? 'many-to-one' : 'many-to-many',
    ...(onDelete !== undefined && { onDelete }),
    ...(inverse !== undefined && { inverse }),
  };
  return { type: 'relation', ...rest, relations };
}

function valuesByKey(documents: MarkdownFile[]): Map<string, unknown[]> {
  const values = new Map<string, unknown[]>();
  for (const { content } of documents) {
    if (content instanceof Unreadable) continue;
    for (const [key, value] of Object.entries(content.frontMatter)) {
      if (!values.has(key)) values.set(key, []);
      values.get(key)?.push(value);
    }
  }
  return values;
}

function collectionOf(found: Found, names: Map<string, string>, naming: Naming): Collection {
  const { folder, index, documents } = found;
  const name = names.get(folder) ?? '';
  const values = valuesByKey(documents);
  const taken = new Set([...systemFieldNames, naming.bodyField.toLowerCase()]);
  const keys = new Map<string, string>();
  const fields: object[] = [];
  for (const key of new Set([...values.keys(), ...index.declared.keys()])) {
    if (systemFieldNames.includes(key)) continue;
    const declared = index.declared.get(key);
    const field = declared ? declaredField(declared, names) : inferField(values.get(key) ?? []);
    const fieldName = freeName(key, taken);
    keys.set(fieldName, key);
    fields.push({ ...queryOptions(field), ...field, name: fieldName });
  }
  fields.push({ name: naming.bodyField, type: 'text', contentType: 'markdown', searchable: true });

  const draft = {
    name,
    idType: 'string',
    fields,
    ...(index.access ? { access: index.access } : {}),
  };
  const definition = checkedDefinition(draft, naming.resources, `The folder ${folder}`);
  const conventions = conventionsOf(folder, documents);
  return {
    folder,
    definition,
    keys,
    bodyField: naming.bodyField,
    conventions,
    isBundle: found.isBundle,
  };
}

/** `blog/posts` is `blog_posts`, whatever other folders there are, so that a name never shifts. */
function namesOf(root: string, folders: string[], { routeNames }: Naming): Map<string, string> {
  const chosen = new Map(
    Object.entries(routeNames).map(([key, name]) => [path.resolve(root, key), name]),
  );
  const stray = [...chosen.keys()].find((folder) => !folders.includes(folder));
  if (stray !== undefined) {
    throw new StartupError(
      `routeNames names the folder ${stray}, which holds no documents and no schema.`,
    );
  }
  const taken = new Set(
    [...reservedResources, ...chosen.values()].map((each) => each.toLowerCase()),
  );
  return new Map(
    folders.map((folder) => [
      folder,
      chosen.get(folder) ?? freeName(path.relative(root, folder) || path.basename(root), taken),
    ]),
  );
}

/** Whether a folder is one document of the folder above it. */
async function isOneDocument(folder: string): Promise<boolean> {
  const pages = await bundlePages(folder);
  for (const file of pages.map((name) => path.join(folder, name))) {
    const page = await readMarkdown(file);
    if (page && describesFolder(file, page.content)) return false;
    // A schema that cannot be read must stop the start, or its rules would silently be gone.
    if (page?.content instanceof Unreadable && path.basename(file) === indexName) {
      const text = (await readContent(file).catch(() => null))?.text ?? '';
      if (/^["[]?(schema|access)["\]]?\s*([:=.]|$)/m.test(text)) return false;
    }
  }
  return pages.length > 0;
}

/** `_posts` and `posts` want one name. It stays with the folder that 0.1.0, which read only .md, gave it to. */
function claimsNameFirst({ folder, index, documents }: Found): boolean {
  const isOwn = ({ file }: MarkdownFile): boolean =>
    path.dirname(file) === folder && file.endsWith('.md');
  return index.hasSchema || documents.length === 0 || documents.some(isOwn);
}

/** Each folder that holds documents or a schema, or that a relation leads to. */
export async function findCollections(
  root: string,
  reader: FolderReader,
  naming: Naming,
): Promise<Collection[]> {
  if (!(await isFolderIn(root, root))) {
    throw new StartupError(`The root of markdownAdapter, ${root}, is not a folder.`);
  }
  const folders = [...(await foldersIn(root)).keys()];
  const named = Object.keys(naming.routeNames).map((folder) => path.resolve(root, folder));
  const indexes = new Map<string, Index>();
  for (const folder of folders) {
    const isApart = folder === root || named.includes(folder) || !(await isOneDocument(folder));
    if (isApart) indexes.set(folder, await readIndex(root, folder));
  }
  const targets = [...indexes.values()].flatMap(({ declared }) =>
    [...declared.values()].flatMap((each) => each.folder ?? []),
  );
  const apart = new Set([...indexes.keys(), ...targets]);

  const found: Found[] = [];
  for (const folder of folders) {
    const all = await reader.read(folder, apart);
    // A bundle's own pages belong to the folder above, but it can have bundles of its own.
    const documents = all.filter(({ file }) => apart.has(folder) || path.dirname(file) !== folder);
    const index = indexes.get(folder) ?? noIndex;
    if (index.hasSchema || documents.length > 0 || targets.includes(folder)) {
      found.push({ folder, index, documents, isBundle: !apart.has(folder) });
    }
  }
  const inTurn = [
    ...found.filter(claimsNameFirst),
    ...found.filter((each) => !claimsNameFirst(each)),
  ];
  const names = namesOf(
    root,
    inTurn.map(({ folder }) => folder),
    naming,
  );
  return found.map((each) => collectionOf(each, names, naming));
}
