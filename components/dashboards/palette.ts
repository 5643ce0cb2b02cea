import type { EnumColor } from '@/lib/core/schema/presentation';

/** As CSS, in the order in which slices take them. The first is that of bars and lines. */
const colours: Record<EnumColor, string> = {
  blue: 'light-dark(#3b66e4, #6b8ff5)',
  teal: 'light-dark(#14a394, #35c2b2)',
  yellow: 'light-dark(#e5a71c, #f0c045)',
  purple: 'light-dark(#9160dd, #ae88ee)',
  pink: 'light-dark(#e05c9c, #f081b6)',
  green: 'light-dark(#3fa557, #62c47a)',
  orange: 'light-dark(#e8772e, #f59655)',
  gray: 'light-dark(#8d929e, #7d828e)',
  red: 'light-dark(#d94444, #ee6b6b)',
};

/** An enum's value keeps its own colour. Other slices take those that are left. */
export function coloursOf(points: { color?: EnumColor }[], isPie: boolean): string[] {
  const all = Object.values(colours);
  const own = points.map(({ color }) => color && colours[color]);
  const free = all.filter((colour) => !own.includes(colour));
  return own.map((colour, position) => {
    const turn = own.slice(0, position).filter((each) => !each).length;
    return colour ?? (isPie ? (free[turn % free.length] ?? colours.gray) : colours.blue);
  });
}

export const lineColour = colours.blue;
