import { z } from 'zod';
import { isSnaplineError, quote } from '../core/errors';
import type { Json } from '../core/json/value';
import { operand } from '../core/query/bind/operand';
import { fullyReadableField, scopeFor } from '../core/query/bind/scope';
import { and, equals, type Filter, type OrderTerm } from '../core/query/filter';
import { invalidQuery } from '../core/query/problem';
import { rangesAfter } from '../core/query/ranges';
import { idOf, isUnique, type Row } from '../core/schema/model';
import type { Context } from './context';
import type { NarrowedRead } from './narrow';

/**
 * A cursor holds its order and the last record's values in it, so it works after that record is
 * gone. When the values would make too long a URL it holds only the id, and they are looked up.
 */
const cursorShape = z.tuple([z.string(), z.array(z.unknown())]);
const longestValues = 1_000;

function signatureOf(order: OrderTerm[]): string {
  const term = ({ field, descending, nullsFirst }: OrderTerm): string =>
    `${descending ? '-' : ''}${field.uid}${nullsFirst ? '^' : ''}`;
  return order.map(term).join();
}

export const positionOf = (order: OrderTerm[], row: Row): Json[] =>
  order.map(({ field }) => row[field.name] ?? null);

export function cursorAfter(order: OrderTerm[], row: Row): string {
  const position = positionOf(order, row);
  const values = JSON.stringify(position).length > longestValues ? [idOf(row)] : position;
  return encodeCursor(order, values);
}

export function encodeCursor(order: OrderTerm[], values: Json[]): string {
  return Buffer.from(JSON.stringify([signatureOf(order), values])).toString('base64url');
}

export function decodeCursor(order: OrderTerm[], cursor: string): Json[] {
  try {
    const [signature, values] = cursorShape.parse(
      JSON.parse(Buffer.from(cursor, 'base64url').toString()),
    );
    if (signature !== signatureOf(order)) {
      throw invalidQuery(
        '_after',
        'order',
        '_after comes from a list in another order; keep the sort as it was.',
      );
    }
    const terms = values.length === 1 ? order.slice(-1) : order;
    return terms.map(({ field }, at) => operand(field, values[at], '_after'));
  } catch (error) {
    if (isSnaplineError(error) && error.options.details?.[0]?.rule === 'order') throw error;
    throw invalidQuery(
      '_after',
      'type',
      `_after must be a nextCursor from an earlier answer, not ${quote(cursor)}.`,
    );
  }
}

async function lookUp(
  context: Context,
  read: NarrowedRead,
  order: OrderTerm[],
  where: Filter,
  name: string,
): Promise<Json[]> {
  const fields = order.map(({ field }) => field);
  const [found] = await context.adapter.find(read.resource, {
    where: and(where, read.view.rows),
    fields,
  });
  if (found) return positionOf(order, found.row);
  throw invalidQuery(
    name,
    'missing',
    `The record that ${name} points at is not in ${read.resource.name}.`,
  );
}

/** Where the query's cursor, of either kind, starts the list. */
export async function cursorRanges(
  context: Context,
  read: NarrowedRead,
  order: OrderTerm[],
): Promise<Filter[] | undefined> {
  const { after, cursor } = read.query;
  if (after !== undefined) {
    const values = decodeCursor(order, after);
    const byId = equals(read.resource.id, values[0] ?? null);
    const position =
      values.length === order.length ? values : await lookUp(context, read, order, byId, '_after');
    return rangesAfter(order, position, false);
  }
  if (!cursor) return undefined;
  const field = await read.bind((scope) =>
    fullyReadableField(scopeFor(scope, read.query), cursor.field),
  );
  if (!isUnique(field) || cursor.value === null) {
    throw invalidQuery(
      'cursor',
      'type',
      `cursor needs a value of a unique field, which "${field.name}" does not give.`,
    );
  }
  const where = equals(field, operand(field, cursor.value, `cursor.${field.name}`));
  return rangesAfter(order, await lookUp(context, read, order, where, 'cursor'), true);
}
