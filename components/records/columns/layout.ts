import { z } from 'zod';
import type { Field } from '@/lib/core/schema/model';
import { mostFrozen } from '@/lib/core/views/shapes';

const narrowest = 64;
const widest = 900;

/** Which columns a grid has, by field uid, so that it outlives a rename. */
const layoutShape = z.object({
  order: z.array(z.string()).catch([]),
  hidden: z.array(z.string()).catch([]),
  widths: z.record(z.string(), z.number().min(narrowest).max(widest)).catch({}),
  /** How many columns after the id stay in sight. */
  frozen: z.int().min(0).max(mostFrozen).catch(0),
  /** The figure under a column, or `none`. */
  totals: z.record(z.string(), z.string()).catch({}),
});
export type Layout = z.infer<typeof layoutShape>;

export const defaultLayout: Layout = { order: [], hidden: [], widths: {}, frozen: 0, totals: {} };

export function readLayout(stored: unknown): Layout {
  return layoutShape.safeParse(stored).data ?? defaultLayout;
}

/** A field that the layout does not know comes last. */
export function inOrder(fields: Field[], { order }: Layout): Field[] {
  const rank = ({ uid }: Field): number =>
    order.includes(uid) ? order.indexOf(uid) : order.length;
  return fields.toSorted((a, b) => rank(a) - rank(b));
}

/** Without a width, the column fits its content again. */
export function withWidth(layout: Layout, { uid }: Field, width: number | null): Layout {
  const { [uid]: dropped, ...others } = layout.widths;
  if (width === null) return { ...layout, widths: others };
  const bounded = Math.round(Math.min(widest, Math.max(narrowest, width)));
  return { ...layout, widths: { ...others, [uid]: bounded } };
}
