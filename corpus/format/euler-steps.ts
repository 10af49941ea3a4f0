import { z } from 'zod';
import { unknownName } from './errors.js';
import { count, point } from './fields.js';
import { isRecord } from './validate.js';

/** The numbers of the vertices that it runs from and to. A lone vertex's half-edge names that vertex twice. */
export type HalfEdgeName = readonly [from: number, to: number];

const halfEdge: z.ZodType<HalfEdgeName> = z.tuple([count, count]);

const forms = [
  z.strictObject({ op: z.literal('mvfs'), point }),
  z.strictObject({ op: z.literal('mev'), at: halfEdge, point, until: halfEdge.optional() }),
  z.strictObject({ op: z.literal(['semv', 'moveVertex']), at: halfEdge, point }),
  z.strictObject({ op: z.literal(['mef', 'mekr', 'kfmrh', 'mcks', 'moveRing']), at: halfEdge, to: halfEdge }),
  z.strictObject({ op: z.literal(['kvfs', 'kev', 'jekv', 'kef', 'kemr', 'mfkrh', 'kcms']), at: halfEdge }),
  z.strictObject({ op: z.literal('undo') }),
  z.strictObject({ op: z.literal('redo') }),
] as const;

const operators = forms.flatMap((form) => [...form.shape.op.values]);

export const eulerStep = z.discriminatedUnion('op', forms, {
  error: ({ input }) =>
    isRecord(input) && typeof input.op === 'string'
      ? unknownName('operator', input.op, operators)
      : `a step needs an "op", one of: ${operators.join(', ')}`,
});

export type EulerStep = z.infer<typeof eulerStep>;
