/** What the edits of a `patches` case must leave on the edges. */
import { Net, type Edit, type Pair } from '../../format/geometry/net.js';
import type { PatchesCase } from '../../format/geometry/patches-case.js';
import type { Point } from '../../format/index.js';
import { along, minus } from '../space/vectors.js';

/** One cubic, and the vertices along it with their parameters. Its `controls` are known only if the case gave them. */
export interface Strand {
  stops: { vertex: number; t: number }[];
  controls?: readonly Point[];
}

/** An answer's curve on an edge, from its first vertex to its second, and whether it is said to be a crease. */
export type EdgeOf = (from: number, to: number) => { points: readonly Point[]; crease: boolean };

export function cubicAt(controls: readonly Point[], t: number): Point {
  const s = 1 - t;
  const at = (k: number) =>
    s * s * (s * controls[0][k] + 3 * t * controls[1][k]) + t * t * (3 * s * controls[2][k] + t * controls[3][k]);
  return [at(0), at(1), at(2)];
}

export const edgeKey = (a: number, b: number): string => `${Math.min(a, b)} ${Math.max(a, b)}`;

export class Strands {
  readonly net: Net;
  /** Those of the vertices that are where the case put them. */
  readonly places: Map<number, Point>;
  /** True if the last edit that shapes a curve was `smooth`. */
  smoothed = false;
  /** True if a curve was given or moved while other curves hung on split edges. */
  disturbed = false;
  private readonly byEdge = new Map<string, Strand>();

  constructor({ vertices, faces, edits }: PatchesCase['patches']) {
    this.net = new Net(faces, vertices.length);
    this.places = new Map(vertices.entries());
    for (const face of faces) face.forEach((vertex, i) => this.begin([vertex, face[(i + 1) % face.length]]));
    for (const edit of edits) {
      this.follow(edit, vertices.length);
      this.net.apply(edit);
    }
  }

  get all(): Strand[] {
    return [...new Set(this.byEdge.values())];
  }

  /** Whether two edges that follow each other are parts of one curve, and so make no corner. */
  runsThrough(from: number, vertex: number, to: number): boolean {
    return this.of([from, vertex]) === this.of([vertex, to]);
  }

  /** The vertex at which the curve ends, followed along an edge from its first vertex to its second. */
  endBeyond(from: number, to: number): number {
    const vertices = this.of([from, to]).stops.map(({ vertex }) => vertex);
    return vertices[vertices.indexOf(from) < vertices.indexOf(to) ? vertices.length - 1 : 0];
  }

  private follow(edit: Edit, originals: number): void {
    if ('smooth' in edit) {
      for (const strand of this.all) strand.controls = undefined;
      [this.smoothed, this.disturbed] = [true, false];
    } else if ('curve' in edit || 'move' in edit) {
      [this.smoothed, this.disturbed] = [false, this.net.vertexCount > originals];
      if ('move' in edit) return this.move(edit.move, edit.to);
      this.remove(edit.curve);
      const [from, to] = edit.curve.map((vertex) => this.places.get(vertex));
      this.begin(edit.curve, from && to && [from, ...edit.handles, to]);
    } else if ('splitEdge' in edit) {
      const strand = this.of(edit.splitEdge);
      const [from, to] = edit.splitEdge.map((vertex) => strand.stops.find((stop) => stop.vertex === vertex)?.t ?? 0);
      this.restop(strand, [...strand.stops, { vertex: this.net.vertexCount, t: from + edit.at * (to - from) }]);
    } else if ('joinEdges' in edit) this.join(edit.joinEdges);
    else if ('splitFace' in edit) this.begin(edit.splitFace);
    else this.remove(edit.joinFaces);
  }

  private move(vertex: number, to: Point): void {
    for (const neighbour of this.net.neighbours(vertex)) {
      const { stops, controls } = this.of([vertex, neighbour]);
      const end = [stops[0], stops[stops.length - 1]].findIndex((stop) => stop.vertex === vertex);
      if (end < 0) {
        this.remove([vertex, neighbour]);
        this.begin([vertex, neighbour]);
        continue;
      }
      const shift = controls && minus(to, controls[3 * end]);
      this.of([vertex, neighbour]).controls =
        shift && controls.map((point, i) => (i >> 1 === end ? along(point, shift, 1) : point));
      // The vertices along a curve go with it.
      for (const stop of stops.slice(1, -1)) this.places.delete(stop.vertex);
    }
    this.places.set(vertex, to);
  }

  private join(vertex: number): void {
    const [a, b] = this.net.neighbours(vertex);
    const strand = this.of([vertex, a]);
    if (strand === this.of([vertex, b]))
      return this.restop(
        strand,
        strand.stops.filter((stop) => stop.vertex !== vertex),
      );
    this.remove([vertex, a]);
    this.remove([vertex, b]);
    this.begin([a, b]);
    this.smoothed = false;
  }

  private of([a, b]: Pair): Strand {
    return this.byEdge.get(edgeKey(a, b)) ?? { stops: [] };
  }

  private begin([a, b]: Pair, controls?: readonly Point[]): void {
    this.restop({ stops: [], controls }, [
      { vertex: a, t: 0 },
      { vertex: b, t: 1 },
    ]);
  }

  /** What is left on either side of the edge goes on as strands whose shape the case no longer gives. */
  private remove(edge: Pair): void {
    const strand = this.of(edge);
    const { stops } = strand;
    const cut = stops.findLastIndex(({ vertex }) => edge.includes(vertex));
    this.restop(strand, []);
    for (const part of [stops.slice(0, cut), stops.slice(cut)]) this.restop({ stops: [] }, part);
  }

  private restop(strand: Strand, stops: Strand['stops']): void {
    const keys = () => strand.stops.slice(1).map(({ vertex }, i) => edgeKey(strand.stops[i].vertex, vertex));
    for (const key of keys()) this.byEdge.delete(key);
    strand.stops = stops.toSorted((a, b) => a.t - b.t);
    for (const key of keys()) this.byEdge.set(key, strand);
  }
}
