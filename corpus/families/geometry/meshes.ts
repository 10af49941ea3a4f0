import { applyMatrix, matrixOf, type Point, type TransformStep } from '../../format/index.js';
import { polar, range } from './curves.js';

export interface Polygons {
  vertices: Point[];
  faces: number[][];
}

const ringAt = (sides: number, radius: number, z: number, phase = 0): Point[] =>
  range(sides).map((i) => polar(radius, (2 * Math.PI * (i + phase)) / sides, z));

const band = (sides: number, low: number, high: number): number[][] =>
  range(sides).map((i) => [low + i, low + ((i + 1) % sides), high + ((i + 1) % sides), high + i]);

/** Rings of equally many vertices, each a radius and a height, with a face across each end. */
export function stack(sides: number, rings: readonly (readonly [number, number])[]): Polygons {
  const top = (rings.length - 1) * sides;
  return {
    vertices: rings.flatMap(([radius, z]) => ringAt(sides, radius, z)),
    faces: [
      range(sides).reverse(),
      range(sides).map((i) => top + i),
      ...rings.slice(1).flatMap((_, k) => band(sides, k * sides, (k + 1) * sides)),
    ],
  };
}

export function pyramid(sides: number, height: number): Polygons {
  return {
    vertices: [...ringAt(sides, 1, 0), [0, 0, height]],
    faces: [range(sides).reverse(), ...range(sides).map((i) => [i, (i + 1) % sides, sides])],
  };
}

export function antiprism(sides: number, height: number): Polygons {
  const walls = band(sides, 0, sides).flatMap(([a, b, c, d]) => [
    [a, b, d],
    [b, c, d],
  ]);
  return {
    vertices: [...ringAt(sides, 1, 0), ...ringAt(sides, 1, height, 0.5)],
    faces: [range(sides).reverse(), range(sides).map((i) => sides + i), ...walls],
  };
}

export function torus(sides: number, rings: number, minor: number): Polygons {
  const tube = range(rings).map((k) => polar(minor, (2 * Math.PI * (k + 0.5)) / rings));
  return {
    vertices: tube.flatMap(([out, z]) => ringAt(sides, 1 + out, z)),
    faces: range(rings).flatMap((k) => band(sides, k * sides, ((k + 1) % rings) * sides)),
  };
}

export function cuboid(min: Point, max: Point): Polygons {
  return {
    vertices: range(8).map((i) => [(i & 1 ? max : min)[0], (i & 2 ? max : min)[1], (i & 4 ? max : min)[2]]),
    faces: [
      [0, 2, 3, 1],
      [4, 5, 7, 6],
      [0, 1, 5, 4],
      [2, 6, 7, 3],
      [0, 4, 6, 2],
      [1, 3, 7, 5],
    ],
  };
}

export function together(a: Polygons, b: Polygons): Polygons {
  return {
    vertices: [...a.vertices, ...b.vertices],
    faces: [...a.faces, ...b.faces.map((face) => face.map((i) => i + a.vertices.length))],
  };
}

export function placed({ vertices, faces }: Polygons, steps: readonly TransformStep[]): Polygons {
  const matrix = matrixOf(steps);
  return { vertices: vertices.map((point) => applyMatrix(matrix, point)), faces };
}
