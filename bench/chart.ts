import { type ContenderName, contenderTitles, median, namesIn, ratesOf } from './report';
import { type Results, type Round, whole } from './report';

const [panelWidth, labelWidth, longestBar, rowHeight, margin] = [400, 130, 200, 22, 16];

const colours: Record<ContenderName, string> = {
  floor: '#c3c8d0',
  snapline: '#2f5bdd',
  ruled: '#7d9aeb',
  next: '#7d9aeb',
  payload: '#4b5260',
};

/** One workload's bars, on a scale of its own. */
function panel(title: string, rounds: Round[], names: ContenderName[]): string {
  const rates = names.map((name) => median(ratesOf(rounds, name)));
  const bars = names.map((name, at) => {
    const rate = rates[at] ?? 0;
    const length = Math.round((rate / Math.max(...rates)) * longestBar);
    return `<g transform="translate(0 ${(at + 1) * rowHeight})">
  <text y="12">${contenderTitles[name]}</text>
  <rect x="${labelWidth}" width="${length}" height="15" fill="${colours[name]}"/>
  <text x="${labelWidth + length + 6}" y="12">${whole(rate)}</text>
</g>`;
  });
  return [`<text y="12" font-weight="bold">${title}, requests a second</text>`, ...bars].join('\n');
}

/** An SVG image, with two workloads in a row. */
export function chart(results: Results): string {
  const names = namesIn(results);
  const panelHeight = (names.length + 2) * rowHeight;
  const panels = [...results].map(([{ title }, rounds], at) => {
    const corner = [margin + (at % 2) * panelWidth, margin + Math.floor(at / 2) * panelHeight];
    return `<g transform="translate(${corner.join(' ')})">\n${panel(title, rounds, names)}\n</g>`;
  });
  const height = margin + Math.ceil(results.size / 2) * panelHeight;
  return `<svg xmlns="http://www.w3.org/2000/svg" width="${margin + 2 * panelWidth}" height="${height}" font-family="sans-serif" font-size="12" fill="#1b1f27">
<rect width="100%" height="100%" fill="#fff"/>
${panels.join('\n')}
</svg>
`;
}
