/** Faces cut into four-sided patches, after Chiyokura and Kimura (in Wang 2004). */
import { InputError } from '../../math/errors.js';
import { add, addScaled, cross, distance, dot, lerp, norm, normalize, scale, sub, type Vec3 } from '../../math/vec3.js';
import type { Brep, BrepFace, BrepHalfEdge, BrepVertex } from '../../topology/brep/index.js';
import { backwards, handleAt, partOfCubic, pointOnCubic, type Cubic } from './cubic.js';
import { GregoryPatch } from './gregory.js';
import { leftOf, type Left, type Runs } from './runs.js';

/** A face has a corner of half a turn or more, at which any patch would fold. */
export class CornerError extends InputError {
  override name = 'CornerError';

  constructor(
    readonly face: BrepFace,
    readonly vertex: BrepVertex,
  ) {
    super(`${face}`, `has no convex corner at ${vertex}; add an edge there first`);
  }
}

/** A side of a face or a patch, which lies to its left. */
interface Side {
  readonly curve: Cubic;
  readonly left: Left;
}

export function fillFaces<Patch>(
  brep: Brep,
  runs: Runs,
  build: (sides: Side[]) => Patch,
): { face: BrepFace; patch: Patch }[] {
  return brep.faces().flatMap((face) => {
    const sides = sidesOf(face, runs);
    const quads = sides.length === 4 ? [sides] : cornerQuads(sides);
    if (!quads.every(isConvex)) throw new InputError(`${face}`, 'is too far from convex for its patches not to fold');
    return quads.map((quad) => ({ face, patch: build(quad) }));
  });
}

const previousOf = <T>(items: readonly T[], i: number): T => items[(i + items.length - 1) % items.length];
const nextOf = <T>(items: readonly T[], i: number): T => items[(i + 1) % items.length];

const partOfSide = ({ curve, left }: Side, from: number, to: number): Side => ({
  curve: partOfCubic(curve, from, to),
  left: [lerp(left[0], left[1], from), lerp(left[0], left[1], to)],
});

function sidesOf(face: BrepFace, runs: Runs): Side[] {
  if (face.rings.length > 0) throw new InputError(`${face}`, 'has a hole; join it to the outside with edges first');
  const starts = face.halfEdges().filter((h) => runs.after(h.previous) !== h);
  if (starts.length < 3) throw new InputError(`${face}`, `needs at least 3 sides, but has ${starts.length}`);
  const cornerNormals = starts.map((h) => cornerNormal(h, runs));
  return starts.map((h, i) => {
    const run = runs.runOf(h);
    const [from, to] = [run.halfEdges.indexOf(h), run.halfEdges.indexOf(nextOf(starts, i).previous) + 1];
    const shared = runs.isSmooth(run) ? runs.left(run) : undefined;
    if (shared) return partOfSide({ curve: run.curve, left: shared }, run.parameters[from], run.parameters[to]);
    const curve = partOfCubic(run.curve, run.parameters[from], run.parameters[to]);
    return { curve, left: leftOf({ curve }, cornerNormals[i], nextOf(cornerNormals, i)) };
  });
}

function cornerNormal(h: BrepHalfEdge, runs: Runs): Vec3 {
  const [ahead, behind] = [h, h.previous.twin].map((each) => normalize(handleAt(runs.curveOf(each), 0)));
  const normal = cross(ahead, behind);
  if (!(dot(normal, runs.normalAt(h.origin) ?? h.face.normal) > 1e-9)) throw new CornerError(h.face, h.origin);
  return normalize(normal);
}

/** Each side must be left on its inner side by the sides next to it. */
function isConvex(sides: readonly Side[]): boolean {
  return sides.every((_, i) => slopesAcross(sides, i).every(({ across }) => across > 0));
}

/** One patch for each corner, between the middles of its two sides and a centre. */
function cornerQuads(sides: readonly Side[]): Side[][] {
  const mean = (points: readonly Vec3[]): Vec3 => scale(points.reduce(add), 1 / points.length);
  const middles = sides.map(({ curve }) => pointOnCubic(curve, 0.5));
  const normals = sides.map(({ curve, left }) => normalize(cross(handleAt(curve, 0.5), lerp(left[0], left[1], 0.5))));
  const rough = mean(middles);
  // Each spoke is at first a parabola, which leaves its side in the tangent plane.
  const shoulders = middles.map((middle, i) => {
    const inwards = normalize(cross(normals[i], handleAt(sides[i].curve, 0.5)));
    const chord = sub(rough, middle);
    const level = addScaled(chord, normals[i], -dot(chord, normals[i]));
    const way = normalize(addScaled(level, inwards, Math.max(0, 0.1 * norm(chord) - dot(level, inwards))));
    return addScaled(middle, way, distance(rough, middle) / (2 * Math.max(0.5, dot(way, normalize(chord)))));
  });
  const centre = mean(shoulders);
  const rays = middles.map((middle) => sub(middle, centre));
  const up = normalize(rays.map((ray, i) => cross(ray, nextOf(rays, i))).reduce(add));
  const spokes = middles.map((middle, i): Side => {
    const handle = addScaled(scale(rays[i], 1 / 3), up, -dot(rays[i], up) / 3);
    const curve: Cubic = [middle, lerp(middle, shoulders[i], 2 / 3), add(centre, handle), centre];
    return { curve, left: leftOf({ curve }, normals[i], up) };
  });
  return sides.map((side, i) => {
    const { curve, left } = previousOf(spokes, i);
    const outwards: Side = { curve: backwards(curve), left: [scale(left[1], -1), scale(left[0], -1)] };
    return [partOfSide(side, 0, 0.5), spokes[i], outwards, partOfSide(previousOf(sides, i), 0.5, 1)];
  });
}

/** At each end of a side, the handle of the side next to it as so much `across` it and so much `along` it. */
function slopesAcross(sides: readonly Side[], i: number): { across: number; along: number }[] {
  const { curve, left } = sides[i];
  const handles = [sub(previousOf(sides, i).curve[2], curve[0]), sub(nextOf(sides, i).curve[1], curve[3])];
  return handles.map((handle, end) => {
    const tangent = handleAt(curve, end);
    const normal = cross(left[end], tangent);
    const area = dot(normal, normal);
    return { across: dot(cross(handle, tangent), normal) / area, along: dot(cross(left[end], handle), normal) / area };
  });
}

/** The slope across each side is k(t) left(t) + h(t) tangent(t) with k and h linear, so it stays in the shared plane. */
export function gregoryPatchOf(sides: readonly Side[]): GregoryPatch {
  const sum = (start: Vec3, ...terms: [Vec3, number][]): Vec3 =>
    terms.reduce((total, [vector, factor]) => addScaled(total, vector, factor / 3), start);
  return new GregoryPatch(
    sides.flatMap(({ curve: [p, q, r, s], left: [b0, b1] }, i) => {
      const [{ across: k0, along: h0 }, { across: k1, along: h1 }] = slopesAcross(sides, i);
      const [c0, c1, c2] = [sub(q, p), sub(r, q), sub(s, r)];
      return [
        p,
        q,
        r,
        sum(q, [b0, k0 + k1], [b1, k0], [c1, 2 * h0], [c0, h1]),
        sum(r, [b1, k0 + k1], [b0, k1], [c1, 2 * h1], [c2, h0]),
      ];
    }),
  );
}
