import path from 'node:path/posix';
import { SnaplineError } from '../../../core/errors';
import { mostTables } from '../infer/profile';
import type { Archive, XmlHandlers } from './archive';
import { type Format, formatOf, unescapeText } from './values';

export interface Sheet {
  name: string;
  path: string;
  isHidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  from1904: boolean;
  /** By a cell's style number. */
  formats: Format[];
  strings: string[];
}

/** Shared text is the one part that must be in memory, since cells refer to it in any order. */
const mostSharedBytes = 256 * 1024 * 1024;
/** Enough for the 65,530 links that a sheet can have. */
const mostRelationshipBytes = 64 * 1024 * 1024;
const bytesOfEmptyString = 32;

/** Gathers the text of a string item, without the phonetic hints of Japanese. */
export class RichText {
  private value = '';
  private isInText = false;
  private isInHint = false;

  toggle(name: string, isOpen: boolean): void {
    if (name === 't') this.isInText = isOpen;
    else if (name === 'rPh') this.isInHint = isOpen;
  }

  add(text: string): void {
    if (this.isInText && !this.isInHint) this.value += text;
  }

  take(): string {
    const { value } = this;
    this.value = '';
    return unescapeText(value);
  }
}

interface Relationship {
  id: string;
  type: string;
  /** As it is written, which for a link is its address. */
  target: string;
  path: string;
}

export async function relationshipsOf(archive: Archive, part: string): Promise<Relationship[]> {
  const folder = path.dirname(part);
  const found: Relationship[] = [];
  const handlers: XmlHandlers = {
    open(name, { Id: id = '', Type = '', Target: target = '' }) {
      if (name !== 'Relationship') return;
      const resolved = path.join(target.startsWith('/') ? '.' : folder, target);
      found.push({ id, type: path.basename(Type), target, path: resolved });
    },
  };
  const list = path.join(folder, '_rels', `${path.basename(part)}.rels`);
  if (archive.has(list)) await archive.read(list, handlers, mostRelationshipBytes);
  return found;
}

function formatReader(formats: Format[]): XmlHandlers {
  const codes = new Map<string, string>();
  let isInCellStyles = false;
  return {
    open(name, { numFmtId = '0', formatCode = '' }) {
      if (name === 'numFmt') codes.set(numFmtId, formatCode.slice(0, 255));
      else if (name === 'cellXfs') isInCellStyles = true;
      else if (name === 'xf' && isInCellStyles) {
        formats.push(formatOf(Number(numFmtId), codes.get(numFmtId)));
      }
    },
    close: (name) => void (isInCellStyles &&= name !== 'cellXfs'),
  };
}

function stringReader(strings: string[]): XmlHandlers {
  const item = new RichText();
  let bytes = 0;
  return {
    open: (name) => item.toggle(name, true),
    text(text) {
      item.add(text);
      bytes += text.length;
    },
    close(name) {
      item.toggle(name, false);
      if (name === 'si') strings.push(item.take());
      if (bytes + strings.length * bytesOfEmptyString <= mostSharedBytes) return;
      const message = 'The workbook has over 256 MB of text. Save its sheets as CSV.';
      throw new SnaplineError('LIMIT_EXCEEDED', message);
    },
  };
}

export async function readWorkbook(archive: Archive): Promise<Workbook> {
  const main = (await relationshipsOf(archive, '')).find(({ type }) => type === 'officeDocument');
  const parts = await relationshipsOf(archive, main?.path ?? 'xl/workbook.xml');
  let sheetCount = 0;
  const workbook: Workbook = { sheets: [], from1904: false, formats: [], strings: [] };
  await archive.read(main?.path ?? 'xl/workbook.xml', {
    open(name, attributes) {
      if (name === 'workbookPr') workbook.from1904 ||= /^(1|true)$/.test(attributes.date1904 ?? '');
      if (name !== 'sheet') return;
      if (++sheetCount > mostTables) {
        throw new SnaplineError(
          'LIMIT_EXCEEDED',
          `The workbook has more than ${mostTables} sheets.`,
        );
      }
      const [, id] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      const part = parts.find((each) => each.id === id && each.type === 'worksheet');
      const isHidden = /hidden/i.test(attributes.state ?? '');
      if (!part || workbook.sheets.some((sheet) => sheet.path === part.path)) return;
      workbook.sheets.push({ name: attributes.name ?? '', path: part.path, isHidden });
    },
  });
  const [styles, strings] = ['styles', 'sharedStrings'].map((type) =>
    parts.find((part) => part.type === type),
  );
  if (styles) await archive.read(styles.path, formatReader(workbook.formats));
  if (strings) await archive.read(strings.path, stringReader(workbook.strings), Infinity);
  return workbook;
}
