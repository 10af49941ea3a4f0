import { cuspOf, type FaceSurface, type Pole } from '../geometry/face-surface.js';
import { append } from '../math/collections.js';
import { RefusalError } from '../math/errors.js';
import { rootBetween } from '../math/univariate.js';
import { cross, distance, dot, perpendicular, sub, type Vec3 } from '../math/vec3.js';
import { headOf, tailOf, type Coedge, type Edge, type Loop, type Vertex } from './edge.js';
import { Face } from './face.js';
import { polesAt } from './pcurve.js';
import type { Region } from './region.js';

/** A use where it leaves a vertex or arrives there. */
interface Spoke {
  readonly coedge: Coedge;
  readonly leaves: boolean;
}

/** The spokes that lie round one point of a surface. */
interface Fan {
  readonly point: Vec3;
  readonly spokes: Spoke[];
  readonly pole?: Pole;
}

/** Spokes that leave at a smaller angle to each other, in radians, may be tangent, and are compared further out. */
const NEARLY_TANGENT = 1e-3;

/** Angles are measured from a direction that no symmetry favours, so that no spoke lies where they wrap round. */
const [COS_OF_ZERO, SIN_OF_ZERO] = [0.8193, 0.5734];

/** Joins uses of edges on one surface into loops, each of which keeps one region on its left. */
export function traceLoops(coedges: readonly Coedge[], surface: FaceSurface, sense: boolean): Loop[] {
  const spokesAt = new Map<Vertex, Spoke[]>();
  for (const coedge of coedges) {
    append(spokesAt, tailOf(coedge), { coedge, leaves: true });
    append(spokesAt, headOf(coedge), { coedge, leaves: false });
  }
  const next = new Map<Coedge, Coedge>();
  for (const fan of [...spokesAt].flatMap(([vertex, spokes]) => fansAt(vertex, spokes, surface))) {
    const { point, spokes } = fan;
    // A closed edge that cuts a face, and meets no other, is a loop on each of its sides.
    if (spokes.length === 4 && spokes.every(({ coedge }) => coedge.edge === spokes[0].coedge.edge)) {
      for (const { coedge } of spokes) next.set(coedge, coedge);
      continue;
    }
    if (spokes.length > 2) sortAround(fan, surface, sense);
    spokes.forEach((spoke, i) => {
      const clockwise = spokes[(i + spokes.length - 1) % spokes.length];
      if (clockwise.leaves === spoke.leaves)
        throw new RefusalError('the edges of a face do not close into loops', point);
      if (!spoke.leaves) next.set(spoke.coedge, clockwise.coedge);
    });
  }
  const loops: Loop[] = [];
  for (const first of coedges) {
    const loop: Coedge[] = [];
    for (let coedge = first, after = next.get(coedge); after; coedge = after, after = next.get(coedge)) {
      loop.push(coedge);
      next.delete(coedge);
    }
    if (loop.length > 0) loops.push(loop);
  }
  return loops;
}

/** A vertex has one fan, but at a cusp it has one in each funnel. */
function fansAt(vertex: Vertex, spokes: Spoke[], surface: FaceSurface): Fan[] {
  const { point } = vertex;
  const poles = polesAt(surface, vertex, reachOf(spokes[0].coedge.edge, point));
  if (poles.length < 2 || !cuspOf(surface)) return [{ point, spokes, pole: poles.at(0) }];
  const vOf = (spoke: Spoke): number => surface.uv(exitPoint(spoke, point, 0.1 * reachOf(spoke.coedge.edge, point)))[1];
  return poles.map((pole) => ({ point, pole, spokes: spokes.filter((spoke) => vOf(spoke) * pole.v > 0) }));
}

/**
 * Counter-clockwise from outside. Edges do not cross, so they leave a small disc about the vertex in the order in which
 * they leave the vertex, and that order is plain to see even where they start out tangent.
 */
function sortAround({ point, spokes, pole }: Fan, surface: FaceSurface, sense: boolean): void {
  const limit = pole ? Infinity : 0.3 * surface.radiusAt(point);
  const normal = surface.normal(point);
  const x = perpendicular(normal);
  const y = cross(normal, x);
  const angleOf = (spoke: Spoke, radius: number): number => {
    const exit = exitPoint(spoke, point, radius);
    if (pole) return pole.v === surface.ranges[1][0] ? -surface.uv(exit)[0] : surface.uv(exit)[0];
    const [a, b] = [dot(sub(exit, point), x), dot(sub(exit, point), y)];
    return Math.atan2(COS_OF_ZERO * b - SIN_OF_ZERO * a, COS_OF_ZERO * a + SIN_OF_ZERO * b);
  };
  const reach = (spoke: Spoke): number => Math.min(limit, 0.8 * reachOf(spoke.coedge.edge, point));
  const common = Math.min(...spokes.map(reach));
  const angles = new Map(spokes.map((spoke) => [spoke, angleOf(spoke, common)]));
  spokes.sort((a, b) => {
    if (a.coedge.edge === b.coedge.edge && atStart(a) === atStart(b)) return a.leaves ? 1 : -1;
    let turn = (angles.get(a) ?? 0) - (angles.get(b) ?? 0);
    const shared = Math.min(reach(a), reach(b));
    if (Math.abs(turn) < NEARLY_TANGENT && shared > common) turn = Math.sin(angleOf(a, shared) - angleOf(b, shared));
    return sense ? turn : -turn;
  });
}

const atStart = ({ coedge, leaves }: Spoke): boolean => coedge.sense === leaves;

const reachOf = (edge: Edge, point: Vec3): number => distance(edge.at(0.5), point);

/** Where a spoke first reaches a distance from its vertex. */
function exitPoint(spoke: Spoke, point: Vec3, radius: number): Vec3 {
  const { edge } = spoke.coedge;
  const middle = edge.parameterAt(0.5);
  const breaks = atStart(spoke)
    ? edge.curve.subdivision(edge.t0, middle)
    : edge.curve.subdivision(middle, edge.t1).reverse();
  const excess = (t: number): number => distance(edge.curve.point(t), point) - radius;
  const beyond = breaks.findIndex((t) => excess(t) >= 0);
  return edge.curve.point(beyond > 0 ? rootBetween(excess, breaks[beyond - 1], breaks[beyond]) : middle);
}

/** The connected faces that some loops on one surface bound. */
export function groupLoops(loops: readonly Loop[], surface: FaceSurface, sense: boolean): Face[] {
  const whole = new Face(surface, sense, loops);
  if (loops.length < 2 || (loops.length === 2 && isBand(whole.region))) return [whole];
  const { region } = whole;
  if (surface.kind === 'plane' && region.rings.filter((_, loop) => !isClearlyHole(region, loop)).length === 1)
    return [whole];
  const groups = new Map<string, Loop[]>();
  const cycle = cycleCrossings(region);
  loops.forEach((loop, index) => {
    // Two points are in one face if some way between them crosses every loop as often inwards as outwards.
    const levels = new Int32Array(loops.length);
    const sample = region.sample(index);
    region.level(sample, levels);
    if (region.windingAt(sample) !== 1) throw new RefusalError('the loops of a face overlap', loop[0].edge.start.point);
    const pivot = cycle.findIndex((count) => count !== 0);
    const turns = pivot < 0 ? 0 : levels[pivot] * cycle[pivot];
    append(groups, levels.map((level, k) => level - turns * cycle[k]).join(), loop);
  });
  return groups.size === 1 ? [whole] : [...groups.values()].map((group) => new Face(surface, sense, group));
}

/** How many times each loop goes round the chart in u and in v. */
function windings({ rings }: Region): number[][] {
  return rings.map((ring) =>
    [0, 1].map((k) =>
      Math.round(ring.reduce((sum, { from, to, side }) => sum + side * (to[k] - from[k]), 0) / (2 * Math.PI)),
    ),
  );
}

function isBand(region: Region): boolean {
  return region.chart.kind === 'cylinder' && windings(region).every(([turns]) => turns !== 0);
}

/** On a torus, the crossings of each loop by a closed curve that crosses every loop round the torus once. */
function cycleCrossings(region: Region): number[] {
  if (!region.chart.periodic[1]) return region.rings.map(() => 0);
  return windings(region).map(([u, v]) => Math.sign(u === 0 ? v : u));
}

/** Whether a loop in a plane runs clockwise, however its edges bulge between the ends of their spans. */
function isClearlyHole({ rings }: Region, loop: number): boolean {
  const [u, v] = rings[loop][0].from;
  let twiceArea = 0;
  for (const { from, to, side, edge } of rings[loop]) {
    twiceArea += side * ((from[0] - u) * (to[1] - v) - (to[0] - u) * (from[1] - v));
    if (edge.curve.kind !== 'line') twiceArea += 0.999 * Math.abs((to[0] - from[0]) * (to[1] - from[1]));
  }
  return twiceArea < 0;
}

/** The face without the edges that have it on both sides, along which another sheet only touches it. */
export function withoutSlits(face: Face): Face {
  const balance = new Map<Edge, number>();
  const coedges = face.loops.flat();
  for (const { edge, sense } of coedges) balance.set(edge, (balance.get(edge) ?? 0) + (sense ? 1 : -1));
  const kept = coedges.filter(({ edge }) => balance.get(edge) !== 0);
  if (kept.length === coedges.length) return face;
  return new Face(face.surface, face.sense, traceLoops(kept, face.surface, face.sense));
}
