import { own, sameJson } from '../../core/json/value';
import { fieldTypes } from '../../core/schema/fields';
import type { FieldType } from '../../core/schema/fields/field-type';
import { type Field, type Resource, type Row, storedFields } from '../../core/schema/model';
import { Problem } from '../../core/schema/problem';
import { readValue } from '../files/values';
import type { Collection } from './collections';
import { asIsoDate, statedCreation, timeIn } from './dates';
import { type Parsed, parseMarkdown, Unreadable } from './document';
import { editMarkdown } from './edit';
import type { MarkdownFile } from './folder';
import type { Setting } from './formats/format';

const singleType = ({ type, options }: Field): FieldType =>
  options.items ? fieldTypes[options.items.type] : type;

function takesText(field: Field): boolean {
  const { textual, exact } = singleType(field);
  return textual === true || exact === true;
}

/** YAML makes numbers of `007` and `1.10`; a field of text gets them as they are spelled. */
function valueOf(field: Field, key: string, { frontMatter, spellings }: Parsed): unknown {
  const spelled = [spellings.get(key)].flat();
  const read = (item: unknown, at = 0): unknown => {
    if (singleType(field).fromTime) return item === '' ? null : asIsoDate(item);
    if (!takesText(field) || typeof item === 'object') return item;
    return spelled[at] ?? String(item);
  };
  const value = own(frontMatter, key) ?? null;
  if (Array.isArray(value)) return value.map(read);
  const single = read(value);
  return field.type.list && single !== null ? [single] : single;
}

/** `noted` is the time of creation that Snapline has kept for it. */
export function rowOf(
  resource: Resource,
  collection: Collection,
  file: MarkdownFile,
  noted: string | undefined,
): Row | Unreadable {
  const { content } = file;
  if (content instanceof Unreadable) return content;
  const id = readValue(resource.id, file.id);
  if (id instanceof Problem || String(id) !== file.id)
    return new Unreadable('its name cannot be an id');

  const row: Row = { id };
  for (const field of storedFields(resource).filter(({ system }) => !system)) {
    const key = collection.keys.get(field.name) ?? field.name;
    const isBody = field.name === collection.bodyField;
    const value = readValue(field, isBody ? content.body || null : valueOf(field, key, content));
    if (value instanceof Problem) return new Unreadable(`${key} ${value.message}`);
    row[field.name] = value;
  }
  row.created_at =
    statedCreation(file.id, content.frontMatter) ?? timeIn(noted) ?? file.created.toISOString();
  row.updated_at = timeIn(content.frontMatter.updated_at) ?? file.modified.toISOString();
  return row;
}

/** The text of a record's file. `before` is absent for a new record. */
export function textOf(
  resource: Resource,
  collection: Collection,
  row: Row,
  before?: { row: Row; content: Parsed },
): string {
  const content = before?.content ?? parseMarkdown('');
  const settings: Setting[] = [];
  let { body } = content;
  for (const field of storedFields(resource)) {
    const value = row[field.name] ?? null;
    const unset = field.storage === 'links' ? [] : null;
    if (field === resource.id || sameJson(value, before?.row[field.name] ?? unset)) continue;
    // The file's own time says when it changed, unless its author keeps that in the front matter.
    if (field === resource.updatedAt && !Object.hasOwn(content.frontMatter, field.name)) continue;
    if (field.name === collection.bodyField) body = String(value ?? '');
    else {
      const isText = takesText(field) || field.type.structured === true;
      settings.push({ key: collection.keys.get(field.name) ?? field.name, value, isText });
    }
  }
  return editMarkdown(content, settings, body, collection.conventions.format);
}
