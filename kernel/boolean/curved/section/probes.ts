import { RoundRevolution, RuledRevolution } from '../../../geometry/analytic/index.js';
import { inBox } from '../../../geometry/boxes/box.js';
import { dropOnto, type Axis, type FaceSurface } from '../../../geometry/face-surface.js';
import { steps } from '../../../math/sampling.js';
import { turningPoints } from '../../../math/series.js';
import { rootBetween } from '../../../math/univariate.js';
import {
  addScaled,
  cross,
  distance,
  dot,
  norm,
  normalize,
  perpendicular,
  scale,
  sub,
  type Vec3,
} from '../../../math/vec3.js';
import type { SurfacePair } from './pair.js';

/** A line of a chart, to be cut with the other surface. A critical one passes where the normals are collinear. */
export interface Probe {
  readonly surface: FaceSurface;
  readonly other: FaceSurface;
  readonly axis: Axis;
  readonly value: number;
  readonly critical: boolean;
}

/**
 * Lines that between them meet every closed branch. A branch that winds round either surface meets any one of its meridians
 * or parallels. Any other encloses a point where the normals are collinear (Sederberg and Meyers 1988), and so meets a line
 * through that point.
 */
export function probesOf(pair: SurfacePair): Probe[] {
  const { a, b } = pair;
  const freeForm = [a, b].some(({ kind }) => kind === 'stretched' || kind === 'nurbs');
  return [
    [a, b],
    [b, a],
  ].flatMap(([own, other]) => {
    // A sphere's own poles are where contacts are likeliest, and a line of its chart through one is no line.
    const surface = own.charts().at(0) ?? own;
    if (surface.kind === 'plane' || (surface.kind === 'sphere' && !freeForm)) return [];
    const window = surface.window(pair.box);
    const count = freeForm ? 6 : 1;
    const plain = ([0, 1] as const).flatMap((axis) =>
      Array.from({ length: count }, (_, i): Probe => {
        const [low, high] = window[axis];
        return { surface, other, axis, value: low + ((i + 0.4173) / count) * (high - low), critical: false };
      }),
    );
    return [...(freeForm ? searchedProbes(pair, surface, other) : spineProbes(pair, surface, other)), ...plain];
  });
}

/**
 * A cylinder, a cone or a torus is the envelope of spheres along a spine, and a common normal passes through the centre of
 * one whose distance from the other surface is stationary. That is a search in one variable.
 */
function spineProbes(pair: SurfacePair, surface: FaceSurface, other: FaceSurface): Probe[] {
  if (surface instanceof RoundRevolution) {
    const spine = surface.parallel(surface.major, 0);
    const breaks = spine.subdivision(...surface.ranges[0]);
    const height = (u: number): number => other.distance(spine.point(u));
    const turns = breaks.slice(1).flatMap((to, i) => turningPoints(height, breaks[i], to, pair.noise));
    return turns.map((value) => ({ surface, other, axis: 0, value, critical: true }));
  }
  if (!(surface instanceof RuledRevolution) || other.kind === 'plane') return [];
  const { frame, radius, slope, sin, cos } = surface;
  const [low, high] = surface.window(pair.box)[1];
  if (!(low < high)) return [];
  const centre = (v: number): Vec3 => frame.point(0, 0, v + slope * (radius + slope * v));
  const turns = (sin === 0 ? [0] : [-sin, sin]).flatMap((growth) => {
    if (other.kind === 'torus') {
      return turningPoints((v) => other.distance(centre(v)) + (growth * v) / (cos * cos), low, high, pair.noise / cos);
    }
    // The distance from any other surface is convex, so it turns once at most.
    const rate = (v: number): number => dot(other.normal(centre(v)), frame.z) + growth;
    return rate(low) < 0 && rate(high) > 0 ? [rootBetween(rate, low, high)] : [];
  });
  return turns.map((value) => ({ surface, other, axis: 1, value, critical: true }));
}

/** Free-form surfaces have no spine: their common normals are sought by Newton's method from a grid. */
function searchedProbes(pair: SurfacePair, surface: FaceSurface, other: FaceSurface): Probe[] {
  const [us, vs] = surface.window(pair.box).map(([low, high], axis) => {
    const fine = 2 * surface.subdivision(axis === 0 ? 0 : 1, low, high).length;
    return low < high ? steps(low, high, (high - low) / Math.min(40, Math.max(12, fine))) : [];
  });
  const found: Vec3[] = [];
  for (let i = 1; i < us.length; i++) {
    for (let j = 1; j < vs.length; j++) {
      const { point, du, dv } = surface.jet((us[i - 1] + us[i]) / 2, (vs[j - 1] + vs[j]) / 2);
      const cell = norm(du) * (us[i] - us[i - 1]) + norm(dv) * (vs[j] - vs[j - 1]);
      if (!inBox(pair.box, point, cell) || other.clearance(point) > cell) continue;
      const turning = cell * (1 / surface.radiusAt(point) + 1 / other.radiusAt(point));
      if (norm(cross(normalize(cross(du, dv)), other.normal(point))) > turning) continue;
      const common = commonNormalNear(surface, other, point, cell);
      if (common && !found.some((known) => distance(known, common) < 1e-6 * cell)) found.push(common);
    }
  }
  return found.flatMap((point) => {
    const uv = surface.uv(point);
    return ([0, 1] as const).map((axis) => ({ surface, other, axis, value: uv[axis], critical: true }));
  });
}

function commonNormalNear(surface: FaceSurface, other: FaceSurface, start: Vec3, cell: number): Vec3 | undefined {
  const lean = (point: Vec3): Vec3 => {
    const [own, theirs] = [surface.normal(point), other.normal(point)];
    return addScaled(theirs, own, -dot(own, theirs));
  };
  let point = start;
  for (let round = 0; round < 20; round++) {
    const normal = surface.normal(point);
    const x = perpendicular(normal);
    const y = cross(normal, x);
    const now = lean(point);
    const [alongX, alongY] = [x, y].map((axis) =>
      sub(lean(dropOnto(surface, addScaled(point, axis, 1e-6 * cell))), now),
    );
    const [p, q, r, s] = [dot(alongX, x), dot(alongY, x), dot(alongX, y), dot(alongY, y)];
    const factor = (-1e-6 * cell) / (p * s - q * r);
    const step = addScaled(
      scale(x, factor * (s * dot(now, x) - q * dot(now, y))),
      y,
      factor * (p * dot(now, y) - r * dot(now, x)),
    );
    const length = norm(step);
    if (length < 1e-11 * cell || norm(now) < 1e-15) return point;
    if (length > 4 * cell) return undefined;
    point = dropOnto(surface, addScaled(point, step, Math.min(1, (0.5 * cell) / length)));
    if (!(distance(point, start) < 1.5 * cell)) return undefined;
  }
  return norm(lean(point)) < 1e-9 ? point : undefined;
}
