import { euler } from './euler.js';
import { halfSpace } from './half-space.js';
import { nurbs } from './patches.js';
import { box, cone, cylinder, extrude, file, polyhedron, revolve, sphere, step, torus } from './primitives.js';
import { sweep } from './sweep.js';

/** Every shape that is not made of other shapes. */
export const leafShapes = [
  // A new shape is one `defineVariant` and one line here.
  box,
  cylinder,
  cone,
  sphere,
  torus,
  extrude,
  revolve,
  polyhedron,
  nurbs,
  file,
  step,
  sweep,
  euler,
  halfSpace,
] as const;
