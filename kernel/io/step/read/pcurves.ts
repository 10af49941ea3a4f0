/** Edges whose only curve is one in the parameters of a surface. Where there is a curve in space, pcurves are not read. */
import { ChebyshevCurve } from '../../../geometry/chebyshev-curve.js';
import { Line } from '../../../geometry/conics.js';
import type { Range } from '../../../geometry/curve.js';
import { NurbsCurve } from '../../../geometry/nurbs-curve.js';
import { steps } from '../../../math/sampling.js';
import { valleyFloor } from '../../../math/univariate.js';
import { distance, norm, type Vec3 } from '../../../math/vec3.js';
import { CurveReader, SURFACE_CURVES, type FileCurve } from './curves.js';
import type { Entity } from './entity.js';
import type { SurfaceReader } from './surfaces.js';
import type { Units } from './units.js';

const PCURVES = ['PCURVE', 'BOUNDED_PCURVE'];

/** A line of parameters is searched for a vertex in rings that grow by this factor, from the least reach to the most. */
const [GROWTH, LEAST_REACH, MOST_REACH] = [1.1, 1e-6, 1e9];

/** A vertex this near, as a share of its distance from the origin and from the line's start, is found. */
const FOUND = 1e-5;

function pcurveOf(curve: Entity): Entity | undefined {
  if (!curve.is(...SURFACE_CURVES)) return curve.is(...PCURVES) ? curve : undefined;
  const [inSpace, associated] = curve.attributes('SURFACE_CURVE');
  return (inSpace.isGiven ? [inSpace.entity()] : associated.entities()).find((each) => each.is(...PCURVES));
}

/** The image in space of an edge's pcurve, if that is all that it has. */
export function curveOnSurface(
  geometry: Entity,
  surfaces: SurfaceReader,
  units: Units,
  ends: readonly Vec3[],
): FileCurve | undefined {
  const pcurve = pcurveOf(geometry);
  if (!pcurve) return undefined;
  const [basis, definition] = pcurve.attributes('PCURVE');
  const surface = surfaces.read(basis.entity());
  const item = definition.entity().attributes('REPRESENTATION', 0)[1].entities().at(0) ?? pcurve.fail('has no curve');
  const { curve, isReversed } = new CurveReader({ ...units, length: 1 }).read(item);
  const image = (t: number): Vec3 => {
    const [u, v] = curve.point(t);
    return surface.point(u, v);
  };
  if (!(curve instanceof Line) && !curve.domain.every(Number.isFinite)) pcurve.fail('has a conic without ends');
  const [low, high] = curve.domain.every(Number.isFinite) ? curve.domain : rangeOnLine(image, ends, pcurve);
  const breaks = curve instanceof NurbsCurve ? curve.breaks : steps(low, high, (high - low) / 3);
  return { curve: ChebyshevCurve.along(image, breaks).toNurbs(), isReversed };
}

/** An endless line says nothing of where the edge is. It is taken from the first vertex nearest its start, onwards. */
function rangeOnLine(image: (t: number) => Vec3, ends: readonly Vec3[], pcurve: Entity): Range {
  const rings: number[] = [];
  for (let reach = LEAST_REACH; reach < MOST_REACH; reach *= GROWTH) rings.push(reach);
  const passage = (target: Vec3, origin: number, ways: readonly number[]): number | undefined => {
    const gap = (t: number): number => distance(image(origin + t), target);
    const allowed = FOUND * (norm(target) + gap(0));
    if (ways.length > 1 && gap(0) <= allowed) return origin;
    for (const reach of rings) {
      for (const way of ways) {
        const [before, here, after] = [1 / GROWTH, 1, GROWTH].map((factor) => way * reach * factor);
        if (gap(here) >= gap(before) || gap(here) > gap(after)) continue;
        const t = valleyFloor(gap, before, after, 80);
        if (gap(t) <= allowed) return origin + t;
      }
    }
    return undefined;
  };
  const missed = (): never => pcurve.fail('does not pass through the vertices of its edge');
  const first = passage(ends[0], 0, [1, -1]) ?? missed();
  const second = passage(ends[1], first, [1]) ?? passage(ends[1], first, [-1]) ?? missed();
  return first < second ? [first, second] : [second, first];
}
