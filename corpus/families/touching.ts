import type { Point, Shape } from '../format/index.js';
import { box, moved, ring, shift, turn, xAxis, zAxis } from './parts.js';
import type { Random } from './random.js';

export const features = ['face', 'edge', 'vertex'] as const;
export type Feature = (typeof features)[number];

export const cube = box([-1, -1, -1], [1, 1, 1]);

/** Shapes above z = 0 whose lowest part is a face, an edge along x, or a vertex at the origin. */
const probes: Record<Feature, Shape> = {
  face: box([-1, -1, 0], [1, 1, 2]),
  edge: {
    type: 'extrude',
    profile: [ring(0, 0, 1, 2, -1, 2)],
    height: 2,
    transform: [shift(0, 0, -1), turn(xAxis, 90), turn(zAxis, 90)],
  },
  vertex: {
    type: 'polyhedron',
    vertices: [
      [0, 0, 0],
      [1, 0, 2],
      [0, 1, 2],
      [-1, 0, 2],
      [0, -1, 2],
    ],
    faces: [
      [0, 2, 1],
      [0, 3, 2],
      [0, 4, 3],
      [0, 1, 4],
      [1, 2, 3, 4],
    ],
  },
};

/** For each feature of the cube, two directions along a plane that touches it there, and the way out. */
const frames: Record<Feature, [Point, Point, Point]> = {
  face: [xAxis, [0, 1, 0], zAxis],
  edge: [
    [0, 1, 0],
    [-1, 0, 1],
    [1, 0, 1],
  ],
  vertex: [
    [1, -1, 0],
    [1, 1, -2],
    [1, 1, 1],
  ],
};

/**
 * A shape whose `own` feature is `gap` clear of the `other` feature of `cube`, from outside or inside; a negative gap
 * makes it cross. With no gap, every number is a short binary fraction and the contact is exact.
 */
export function touching(random: Random, own: Feature, other: Feature, gap: number, inside: boolean): Shape {
  const slide = () => random.integer(-3, 3) / 4;
  const spot = { face: [slide(), slide(), 1], edge: [1, slide(), 1], vertex: [1, 1, 1] }[other];
  const [first, second, out] = frames[other];
  const [u, v] = random.pick([
    [1, 0],
    [0, 1],
    [1, 1],
    [1, 0.5],
  ]);
  const width = random.pick([0.125, 0.25, 0.5, 1]);
  const sign = inside ? -1 : 1;
  const height = sign * random.pick([0.25, 0.5, 1]);
  const matrix = [0, 1, 2].flatMap((k) => [
    width * (u * first[k] + v * second[k]) + 0,
    width * (u * second[k] - v * first[k]) + 0,
    height * out[k] + 0,
    spot[k] + sign * gap * out[k],
  ]);
  return moved(probes[own], { matrix });
}

/** The same words whichever operand has which feature: `face-edge`, never `edge-face`. */
export function contactName(a: Feature, b: Feature): string {
  return features.indexOf(a) <= features.indexOf(b) ? `${a}-${b}` : `${b}-${a}`;
}
