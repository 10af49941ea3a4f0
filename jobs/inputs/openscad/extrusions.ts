import { cosSin, limits } from '../../../corpus/format/index.js';
import type { Point, Point2, Shape, TransformStep } from '../../../corpus/format/index.js';
import { LEAST_RADIUS, type Arguments } from './arguments.js';
import { mapRegion, type Region } from './regions.js';
import { combined, moved } from './shapes.js';

/** Diagonals that differ by less than this part of their length count as equal. */
const EQUAL_DIAGONALS = 1e-5;

interface Extrusion {
  height: number;
  twist: number;
  scale: readonly number[];
}

export function linearExtrusion(region: Region, args: Arguments): Shape | undefined {
  args.allowOnly('height center twist slices scale');
  const scale = args.vector('scale', 2, 1).map((factor) => Math.max(factor, 0));
  const extrusion = { height: args.number('height', 100), twist: args.number('twist', 0), scale };
  const { height, twist } = extrusion;
  if (height <= 0) return undefined;
  const lowering: TransformStep[] = args.flag('center') ? [{ translate: [0, 0, -height / 2] }] : [];
  if (twist === 0 && scale[0] === 1 && scale[1] === 1) {
    return moved(
      combined(
        'union',
        region.map((profile): Shape => ({ type: 'extrude', profile, height })),
      ),
      lowering,
    );
  }
  const points = region.flat(2);
  const slices = Math.max(1, Math.floor(args.number('slices', slicesOf(points, extrusion, args))));
  if (2 * slices * points.length > limits.facets)
    args.fail(`gives ${2 * slices * points.length} faces; the limit is ${limits.facets}`);
  const pieces = region.map((rings) =>
    combined(
      'difference',
      rings.map((ring, i) => column(i > 0 ? ring.toReversed() : ring, extrusion, slices)),
    ),
  );
  return moved(combined('union', pieces), lowering);
}

/** The slices that OpenSCAD takes where none are asked for: by the path of the point that travels furthest. */
function slicesOf(points: readonly Point2[], { height, twist, scale: [sx, sy] }: Extrusion, args: Arguments): number {
  const { fn, fa, fs } = args.resolution;
  const furthest = (x: number, y: number): number =>
    points.reduce((most, p) => Math.max(most, Math.hypot(x * p[0], y * p[1])), 0);
  if (twist === 0) {
    const shift = furthest(1 - sx, 1 - sy);
    return sx === sy || shift < LEAST_RADIUS ? 1 : fn > 0 ? fn : Math.ceil(Math.hypot(shift, height) / fs);
  }
  const [degrees, radius] = [Math.abs(twist), furthest(1, 1)];
  const radians = (degrees * Math.PI) / 180;
  const path = sx === sy && sx !== 1 ? spiralLength(radius, radians, sx) : radius * radians;
  const wanted = fn > 0 ? (degrees / 360) * fn : Math.min(degrees / fa, Math.hypot(path, height) / fs);
  return Math.ceil(Math.max(wanted, degrees / 120));
}

/** Of an Archimedean spiral whose outer end has this radius, and whose ends' radii are in the ratio `scale`. */
function spiralLength(radius: number, radians: number, scale: number): number {
  const end = scale > 1 ? (radians * scale) / (scale - 1) : radians / (1 - scale);
  const upTo = (angle: number): number => ((radius / end) * (angle * Math.hypot(1, angle) + Math.asinh(angle))) / 2;
  return upTo(end) - upTo(end - radians);
}

/** A counter-clockwise ring, twisted clockwise and scaled as it rises. */
function column(ring: readonly Point2[], { height, twist, scale }: Extrusion, slices: number): Shape {
  const vertices: Point[] = [];
  for (let level = 0; level <= slices; level++) {
    const [cos, sin] = cosSin((-twist * level) / slices);
    const [sx, sy] = scale.map((factor) => (level === slices ? factor : 1 - ((1 - factor) * level) / slices));
    const z = level === slices ? height : (height * level) / slices;
    for (const [x, y] of ring) vertices.push([sx * (cos * x - sin * y) + 0, sy * (sin * x + cos * y) + 0, z]);
  }
  const count = ring.length;
  const closes = scale[0] === 0 || scale[1] === 0;
  const span = (u: number, v: number): number =>
    Math.hypot(vertices[u][0] - vertices[v][0], vertices[u][1] - vertices[v][1]);
  // A top that has shrunk to a line has no area, but still closes the surface.
  const faces = [
    [...ring.keys()].reverse(),
    ...(scale[0] === 0 && scale[1] === 0 ? [] : [ring.map((_, i) => slices * count + i)]),
  ];
  for (let level = 0; level < slices; level++) {
    for (let i = 0; i < count; i++) {
      const [a, b] = [level * count + i, level * count + ((i + 1) % count)];
      const [c, d] = [b + count, a + count];
      // The shorter diagonal, or by the way of the twist where they are equal; the other where the top has no area.
      const isTie = 2 * Math.abs(span(a, c) - span(b, d)) <= EQUAL_DIAGONALS * (span(a, c) + span(b, d));
      const rising = (isTie ? twist > 0 : span(a, c) < span(b, d)) !== (closes && level === slices - 1);
      const halves = rising
        ? [
            [a, b, c],
            [a, c, d],
          ]
        : [
            [a, b, d],
            [b, c, d],
          ];
      faces.push(...halves.filter((half) => new Set(half.map((vertex) => vertices[vertex].join())).size === 3));
    }
  }
  return { type: 'polyhedron', vertices, faces };
}

export function rotationalExtrusion(region: Region, args: Arguments): Shape | undefined {
  args.allowOnly('angle start');
  const given = args.number('angle', 360);
  const angle = given <= -360 || given > 360 ? 360 : given;
  if (angle === 0) return undefined;
  const [least, greatest] = region.flat(2).reduce(([low, high], [x]) => [Math.min(low, x), Math.max(high, x)], [0, 0]);
  if (least < 0 && greatest > 0)
    args.fail(`the shape lies on both sides of the axis, from x = ${least} to ${greatest}`);
  const degrees = Math.abs(angle);
  const segments = Math.floor(Math.max((args.fragments(greatest - least) * degrees) / 360, 1));
  const pieces = (least < 0 ? mapRegion(region, [-1, 0, 0, 0, 1, 0]) : region).map((profile): Shape => ({
    type: 'revolve',
    profile,
    ...(degrees < 360 && { degrees }),
    segments,
  }));
  // Releases that do not write `start` begin a full turn at -x.
  const start = args.number('start', degrees === 360 ? 180 : 0) + (least < 0 ? 180 : 0) + (angle < 0 ? angle : 0);
  const isSame = degrees === 360 ? (start * segments) % 360 === 0 : start % 360 === 0;
  return moved(combined('union', pieces), isSame ? [] : [{ rotate: { axis: [0, 0, 1], degrees: start } }]);
}
