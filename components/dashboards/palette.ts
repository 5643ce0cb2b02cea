/** The colours of a chart's slices, as CSS. The first is also that of bars and lines. */
const colours = [
  'light-dark(#3b66e4, #6b8ff5)',
  'light-dark(#14a394, #35c2b2)',
  'light-dark(#e59a1c, #f0b445)',
  'light-dark(#9160dd, #ae88ee)',
  'light-dark(#e05c7c, #f0819c)',
  'light-dark(#37a6dd, #62c0ee)',
  'light-dark(#7aa531, #9ac455)',
  'light-dark(#8d929e, #7d828e)',
];

export function colourAt(position: number): string {
  return colours[position % colours.length] ?? '';
}
