/** Wrong answers, each with one fault of a size that native measures without the judge. */
import type { Random } from '../../corpus/families/index.js';
import { anyTurn, box, moved, shift } from '../../corpus/families/parts.js';
import { leavesOf, mapLeaves } from '../../corpus/format/index.js';
import type { Answer, Point, Shape, TransformStep } from '../../corpus/format/index.js';
import { along, cross, minus, norm, normalize, times } from '../../corpus/judge/space/vectors.js';
import { buildSolid } from '../../jobs/kernels/native/build-solid.js';
import { classifyPoint, classifySegment, difference, union, type Solid } from '../../kernel/index.js';
import { cornersOf, Solved } from './answers.js';

export interface Spoiled {
  kind: 'drop' | 'fill' | 'add' | 'move' | 'resize' | 'figure';
  what: string;
  right: Solved;
  answer: Answer;
  /** The size of the fault, in tolerances. */
  ratio: number;
}

type Line = [from: Point, to: Point];

/** The relative error to which the case format holds a figure by default. */
const figureTolerance = 1e-6;

/** From twice the tolerance to a twentieth of the size. */
const anySize = ({ tolerance, scale }: Solved, random: Random): number =>
  random.logScale(2 * tolerance, Math.max(2 * tolerance, scale.size / 20));

/** The diameter of the largest ball found, with its centre on one of some lines, in one solid and clear of the other. */
function faultSize(solids: readonly Solid[], lines: readonly Line[], least: number): number {
  let radius = least / 2;
  let found = 0;
  for (const [from, to] of lines) {
    const way = normalize(minus(to, from));
    const pieces = solids.flatMap((solid) => classifySegment(solid, from, to, { tolerance: 0 }));
    const stops = pieces.map(({ end }) => norm(minus(end, from))).sort((a, b) => a - b);
    for (const [i, stop] of stops.entries()) {
      const half = (stop - (stops[i - 1] ?? 0)) / 2;
      const centre = along(from, way, stop - half);
      const sides = (tolerance: number) => solids.map((solid) => classifyPoint(solid, centre, { tolerance })).sort();
      const differs = (tolerance: number) => sides(tolerance).join() === 'in,out';
      if (half <= radius || !differs(radius)) continue;
      let high = half;
      while (high > 1.2 * radius) {
        const middle = Math.sqrt(high * radius);
        if (differs(middle)) radius = middle;
        else high = middle;
      }
      found = 2 * radius;
    }
  }
  return found;
}

/** A line through the boundary, square to a triangle that is drawn by its area. */
function lineThrough({ answer, scale }: Solved, random: Random, reach: number): Line {
  const drawn = Array.from({ length: 12 }, () => {
    const [a, b, c] = cornersOf(answer.mesh, random.integer(0, answer.mesh.triangles.length / 3 - 1));
    const normal = cross(minus(b, a), minus(c, a));
    const point = along(along(a, minus(b, a), random.between(0.1, 0.45)), minus(c, a), random.between(0.1, 0.45));
    return { point, normal, key: norm(normal) / -Math.log(random.next()) };
  });
  const { point, normal } = drawn.reduce((a, b) => (b.key > a.key ? b : a));
  const step = times(normalize(normal), reach + 2 * (answer.chordTolerance ?? 1e-3 * scale.size));
  return [minus(point, step), along(point, step, 1)];
}

/** About the origin, which is on the boundary, with z outwards. It is `d` thick, and `w` wide where that differs. */
const features: Record<string, (d: number, w: number, facets: object) => ['union' | 'difference', Shape]> = {
  pad: (d, w) => ['union', box([-w, -w, -w], [w, w, d])],
  boss: (d, w, facets) => ['union', moved({ type: 'cylinder', radius: w, height: w + d, ...facets }, shift(0, 0, -w))],
  fin: (d, w) => ['union', box([-d / 2, -w, -w], [d / 2, w, w])],
  island: (d, w, facets) => ['union', moved({ type: 'sphere', radius: d / 2, ...facets }, shift(0, 0, d + w))],
  pocket: (d, w) => ['difference', box([-w, -w, -d], [w, w, w])],
  dimple: (d, w, facets) => ['difference', moved({ type: 'sphere', radius: w, ...facets }, shift(0, 0, w - d))],
  hole: (d, w, facets) => [
    'difference',
    moved({ type: 'cylinder', radius: d / 2, height: 9 * w, ...facets }, shift(0, 0, -8 * w)),
  ],
  void: (d, w, facets) => ['difference', moved({ type: 'sphere', radius: d / 2, ...facets }, shift(0, 0, -d - w))],
};

/** The part with a new feature, and answers that lack it, have it in the wrong place or size, or have it unasked. */
export function withFeature(base: Solved, random: Random): { featured: Solved; spoils: (() => Spoiled)[] } | undefined {
  const { subject, solid, scale } = base;
  if (base.answer.mesh.triangles.length === 0) return undefined;
  const [from, to] = lineThrough(base, random, 0);
  const origin = classifySegment(solid, from, to).findLast(({ membership }) => membership === 'in')?.end;
  if (!origin) return undefined;
  const up = normalize(minus(to, from));
  const side = normalize(cross(up, random.direction()));
  const axes = [side, cross(up, side), up];
  const frame: TransformStep = { matrix: [0, 1, 2].flatMap((k) => [...axes.map((axis) => axis[k]), origin[k]]) };

  const what = random.pick(Object.keys(features));
  const d = anySize(base, random);
  const w = random.logScale(d, Math.max(d, scale.size / 10));
  const [type, shape] = features[what](d, w, scale.curved ? {} : { segments: 8 });
  const made = (...steps: TransformStep[]) => {
    const tool = moved(shape, ...steps, frame);
    const options = { tolerance: subject.tolerance };
    const result = (type === 'union' ? union : difference)(solid, buildSolid({ model: tool }), options);
    return new Solved({ ...subject, model: { type, of: [subject.model, tool] } }, result);
  };
  const featured = made();
  const reach = 3 * (d + w);
  const across = (z: number, way: Point): Line =>
    [-reach, reach].map((t) => along(along(origin, up, z), way, t)) as Line;
  const levels = [d / 2, w / 2, d + w].flatMap((z) => [z, -z]);
  const lines = [across(0, up), ...levels.map((z) => across(z, side))];
  const changed = (kind: 'move' | 'resize') => () => {
    const by = random.logScale(Math.min(2 * base.tolerance, d), d);
    const step =
      kind === 'move' ? shift(...times(random.direction(), by)) : { scale: 1 + (random.sign() * by) / (2 * d) };
    return spoiled(kind, what, featured, made(step), lines, random);
  };
  const spoils = [
    () => spoiled(type === 'union' ? 'drop' : 'fill', what, featured, base, lines, random),
    () => spoiled('add', what, base, featured, lines, random),
    changed('move'),
    changed('resize'),
  ];
  return { featured, spoils };
}

/** The answer to the case with one of its own primitives moved, resized or shrunk away. */
export function withPrimitiveChanged(base: Solved, random: Random): Spoiled {
  const { subject, scale } = base;
  const leaf = random.pick(leavesOf(subject));
  const by = anySize(base, random);
  const kind = random.pick(['move', 'resize', 'drop']);
  const own = leaf.transform ?? [];
  const steps = {
    move: [...own, shift(...times(random.direction(), by))],
    resize: [{ scale: 1 + (random.sign() * by) / scale.size }, ...own],
    drop: [{ scale: 1e-3 }, anyTurn(random), ...own],
  };
  const wrong = new Solved(mapLeaves(subject, (each) => (each === leaf ? { ...leaf, transform: steps[kind] } : each)));
  const lines = [base, wrong]
    .filter(({ answer }) => answer.mesh.triangles.length > 0)
    .flatMap((solved) =>
      Array.from({ length: 5 }, () => lineThrough(solved, random, kind === 'drop' ? scale.size : by)),
    );
  return spoiled(kind, `own ${leaf.type}`, base, wrong, lines, random);
}

/** One in three reports the right figures beside its wrong mesh, and one in three declares as large a chord as it may. */
function spoiled(
  kind: Spoiled['kind'],
  what: string,
  right: Solved,
  wrong: Solved,
  lines: Line[],
  random: Random,
): Spoiled {
  const tolerance = Math.max(right.tolerance, wrong.tolerance);
  const { measures, centroid } = random.chance(1 / 3) ? right.answer : wrong.answer;
  const chordTolerance = random.chance(1 / 3) ? right.scale.size / 50 : (wrong.answer.chordTolerance ?? 0);
  const ratio = faultSize([right.solid, wrong.solid], lines, tolerance) / tolerance;
  return { kind, what, right, ratio, answer: { ...wrong.answer, measures, centroid, chordTolerance } };
}

/** A figure's tolerance is the format's, or what moving the boundary by the answer's own explains if that is more. */
export function withFigureChanged(right: Solved, random: Random): Spoiled {
  const { answer, tolerance, scale } = right;
  const { volume, area, solids } = answer.measures;
  const what = random.pick(['volume', 'area', 'centroid', 'solids']);
  const share = random.logScale(figureTolerance, 0.5);
  const perimeter = Array.from({ length: answer.mesh.triangles.length / 3 }, (_, i) =>
    cornersOf(answer.mesh, i),
  ).reduce((sum, [a, b, c]) => sum + (norm(minus(b, a)) + norm(minus(c, b)) + norm(minus(a, c))) / 2, 0);
  const explained = tolerance * (what === 'area' ? perimeter / area : area / volume);
  const ratio = what === 'solids' ? Infinity : share / Math.max(figureTolerance, explained) || 0;
  const factor = 1 + random.sign() * share;
  const changes = {
    volume: { measures: { volume: factor * volume, area, solids } },
    area: { measures: { volume, area: factor * area, solids } },
    centroid: { centroid: answer.centroid && along(answer.centroid, random.direction(), share * scale.size) },
    solids: { measures: { volume, area, solids: solids + (solids > 1 ? random.sign() : 1) } },
  };
  return { kind: 'figure', what, right, ratio, answer: { ...answer, ...changes[what] } };
}
