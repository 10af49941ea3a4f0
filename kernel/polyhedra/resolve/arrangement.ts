import { selfOverlappingPairs } from '../../math/box-pairs.js';
import { join, pointOnPlanes, meetSegment, type Homogeneous } from '../../math/exact.js';
import { PairTable } from '../../math/pair-table.js';
import type { ExactSpace } from '../exact-space.js';
import { FaceView } from '../face-view.js';
import type { HalfEdges } from '../loop-tracer.js';
import { boxesOfLoops } from '../polyhedron.js';
import type { Meetings, Piercing } from './meetings.js';
import { PointTable } from './points.js';

interface Segment {
  from: number;
  to: number;
  /** A plane that meets the triangle's in this line, so that a new point is the meeting of three given planes. */
  readonly plane: () => Homogeneous;
}

/** A triangle's plane graph, in which no two edges cross. */
export interface Arrangement extends HalfEdges {
  /** The half-edges before this one are the triangle's own boundary. */
  readonly chords: number;
  /** The edges that lie in another triangle too, but for those that it merely shares with a neighbour. */
  readonly seams: PairTable;
}

/** The arrangement of each triangle that another cuts or overlaps. Each point has one number in all of them. */
export function arrange(space: ExactSpace, meetings: Meetings): Map<number, Arrangement> {
  return new Arranger(space).run(meetings);
}

class Arranger {
  private readonly points: PointTable;
  private readonly view: FaceView;
  /** For each triangle, its own three sides and then what the others leave on it. */
  private readonly segments = new Map<number, Segment[]>();

  constructor(private readonly space: ExactSpace) {
    this.points = new PointTable(space);
    this.view = new FaceView(space);
  }

  run({ touched, crossings, overlaps }: Meetings): Map<number, Arrangement> {
    const { space } = this;
    space.complex.corners.forEach((vertex, corner) => {
      if (touched[Math.floor(corner / 3)] !== 0) this.points.list(vertex);
    });
    for (const { faces, ends } of crossings) {
      const [from, to] = ends.map((end) => this.pointOf(end));
      faces.forEach((face, i) => this.segmentsOf(face).push({ from, to, plane: () => space.exactPlane(faces[1 - i]) }));
    }
    overlaps.forEach((face, i) => {
      const own = this.segmentsOf(face);
      for (const side of this.sidesOf(overlaps[i ^ 1])) if (this.clip(side, face, own)) own.push(side);
    });
    return new Map([...this.segments].map(([face, segments]) => [face, this.graphOf(face, segments)]));
  }

  private pointOf({ outer, inner, face }: Piercing): number {
    if (outer === inner) return outer;
    const { space } = this;
    return this.points.add(meetSegment(space.exactPoint(outer), space.exactPoint(inner), space.exactPlane(face)));
  }

  private segmentsOf(face: number): Segment[] {
    let segments = this.segments.get(face);
    if (!segments) this.segments.set(face, (segments = this.sidesOf(face)));
    return segments;
  }

  private sidesOf(face: number): Segment[] {
    const { space } = this;
    const { axis } = this.view.look(face);
    const across: Homogeneous = [axis === 0 ? 1n : 0n, axis === 1 ? 1n : 0n, axis === 2 ? 1n : 0n, 0n];
    return [0, 1, 2].map((i) => {
      const [from, to] = [space.complex.corners[3 * face + i], space.complex.corners[3 * face + ((i + 1) % 3)]];
      return { from, to, plane: () => join(space.exactPoint(from), space.exactPoint(to), across) };
    });
  }

  /** Shortens a segment to its part within a triangle, and returns whether any is left. */
  private clip(segment: Segment, face: number, sides: readonly Segment[]): boolean {
    const view = this.view.look(face);
    for (const side of sides.slice(0, 3)) {
      const [start, end] = [segment.from, segment.to].map((point) => view.orient(side.from, side.to, point));
      if (start + end < 0) return false;
      if (start < 0) segment.from = this.crossingOf(face, side, segment);
      if (end < 0) segment.to = this.crossingOf(face, side, segment);
    }
    return true;
  }

  private crossingOf(face: number, a: Segment, b: Segment): number {
    return this.points.add(pointOnPlanes(this.space.exactPlane(face), a.plane(), b.plane()));
  }

  private graphOf(face: number, segments: readonly Segment[]): Arrangement {
    const stops = this.stopsOf(face, segments);
    const [boundary, seams] = [new PairTable(), new PairTable()];
    const edges: HalfEdges = { from: [], to: [] };
    stops.forEach((points, index) => {
      for (let i = 1; i < points.length; i++) {
        (index < 3 ? boundary : seams).addUnordered(points[i - 1], points[i]);
        if (index >= 3) continue;
        edges.from.push(points[i - 1]);
        edges.to.push(points[i]);
      }
    });
    const chords = edges.from.length;
    seams.first.forEach((u, seam) => {
      const v = seams.second[seam];
      if (boundary.find(u, v) >= 0) return;
      edges.from.push(u, v);
      edges.to.push(v, u);
    });
    return { ...edges, chords, seams };
  }

  /** For each segment, its ends and the points at which the others meet it, in order. */
  private stopsOf(face: number, segments: readonly Segment[]): number[][] {
    const { space } = this;
    const view = this.view.look(face);
    const stops = segments.map(({ from, to }) => [from, to]);
    const pairs = selfOverlappingPairs(boxesOfLoops(space.positions, stops), space.margin);
    /** Stops a segment at each end of another that is within it, and returns whether that other passes its line. */
    const straddled = (index: number, other: Segment): boolean => {
      const { from, to } = segments[index];
      const [start, end] = [other.from, other.to].map((point) => {
        const side = view.orient(from, to, point);
        if (side === 0 && view.compare(from, point) * view.compare(point, to) > 0) stops[index].push(point);
        return side;
      });
      return start * end < 0;
    };
    for (let k = 0; k < pairs.length; k += 2) {
      const [i, j] = [pairs[k], pairs[k + 1]];
      const [first, second] = [straddled(i, segments[j]), straddled(j, segments[i])];
      if (!first || !second) continue;
      const point = this.crossingOf(face, segments[i], segments[j]);
      stops[i].push(point);
      stops[j].push(point);
    }
    return stops.map((points) => {
      if (points.length === 2) return points;
      const sense = view.compare(points[1], points[0]);
      return [...new Set(points)].sort((p, q) => sense * view.compare(p, q));
    });
  }
}
