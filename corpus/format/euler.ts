import { z } from 'zod';
import { CaseError, within } from './errors.js';
import { EulerReplay } from './euler-replay.js';
import { eulerStep, type EulerStep } from './euler-steps.js';
import type { Point } from './fields.js';
import { limits } from './limits.js';
import { checkPolyhedron } from './polyhedron.js';
import { defineVariant } from './variant.js';

/** A solid made by Euler operators. Vertices are numbered from 0 in the order in which the steps make them. */
export const euler = defineVariant(
  'euler',
  { steps: z.array(eulerStep).min(1).max(limits.eulerSteps, `has more than the limit of ${limits.eulerSteps} steps`) },
  ({ steps }) => {
    const { vertices, faces } = replayEuler(steps);
    const short = faces.flat().find((ring) => ring.length < 3);
    if (faces.length === 0) throw new CaseError('the steps leave no solid', ['steps']);
    if (short)
      throw new CaseError(`the steps leave a loop of fewer than 3 edges at (${vertices[short[0]].join(', ')})`, [
        'steps',
      ]);
    try {
      checkPolyhedron({ vertices, faces: faces.flat() });
    } catch (error) {
      throw error instanceof CaseError ? new CaseError(error.problem, ['steps']) : error;
    }
  },
);

/** The faces that the steps leave, each with its outer ring first, and only the vertices that they use. */
export function replayEuler(steps: readonly EulerStep[]): { vertices: Point[]; faces: number[][][] } {
  const replay = new EulerReplay();
  steps.forEach((step, index) => within(['steps', index], () => replay.apply(step)));
  const { vertices, faces } = replay.state;
  const used = [...new Set(faces.flat(2))];
  const numbers = new Map(used.map((vertex, index) => [vertex, index]));
  return {
    vertices: used.map((vertex) => vertices[vertex]),
    faces: faces.map((face) => face.map((ring) => ring.map((vertex) => numbers.get(vertex) ?? -1))),
  };
}
