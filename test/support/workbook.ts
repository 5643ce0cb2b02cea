import { zipOf } from './read-import';

const relationships = 'http://schemas.openxmlformats.org/officeDocument/2006/relationships';

export interface WorkbookParts {
  /** The XML inside `sheetData`, by the sheet's name. A name that starts with `.` is hidden. */
  sheets: Record<string, string>;
  /** The XML inside each shared string. */
  strings?: string[];
  /** For each style after the first, a built-in format's number or a format code. */
  formats?: (number | string)[];
  from1904?: boolean;
  /** In each sheet, ranges such as `A2:A4`. */
  merges?: string[];
  /** In each sheet, the address that a cell links to. */
  links?: Record<string, string>;
}

/** An xlsx file made from raw XML, as other programs write it. */
export function workbook({
  sheets,
  strings = [],
  formats = [],
  from1904,
  merges = [],
  links: addresses = {},
}: WorkbookParts): Promise<Buffer> {
  const names = Object.keys(sheets);
  const link = (id: string, type: string, target: string): string =>
    `<Relationship Id="${id}" Type="${relationships}/${type}" Target="${target}"/>`;
  const codes = formats.map((code, at) =>
    typeof code === 'string' ? `<numFmt numFmtId="${164 + at}" formatCode="${code}"/>` : '',
  );
  const styles = formats.map(
    (code, at) => `<xf numFmtId="${typeof code === 'string' ? 164 + at : code}"/>`,
  );
  const tabs = names.map(
    (name, at) =>
      `<sheet name="${name}" r:id="s${at}" state="${name.startsWith('.') ? 'hidden' : 'visible'}"/>`,
  );
  const links = [
    ...names.map((_, at) => link(`s${at}`, 'worksheet', `/xl/worksheets/${at}.xml`)),
    link('a', 'styles', 'styles.xml'),
    link('b', 'sharedStrings', 'strings.xml'),
  ];
  const parts: Record<string, string> = {
    '_rels/.rels': `<Relationships>${link('w', 'officeDocument', 'xl/workbook.xml')}</Relationships>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${links.join('')}</Relationships>`,
    'xl/workbook.xml': `<workbook xmlns:r="${relationships}"><workbookPr date1904="${Number(!!from1904)}"/><sheets>${tabs.join('')}</sheets></workbook>`,
    'xl/styles.xml': `<styleSheet><numFmts>${codes.join('')}</numFmts><cellXfs><xf numFmtId="0"/>${styles.join('')}</cellXfs></styleSheet>`,
    'xl/strings.xml': `<sst>${strings.map((item) => `<si>${item}</si>`).join('')}</sst>`,
  };
  const linked = Object.entries(addresses);
  const after = [
    `<mergeCells>${merges.map((range) => `<mergeCell ref="${range}"/>`).join('')}</mergeCells>`,
    `<hyperlinks>${linked.map(([cell]) => `<hyperlink ref="${cell}" r:id="${cell}"/>`).join('')}</hyperlinks>`,
  ].join('');
  const targets = linked.map(([cell, address]) => link(cell, 'hyperlink', address)).join('');
  for (const [at, name] of names.entries()) {
    parts[`xl/worksheets/${at}.xml`] =
      `<worksheet><sheetData>${sheets[name]}</sheetData>${after}</worksheet>`;
    parts[`xl/worksheets/_rels/${at}.xml.rels`] = `<Relationships>${targets}</Relationships>`;
  }
  return zipOf(parts);
}

/** Rows of plain text and number cells. */
export function sheetRows(...rows: (string | number)[][]): string {
  const cell = (value: string | number): string =>
    typeof value === 'number'
      ? `<c><v>${value}</v></c>`
      : `<c t="inlineStr"><is><t>${value}</t></is></c>`;
  return rows.map((row) => `<row>${row.map(cell).join('')}</row>`).join('');
}
