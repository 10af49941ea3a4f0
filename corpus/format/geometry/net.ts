import { CaseError } from '../errors.js';
import type { Point } from '../fields.js';

export type Pair = readonly [number, number];

/** Edges are named by their two vertices. A vertex that `splitEdge` makes takes the next number. */
export type Edit =
  | { smooth: true }
  | { curve: Pair; handles: readonly [Point, Point] }
  | { move: number; to: Point }
  | { splitEdge: Pair; at: number }
  | { joinEdges: number }
  | { splitFace: Pair }
  | { joinFaces: Pair };

/** A ring of vertices, turned to begin at one of them. */
export function ringFrom(ring: readonly number[], vertex: number): number[] {
  const at = ring.indexOf(vertex);
  return [...ring.slice(at), ...ring.slice(0, at)];
}

/** The faces of a `patches` case as rings of vertices, edit by edit. An edit that cannot be made is a `CaseError`. */
export class Net {
  readonly faces = new Set<readonly number[]>();
  private readonly facesAt: Set<readonly number[]>[];

  constructor(faces: readonly (readonly number[])[], vertexCount: number) {
    this.facesAt = Array.from({ length: vertexCount }, () => new Set());
    this.replace([], faces);
  }

  get vertexCount(): number {
    return this.facesAt.length;
  }

  neighbours(vertex: number): number[] {
    return this.ringsFrom(vertex).map(([, turned]) => turned[1]);
  }

  /** The neighbours in order, counter-clockwise seen from outside. */
  fan(vertex: number): number[] {
    const after = new Map(this.ringsFrom(vertex).map(([, ring]) => [ring[1], ring[ring.length - 1]]));
    const order = new Set(this.neighbours(vertex).slice(0, 1));
    for (const neighbour of order) order.add(after.get(neighbour) ?? neighbour);
    return [...order];
  }

  apply(edit: Edit): void {
    if ('curve' in edit) this.sides(edit.curve);
    else if ('move' in edit) this.ringsFrom(edit.move);
    else if ('splitEdge' in edit) this.splitEdge(edit.splitEdge);
    else if ('joinEdges' in edit) this.joinEdges(edit.joinEdges);
    else if ('splitFace' in edit) this.splitFace(edit.splitFace);
    else if ('joinFaces' in edit) this.joinFaces(edit.joinFaces);
  }

  private splitEdge(edge: Pair): void {
    const sides = this.sides(edge);
    const vertex = this.facesAt.push(new Set()) - 1;
    this.replace(
      sides.map(([face]) => face),
      sides.map(([, ring]) => ring.toSpliced(1, 0, vertex)),
    );
  }

  private joinEdges(vertex: number): void {
    const rings = this.ringsFrom(vertex);
    if (rings.length !== 2) throw new CaseError(`vertex ${vertex} has ${rings.length} edges, not 2`);
    const [a, b] = this.neighbours(vertex);
    if (this.neighbours(a).includes(b)) throw new CaseError(`there is already an edge from ${a} to ${b}`);
    this.replace(
      rings.map(([face]) => face),
      rings.map(([, ring]) => ring.slice(1)),
    );
  }

  private splitFace([a, b]: Pair): void {
    const shared = this.ringsFrom(a).filter(([face]) => a !== b && face.includes(b));
    if (shared.length !== 1) throw new CaseError(`vertices ${a} and ${b} must have exactly one face in common`);
    const [[face, ring]] = shared;
    this.replace([face], [ring.slice(0, ring.indexOf(b) + 1), [...ring.slice(ring.indexOf(b)), a]]);
  }

  private joinFaces(edge: Pair): void {
    const sides = this.sides(edge);
    const ring = sides.flatMap(([, turned]) => turned.slice(1));
    if (new Set(ring).size < ring.length) throw new CaseError('the two faces meet in more than this edge');
    this.replace(
      sides.map(([face]) => face),
      [ring],
    );
  }

  /** The face on each side of an edge, and its ring from that edge on. */
  private sides([a, b]: Pair): [readonly number[], number[]][] {
    const along = (from: number, to: number) => this.ringsFrom(from).filter(([, ring]) => ring[1] === to);
    const sides = [...along(a, b), ...along(b, a)];
    if (sides.length !== 2) throw new CaseError(`there must be one edge from ${a} to ${b}, with a face on each side`);
    return sides;
  }

  private ringsFrom(vertex: number): [readonly number[], number[]][] {
    const faces = [...(this.facesAt.at(vertex) ?? [])];
    if (faces.length === 0) throw new CaseError(`there is no vertex ${vertex}`);
    return faces.map((face) => [face, ringFrom(face, vertex)]);
  }

  private replace(old: readonly (readonly number[])[], fresh: readonly (readonly number[])[]): void {
    for (const face of old) {
      this.faces.delete(face);
      for (const vertex of face) this.facesAt[vertex].delete(face);
    }
    for (const face of fresh) {
      this.faces.add(face);
      for (const vertex of face) this.facesAt[vertex].add(face);
    }
  }
}
