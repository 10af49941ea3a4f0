/** Solids with B-spline faces. */
import { cosSin, type NurbsPatch, type Point, type Shape } from '../format/index.js';
import { evenKnots, range } from './geometry/curves.js';
import type { Random } from './random.js';

/** A bicubic z over a rectangle, whose knots are values of x and y. */
export interface Terrain {
  knots: [number[], number[]];
  heights: number[][];
}

/** About 1 high, over the square from 0 to 4. */
export function terrain(random: Random, spans: number): Terrain {
  const knots = evenKnots(spans + 3, 3).map((knot) => (4 * knot) / spans);
  return {
    knots: [knots, knots],
    heights: range(spans + 3).map(() => range(spans + 3).map(() => random.decimal(0.7, 1.3))),
  };
}

/** The three knots at which a cubic's blossom is its control point number i. */
const knotsOf = (knots: readonly number[], i: number): number[] => knots.slice(i + 1, i + 4);
const mean = ([a, b, c]: number[]): number => (a === c ? a : (a + b + c) / 3);
const meanProduct = ([a, b, c]: number[]): number => (a * b + b * c + c * a) / 3;

function blossom(values: readonly number[], knots: readonly number[], at: number[]): number {
  const span = Math.min(
    values.length - 1,
    knots.findLastIndex((knot) => knot <= mean(at)),
  );
  return at.reduce(
    (row, t, level) =>
      row.slice(1).map((value, i) => {
        const [low, high] = [knots[span - 2 + level + i], knots[span + 1 + i]];
        return row[i] + ((value - row[i]) * (t - low)) / (high - low);
      }),
    values.slice(span - 3, span + 1),
  )[0];
}

export function heightAt({ knots, heights }: Terrain, x: number, y: number): number {
  const column = heights.map((row) => blossom(row, knots[1], [y, y, y]));
  return blossom(column, knots[0], [x, x, x]);
}

/** The same surface between two values of x, with one more knot. */
export function reknotted(
  { knots: [own, across], heights }: Terrain,
  from: number,
  extra: number,
  to: number,
): Terrain {
  const inner = [...new Set([...own, extra])].filter((knot) => knot > from && knot < to).sort((a, b) => a - b);
  const knots = [from, from, from, from, ...inner, to, to, to, to];
  const columns = heights[0].map((_, j) => heights.map((row) => row[j]));
  return {
    knots: [knots, across],
    heights: range(knots.length - 4).map((i) => columns.map((column) => blossom(column, own, knotsOf(knots, i)))),
  };
}

/** Raised by `bend` times the square of a·x + b·y − c, so it touches the first all along the curve over that line. */
export function bentAway({ knots, heights }: Terrain, [a, b, c]: Point, bend: number): Terrain {
  const square = (i: number, j: number) => {
    const [us, vs] = [knotsOf(knots[0], i), knotsOf(knots[1], j)];
    const [x, y] = [a * mean(us), b * mean(vs)];
    return a * a * meanProduct(us) + b * b * meanProduct(vs) + 2 * x * y - 2 * c * (x + y) + c * c;
  };
  return { knots, heights: heights.map((row, i) => row.map((z, j) => z + bend * square(i, j))) };
}

/** What lies between a terrain and the level `floor`. */
export function blockUnder({ knots, heights }: Terrain, floor: number): Shape {
  const points = heights.map((row, i) =>
    row.map((z, j): Point => [mean(knotsOf(knots[0], i)), mean(knotsOf(knots[1], j)), z]),
  );
  const below = ([x, y]: Point): Point => [x, y, floor];
  const ends = <T>(list: T[]): T[] => [list[0], list[list.length - 1]];
  const wall = (edge: Point[], along: number[]): NurbsPatch => ({
    points: edge.map((point) => [point, below(point)]),
    degree: [3, 1],
    knots: [along, [0, 0, 1, 1]],
  });
  const columns = [0, 1].map((side) => points.map((row) => ends(row)[side]));
  const patches = [
    { points, degree: [3, 3] as [number, number], knots },
    { points: ends(points).map((row) => ends(row).map(below)) },
    ...ends(points).map((edge) => wall(edge, knots[1])),
    ...columns.map((edge) => wall(edge, knots[0])),
  ];
  return { type: 'nurbs', patches };
}

/** A curve in (r, z), each control point with its weight. */
interface Meridian {
  points: Point[];
  degree: number;
  knots: number[];
}

/** So many quarters of a circle, from an angle in degrees. */
function arcs([r, z]: [number, number], radius: number, start: number, quarters: number): Meridian {
  const points = range(2 * quarters + 1).map((i): Point => {
    const [cos, sin] = cosSin(start + 45 * i).map((part) => (i % 2 === 0 ? part : Math.sign(part)));
    return [r + radius * cos + 0, z + radius * sin + 0, i % 2 === 0 ? 1 : Math.SQRT1_2];
  });
  return { points, degree: 2, knots: [0, ...range(quarters + 1).flatMap((i) => [i, i]), quarters] };
}

const line = (r0: number, z0: number, r1: number, z1: number): Meridian => ({
  points: [
    [r0, z0, 1],
    [r1, z1, 1],
  ],
  degree: 1,
  knots: [0, 0, 1, 1],
});

function turned(...meridians: Meridian[]): Shape {
  const circle = arcs([0, 0], 1, 0, 4);
  const patches = meridians.map(({ points, degree, knots }): NurbsPatch => ({
    points: circle.points.map(([cos, sin]) => points.map(([r, z]): Point => [r * cos + 0, r * sin + 0, z])),
    weights: circle.points.map(([, , weight]) => points.map((point) => weight * point[2])),
    degree: [2, degree],
    knots: [circle.knots, knots],
  }));
  return { type: 'nurbs', patches };
}

/** A round shape in rational patches, as many exporters write it, and the same shape in its own form. */
export function twins(random: Random): [patched: Shape, plain: Shape] {
  const [r, h] = [random.pick([0.5, 1, 0.7]), random.pick([1, 2])];
  const frustum = (top: number) => turned(line(0, 0, r, 0), line(r, 0, top, h), line(top, h, 0, h));
  return random.pick<[Shape, Shape]>([
    [turned(arcs([0, 0], r, -90, 2)), { type: 'sphere', radius: r }],
    [turned(arcs([r + 0.5, 0], 0.5, 0, 4)), { type: 'torus', major: r + 0.5, minor: 0.5 }],
    [frustum(r), { type: 'cylinder', radius: r, height: h }],
    [frustum(r / 2), { type: 'cone', radius1: r, radius2: r / 2, height: h }],
  ]);
}

/** A periodic bicubic through rings about the z axis, each a radius and a height, with every point a little in or out. */
function skin(random: Random, rings: [number, number][], twist: number): NurbsPatch {
  const around = random.integer(5, 7);
  const rows = range(around).map((i) =>
    rings.map(([radius, z], j): Point => {
      const [r, [cos, sin]] = [radius * random.decimal(0.85, 1.15), cosSin((360 * i) / around + twist * j)];
      return [r * cos + 0, r * sin + 0, z];
    }),
  );
  return {
    points: [...rows, ...rows.slice(0, 3)],
    degree: [3, 3],
    knots: [range(around + 7), evenKnots(rings.length, 3)],
  };
}

/** One patch, closed on itself, with a pole at each end. */
export function pebble(random: Random): Shape {
  const rings = [0, 0.6, 1.3, 1.3, 0.6, 0].map((r, j): [number, number] => [r, [-1, -1, -0.5, 0.5, 1, 1][j]]);
  return { type: 'nurbs', patches: [skin(random, rings, 0)] };
}

/** A twisted loft from z = -1 to 1, with flat ends. */
export function loft(random: Random): Shape {
  const rings = [-1, -0.6, 0, 0.6, 1].map((z): [number, number] => [random.decimal(0.6, 1.2), z]);
  const side = skin(random, rings, random.decimal(0, 15));
  const cap = (j: number): NurbsPatch => ({
    points: side.points.map((row) => [row[j], [0, 0, rings[j][1]]]),
    degree: [3, 1],
    knots: [range(side.points.length + 4), [0, 0, 1, 1]],
  });
  return { type: 'nurbs', patches: [side, cap(0), cap(rings.length - 1)] };
}
