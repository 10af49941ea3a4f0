import fc from 'fast-check';
import { box, cone, cylinder, difference, intersection, sphere, torus, union } from '../../index.js';

export const bytesOf = (text) => new TextEncoder().encode(text);
export const textOf = (bytes) => new TextDecoder().decode(bytes);

/** A wedge of volume 3 and area 11 + √13, with a triangle at each end. */
export const wedge = {
  vertices: [
    [0, 0, 0],
    [3, 0, 0],
    [0, 2, 0],
    [0, 0, 1],
    [3, 0, 1],
    [0, 2, 1],
  ],
  faces: [
    [0, 2, 1],
    [3, 4, 5],
    [0, 1, 4, 3],
    [1, 2, 5, 4],
    [2, 0, 3, 5],
  ],
};

export const objOf = ({ vertices, faces }) =>
  [...vertices.map((v) => `v ${v.join(' ')}`), ...faces.map((f) => `f ${f.map((i) => i + 1).join(' ')}`), ''].join(
    '\n',
  );

const number = (min, max) => fc.noBias(fc.integer({ min: 1000 * min, max: 1000 * max })).map((n) => n / 1000);
const point = (reach) => fc.tuple(number(-reach, reach), number(-reach, reach), number(-reach, reach));

const primitives = (segments) => [
  () => box([-0.7, -0.6, -0.5], [0.7, 0.6, 0.5]),
  () => cylinder({ radius: 0.5, height: 1.5, segments }),
  () => cone({ radius1: 0.8, radius2: 0, height: 1.2, segments }),
  () => sphere({ radius: 0.8, segments }),
  () => torus({ major: 0.8, minor: 0.3, segments }),
];

/** Booleans of two primitives in general position. Without `segments` they are curved. */
export function booleans(segments, options = {}) {
  const placed = fc
    .tuple(fc.constantFrom(...primitives(segments)), point(1), number(1, 360), point(0.4))
    .map(([make, [x, y, z], degrees, offset]) =>
      make()
        .rotate([x, y, z + 2], degrees)
        .translate(offset),
    );
  return fc
    .tuple(fc.constantFrom(union, intersection, difference), placed, placed)
    .map(([operation, a, b]) => operation(a, b, options));
}
