import { z } from 'zod';
import { formatPath, unknownName } from '../../../corpus/format/errors.js';

/** The primitives of the plain form. */
export const plainShapes = [
  'box',
  'cylinder',
  'cone',
  'sphere',
  'torus',
  'extrude',
  'revolve',
  'polyhedron',
  'nurbs',
  'step',
] as const;

const shape = z.enum(plainShapes, { error: ({ input }) => unknownName('shape', String(input), plainShapes) });

const greeting = z.object({
  ask: z.literal('plain'),
  /** Without it, all. */
  shapes: z.array(shape).optional(),
  /** Whether a matrix may scale unevenly or shear. */
  stretch: z.boolean().optional(),
  /** The stages after its Boolean that the kernel can leave out. */
  stages: z.array(z.enum(['clean-up', 'meshing'])).optional(),
  version: z.string().optional(),
});

/** What an outside kernel writes in place of an answer, to be sent that case and all later ones in the plain form. */
export type Greeting = z.infer<typeof greeting>;
export type Support = Pick<Greeting, 'shapes' | 'stretch'>;

export const greetingKeys = Object.keys(greeting.shape);

export function parseGreeting(fields: unknown): Greeting {
  const { data, error } = greeting.safeParse(fields);
  if (data) return data;
  throw new Error(
    `wrote a malformed greeting: ${formatPath(error.issues[0].path.map(String))}: ${error.issues[0].message}`,
  );
}
