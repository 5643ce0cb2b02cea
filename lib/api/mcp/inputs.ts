import { z } from 'zod';
import { anyObject } from './tool';

/* The arguments that several tools share. Their descriptions are all that a model has to go by. */

export const mostListed = 100;
export const usualMax = 100;

export const resource = z.string().describe('The name of a resource, from describe_schema.');

export const id = z.union([z.string(), z.number()]);

export const where = anyObject
  .optional()
  .describe(
    'A filter. All members must hold: {"status": "open", "total": {"$gte": 10}, "author.name": {"$icontains": "ann"}}. ' +
      'Operators: $eq $ne $gt $gte $lt $lte $in $nin $contains $icontains $startsWith $endsWith $null (true or false). ' +
      'Combine filters with {"$or": [...]}, {"$and": [...]} and {"$not": {...}}. ' +
      'A dotted path follows relations; through a to-many relation it means "some related record". ' +
      'It also leads into a json field ("attrs.size.width") and to a number of related records ("comments._count"). ' +
      'Times are ISO 8601, or relative such as "$now-7d". For whole days or months, use a part: {"at.day": {"$lte": "2025-01-31"}}, {"at.month": "2025-01"}, {"at.year": "2025"}.',
  );

export const timeZone = z
  .string()
  .optional()
  .describe('For days and months: "Europe/Berlin". Default UTC.');

export const search = z.string().optional().describe('Words to find in the searchable fields.');

export const names = (description: string): z.ZodOptional<z.ZodArray<z.ZodString>> =>
  z.array(z.string()).optional().describe(description);

export const fields = names('Only these fields. Include "id" if you need it. Default: all.');

export const populate = names(
  'Relations whose records to include, by the names in describe_schema: ["author", "lines.product"].',
);

export const limit = z.int().min(0).max(mostListed).optional().describe('Default 25.');

export const after = z
  .string()
  .optional()
  .describe('The nextCursor of the previous page. Keep the other arguments as they were.');

export const parameters = z
  .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
  .optional()
  .describe('Other query parameters of the REST API. Rarely needed.');

export const draft = z
  .boolean()
  .optional()
  .describe(
    'For a resource with drafts: work on the unpublished version, and leave the live one as it is.',
  );

export const max = z
  .int()
  .min(1)
  .max(1_000)
  .optional()
  .describe(`If more records than this match, nothing is changed. Default ${usualMax}.`);

export const all = z.boolean().optional().describe('Must be true to act on every record.');

export const confirm = z
  .string()
  .optional()
  .describe('The "confirm" code from the dry run of this same call. Leave it out at first.');
