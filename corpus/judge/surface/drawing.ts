/** An answer's curves, with what the judge's own evaluator says of each point. */
import type { Measures, Point, Ruling } from '../../format/index.js';
import type { SurfacePayload } from '../../format/surface-answer.js';
import { along, dot, minus, norm } from '../space/vectors.js';
import { distance, type Foot } from './sheet.js';
import { headingOf, type Gap } from './witnesses.js';

export interface Station {
  point: Point;
  feet: [Foot, Foot];
  /** The distance to the farther surface. */
  stray: number;
  /** The true intersection's direction here, unless the surfaces are too nearly tangent to tell. */
  way?: Point;
}

export interface Segment {
  from: Station;
  to: Station;
  length: number;
  curve: number;
  index: number;
}

export interface Drawing {
  curves: Station[][];
  segments: Segment[];
  touches: Station[];
  /** The points of overlaps, and of their boundaries. */
  shared: Station[];
  /** The farthest that any of them is from a surface. */
  deviation: number;
}

export type Fault = Pick<Ruling, 'check' | 'reason' | 'witness'>;

export const figure = (value: number): string => value.toPrecision(3);

function stationAt(point: Point, near: Station | undefined, gap: Gap, tolerance: number): Station {
  const { first, second, rounding } = gap;
  const feet: [Foot, Foot] = [
    first.foot(point, tolerance, near?.feet[0].uv),
    second.foot(point, tolerance, near?.feet[1].uv),
  ];
  const stray = Math.max(feet[0].distance, feet[1].distance);
  const { way, sine } = headingOf(feet[0].normal, feet[1].normal);
  const clear = sine > 10 * Math.sqrt((stray + rounding) / first.size);
  // An apex has no normal.
  const regular = [first, second].every((sheet, k) => feet[k].speed > 1e-5 * Math.min(sheet.size, first.size));
  return { point, feet, stray, way: clear && regular ? way : undefined };
}

export const isAtEdge = ({ first, second }: Gap, feet: [Foot, Foot], within: number): boolean =>
  first.edgeDistance(feet[0].uv) <= within || second.edgeDistance(feet[1].uv) <= within;

/** Stops at the first point that is off the surfaces, since the search for each such point is long. */
export function survey(payload: SurfacePayload, gap: Gap, tolerance: number): { drawing: Drawing; offSurface?: Fault } {
  let offSurface: Fault | undefined;
  let deviation = 0;
  const line = (points: readonly Point[], bound = Infinity): Station[] => {
    const allowed = Math.min(tolerance, bound + gap.rounding);
    const stations: Station[] = [];
    for (const point of points) {
      if (offSurface) break;
      const station = stationAt(point, stations.at(-1), gap, allowed);
      stations.push(station);
      deviation = Math.max(deviation, station.stray);
      if (station.stray <= allowed) continue;
      const reason = `a point is ${figure(station.stray)} from a surface, and the stated bound is ${figure(allowed)}`;
      offSurface = { check: 'place', reason, witness: point };
    }
    return stations;
  };
  const curves = payload.curves.map(({ points, errorBound }) => line(points, errorBound));
  const segments = curves.flatMap((stations, curve) =>
    stations.slice(1).map((to, index) => ({
      from: stations[index],
      to,
      length: distance(stations[index].point, to.point),
      curve,
      index,
    })),
  );
  const touches = line((payload.vertices ?? []).filter(({ kind }) => kind === 'touch').map(({ point }) => point));
  const shared = (payload.overlaps ?? []).flatMap(({ point, boundary }) =>
    [[point], ...boundary].flatMap((points) => line(points)),
  );
  return { drawing: { curves, segments, touches, shared, deviation }, offSurface };
}

/** How far along the chord the point nearest to `point` is, from 0 to 1. */
export function shareAlong({ from, to, length }: Segment, point: Point): number {
  return length > 0
    ? Math.min(1, Math.max(0, dot(minus(point, from.point), minus(to.point, from.point)) / length ** 2))
    : 0;
}

export function distanceToChord(segment: Segment, point: Point): number {
  return distance(
    point,
    along(segment.from.point, minus(segment.to.point, segment.from.point), shareAlong(segment, point)),
  );
}

/** A quick refusal: whether a point is surely farther than `reach` from a segment's chord. */
export function isFar({ from: { point: start }, length }: Segment, point: Point, reach: number): boolean {
  const most = length + reach;
  return (
    Math.abs(point[0] - start[0]) > most || Math.abs(point[1] - start[1]) > most || Math.abs(point[2] - start[2]) > most
  );
}

/** The cubic through a segment's ends along the true directions, which is far nearer to the curve than the chord is. */
export function bulgeAt(segment: Segment, share: number): Point {
  const { from, to, length } = segment;
  const chord = minus(to.point, from.point);
  const lean = ({ way }: Station): Point =>
    way ? along(minus([0, 0, 0], chord), way, Math.sign(dot(way, chord)) * length) : [0, 0, 0];
  const straight = along(from.point, chord, share);
  return along(along(straight, lean(from), share * (1 - share) ** 2), lean(to), -(share ** 2) * (1 - share));
}

export interface Topology {
  counts: Measures;
  /** Ends of curves at which no other curve ends. */
  free: Station[];
}

/** Ends that are the same point are joined. So are free ends within `reach`, unless they have an edge to end on. */
export function topologyOf({ curves, touches }: Drawing, gap: Gap, reach: number): Topology {
  const ends = curves.flatMap((stations) => [stations[0], stations[stations.length - 1]]);
  const firstAt = new Map<string, number>();
  const vertexOf = ends.map(({ point }, end) => firstAt.get(point.join()) ?? (firstAt.set(point.join(), end), end));
  const valences = (): number[] =>
    vertexOf.reduce(
      (sums, vertex) => (sums[vertex]++, sums),
      vertexOf.map(() => 0),
    );
  const alone = valences().flatMap((valence, end) =>
    valence === 1 && !isAtEdge(gap, ends[end].feet, reach) ? [end] : [],
  );
  for (const end of alone)
    vertexOf[end] = vertexOf[alone.find((other) => norm(minus(ends[other].point, ends[end].point)) <= reach) ?? end];
  const valence = valences();
  const leader = [...vertexOf];
  const groupOf = (vertex: number): number =>
    leader[vertex] === vertex ? vertex : (leader[vertex] = groupOf(leader[vertex]));
  curves.forEach((_, i) => (leader[groupOf(2 * i)] = groupOf(2 * i + 1)));
  const groups = new Set(vertexOf.map(groupOf));
  const open = new Set(vertexOf.filter((vertex) => valence[vertex] !== 2).map(groupOf));
  return {
    counts: {
      components: groups.size + touches.length,
      loops: groups.size - open.size,
      points: touches.length,
      nodes: valence.filter((count) => count > 2).length,
    },
    free: ends.filter((_, end) => valence[vertexOf[end]] === 1),
  };
}
