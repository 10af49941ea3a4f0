import { applyMatrix, type Point } from '../../format/index.js';
import type { Patch, TrueMeasures } from '../solid/truth.js';
import { diagonal, transformBox, type Box } from '../space/box.js';
import { along, cross, minus, normalize, times } from '../space/vectors.js';
import { pointOfRay, segment } from './implicit.js';
import { signChanges } from './polynomial.js';
import type { Body, Scene } from './scene.js';

const batches = 8;
const raysInBatch = 1597;
const goldenRatio = (Math.sqrt(5) - 1) / 2;

/**
 * Measures a scene by the lengths of parallel rays within it. This serves for NURBS faces, which have no polynomial to
 * sweep other faces against. Each batch is a Fibonacci lattice with its own direction and shift, so the batches are
 * independent estimates, and their spread bounds the error. The area is not measured.
 */
export function measureByRays(scene: Scene, box: Box, density: number): { measures: TrueMeasures; patches: Patch[] } {
  const patches: Patch[] = [];
  const centred = box.map((bound, k) => bound - scene.origin[k % 3]);
  const results = Array.from({ length: batches }, (_, i) =>
    castBatch(scene, centred, i + batches * density, raysInBatch * density, patches),
  );
  const mean = (of: (result: (typeof results)[number]) => number) =>
    results.reduce((sum, result) => sum + of(result), 0) / batches;
  const volume = mean((result) => result.volume);
  const standardError = Math.sqrt(mean((result) => (result.volume - volume) ** 2) / (batches - 1));
  const moment: Point = [
    mean(({ moment }) => moment[0]),
    mean(({ moment }) => moment[1]),
    mean(({ moment }) => moment[2]),
  ];
  // A ray can pass outside the tiles of a patch and yet graze the patch; and a thin rod can slip between all the rays.
  const grazing = scene.bodies.reduce(
    (sum, { primitive, size }) => sum + 2 * (primitive.coarseness ?? 0) ** 1.5 * size ** 3,
    0,
  );
  const unseen = diagonal(box) ** 3 / (4 * batches * raysInBatch * density);
  // Over all directions, a surface is crossed as often as one of half its area that faces the rays (Cauchy).
  const area = 2 * mean((result) => result.crossed);
  const measures = {
    volume,
    volumeError: 6 * standardError + grazing + unseen,
    area,
    areaError: Infinity,
    perimeter: 0,
  };
  return { measures: { ...measures, centroid: along(scene.origin, moment, volume > 0 ? 1 / volume : 0) }, patches };
}

function castBatch(scene: Scene, box: Box, batch: number, count: number, patches: Patch[]) {
  const fraction = (step: number) => ((batch + 0.5) * step) % 1;
  const [height, angle] = [fraction(goldenRatio), 2 * Math.PI * fraction(Math.SQRT2)];
  const level = Math.sqrt(1 - height * height);
  const direction: Point = [level * Math.cos(angle), level * Math.sin(angle), height];
  const first = normalize(cross(direction, [0.3, -0.2, 1]));
  const second = cross(direction, first);
  const [left, bottom, near, right, top, far] = transformBox(box, [...first, 0, ...second, 0, ...direction, 0]);
  const cell = ((right - left) * (top - bottom)) / count;
  const result = { volume: 0, crossed: 0, moment: [0, 0, 0] as Point };
  for (let i = 0; i < count; i++) {
    const u = left + ((right - left) * (i + fraction(Math.E))) / count;
    const v = bottom + (top - bottom) * ((i * goldenRatio + fraction(Math.PI)) % 1);
    const foot = along(times(first, u), second, v);
    const margin = (far - near) / 100;
    const ends = castRay(scene, along(foot, direction, near - margin), along(foot, direction, far + margin));
    const depths = ends.map((t) => near - margin + ((t + 1) / 2) * (far - near + 2 * margin));
    for (let k = 0; k + 1 < depths.length; k += 2) {
      const volume = cell * (depths[k + 1] - depths[k]);
      result.volume += volume;
      result.crossed += 2 * cell;
      result.moment = along(result.moment, along(foot, direction, (depths[k] + depths[k + 1]) / 2), volume);
    }
    if (i % Math.ceil(count / 64) !== 0) continue;
    depths.forEach((depth, k) => {
      const point = along(along(foot, direction, depth), scene.origin, 1);
      patches.push({ point, normal: times(direction, k % 2 === 0 ? -1 : 1), area: cell, corners: () => [] });
    });
  }
  return result;
}

/** Where a segment, from t = -1 to 1, enters and leaves the result. */
function castRay(scene: Scene, from: Point, to: Point): number[] {
  const states = new Uint8Array(scene.bodies.length);
  const changes = scene.bodies.flatMap((body) => crossingsOf(body, from, to).map((t) => ({ t, body: body.index })));
  const ends: number[] = [];
  for (const { t, body } of changes.sort((a, b) => a.t - b.t)) {
    states[body] ^= 1;
    if ((scene.evaluate(states) & 1) !== ends.length % 2) ends.push(t);
  }
  return ends;
}

/** Entries and exits in turn. They may lie beyond the ends of the segment. */
function crossingsOf({ primitive, inverse, faces }: Body, from: Point, to: Point): number[] {
  const [start, end] = [applyMatrix(inverse, from), applyMatrix(inverse, to)];
  if (primitive.crossings) {
    const half = times(minus(end, start), 0.5);
    // A line that slips through a crack between tiles is moved a little aside.
    const aside = (attempt: number) =>
      along(along(start, half, 1), cross(half, [0.6, 0.5, -0.62]), 1e-4 * attempt * attempt);
    for (let attempt = 0; attempt < 8; attempt++) {
      const found = primitive.crossings(aside(attempt), half);
      if (found) return found;
    }
    return [];
  }
  const ray = segment(start, end);
  const surfaces = new Set(faces.map(({ surface }) => surface));
  const stops = [
    -1,
    ...[...surfaces].flatMap(({ implicit }) => signChanges(implicit.along(ray))).sort((a, b) => a - b),
    1,
  ];
  const inside = stops.map(
    (t, i) => i + 1 < stops.length && primitive.contains(pointOfRay(ray, (t + stops[i + 1]) / 2)),
  );
  return stops.filter((_, i) => inside[i] !== (inside[i - 1] ?? false));
}
