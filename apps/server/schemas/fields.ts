import { z } from 'zod';
import { errorBody } from '../errors.js';

/** Postgres cannot hold the character NUL. */
export const text = (longest = 2000) =>
  z
    .string()
    .min(1)
    .max(longest)
    .refine((value) => !value.includes('\0'), 'must not hold the character NUL');

export const wholeNumber = (least: number, most: number) =>
  z.coerce
    .number({ error: `must be a whole number from ${least} to ${most}` })
    .int()
    .min(least)
    .max(most);

export const runId = wholeNumber(1, 2 ** 31 - 1);
export const runParams = z.object({ id: runId });

export const caseParams = z.object({
  id: z.string().regex(/^[0-9a-f]{4,16}$/i, 'must be a case’s id, or at least its first four digits'),
});

export const paging = {
  offset: wholeNumber(0, 100_000).default(0),
  limit: wholeNumber(1, 500).default(50),
};

export const noQuery = z.strictObject({});

/** The `response` of a route that answers with JSON. */
export const answers = <Body extends z.ZodType>(body: Body) => ({ 200: body, default: errorBody });

/** The `response` of a route that answers with a file. */
export const downloads = (...types: string[]) => ({
  200: { description: 'A file', content: Object.fromEntries(types.map((type) => [type, { schema: z.unknown() }])) },
  default: errorBody,
});
