import { InputError } from '../math/errors.js';
import { PlanarBody } from '../polyhedra/body.js';
import { bodyWoundBy } from '../polyhedra/from-given.js';
import { convexHull } from '../polyhedra/hull.js';
import { Solid } from '../topology/solid.js';
import { weld } from './weld.js';

/** The convex hull of polyhedral solids, given one by one or in lists. */
export function hull(...operands: (Solid | readonly Solid[])[]): Solid {
  const bodies = operands.flat().map((operand, i) => {
    if (!(operand instanceof Solid)) throw new InputError(`operands[${i}]`, 'is not a solid');
    if (operand.body.kind !== 'planar') throw new InputError(`operands[${i}]`, 'is curved, and a hull takes polyhedra');
    return operand.body;
  });
  const positions = new Float64Array(bodies.flatMap(({ polyhedron }) => [...polyhedron.positions]));
  const { body } = bodyWoundBy(
    weld(
      positions,
      convexHull(positions).map((triangle) => [triangle]),
    ),
  );
  const tolerance = bodies.reduce((most, each) => Math.max(most, each.tolerance), 0);
  return new Solid(new PlanarBody(body.polyhedron, body.recipe, tolerance));
}
