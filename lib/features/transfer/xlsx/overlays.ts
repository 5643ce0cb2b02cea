import { type Cell, cellText, isFilled, type Line } from '../../../core/cells/cell';
import { unreadable } from '../source';
import type { Archive } from './archive';
import { columnOf, lastColumn } from './values';
import { relationshipsOf } from './workbook';

/** Columns count from 0, and rows from 1. */
interface Range {
  top: number;
  bottom: number;
  left: number;
  right: number;
}

/** What a sheet lists after its cells, and lays over them. Both lists are in the order of rows. */
export interface Overlays {
  merges: Range[];
  links: (Range & { address: string })[];
}

const mostRanges = 1_000_000;
/** Wider merges are banners, and no resource has that many fields. */
const widestMerge = 500;

function rangeOf(reference: string): Range | null {
  const match = /^([A-Z]{1,3})(\d+)(?::([A-Z]{1,3})(\d+))?$/.exec(reference);
  if (!match) return null;
  const [, left = '', top, right = left, bottom = top] = match;
  const last = Math.min(columnOf(right), columnOf(left) + widestMerge, lastColumn - 1);
  return { top: Number(top), bottom: Number(bottom), left: columnOf(left), right: last };
}

export async function overlaysOf(archive: Archive, path: string): Promise<Overlays> {
  const merges: Range[] = [];
  const linked: (Range & { id: string; location?: string })[] = [];
  await archive.readAfterCells(path, {
    open(name, attributes) {
      const range = rangeOf(attributes.ref ?? '');
      const [, id] = Object.entries(attributes).find(([key]) => key.endsWith(':id')) ?? [];
      if (range && name === 'mergeCell') merges.push(range);
      if (range && name === 'hyperlink' && id)
        linked.push({ ...range, id, location: attributes.location });
      if (merges.length + linked.length > mostRanges) {
        throw unreadable('A sheet has over a million merged cells and links. Save it as CSV.');
      }
    },
  });
  const related = linked.length > 0 ? await relationshipsOf(archive, path) : [];
  const targets = new Map(related.map(({ id, target }) => [id, target]));
  const links = linked.flatMap(({ id, location, ...range }) => {
    const target = targets.get(id);
    return target ? [{ ...range, address: location ? `${target}#${location}` : target }] : [];
  });
  const byTop = (a: Range, b: Range): number => a.top - b.top;
  return { merges: merges.sort(byTop), links: links.sort(byTop) };
}

/** Answers the ranges that cover each row. The rows must come in order. */
function walkerOf<Each extends Range>(ranges: Each[]): (row: number) => Each[] {
  let [next, open]: [number, Each[]] = [0, []];
  return (row) => {
    for (let range; (range = ranges[next]) && range.top <= row; next++) open.push(range);
    // Ranges that do not overlap cannot be more than the columns.
    open = open.filter(({ bottom }) => bottom >= row).slice(0, widestMerge);
    return open;
  };
}

const bare = (address: string): string =>
  address
    .replace(/^(mailto:|tel:|https?:\/\/)/i, '')
    .replace(/\/$/, '')
    .toLowerCase();

/** Notes a link, unless the cell's text is its address already. */
export function addLink(line: Line, position: number, address: string): void {
  const text = cellText(line.cells[position]);
  if (text !== '' && bare(text) !== bare(address))
    (line.links ??= new Map()).set(position, address);
}

/** Gives each line, in order, its links and the values of the merged cells that reach into it. */
export function overlayWith({ merges, links }: Overlays): (line: Line) => void {
  const [mergesIn, linksIn] = [walkerOf(merges), walkerOf(links)];
  const values = new WeakMap<Range, Cell>();
  return (line) => {
    const { number, cells } = line;
    const open = mergesIn(number);
    // A title or a note that is merged across an otherwise empty row belongs to no column.
    const isBanner = open.length === 1 && cells.filter(isFilled).length === 1;
    for (const merge of open) {
      const { top, left, right } = merge;
      if (top === number && !(isBanner && right > left)) values.set(merge, cells[left] ?? null);
      const value = values.get(merge) ?? null;
      for (let position = left; value !== null && position <= right; position++) {
        if (isFilled(cells[position])) continue;
        while (cells.length < position) cells.push(null);
        cells[position] = value;
        (line.copies ??= []).push(position);
      }
    }
    for (const { left, right, address } of linksIn(number)) {
      for (let position = left; position <= right; position++) addLink(line, position, address);
    }
  };
}
