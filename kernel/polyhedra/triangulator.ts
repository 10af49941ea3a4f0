import { FaceView } from './face-view.js';
import { Loops, LoopTracer, type HalfEdges } from './loop-tracer.js';
import { flipSlivers } from './slivers.js';
import type { Space } from './space.js';

/** An edge with the face above it, as the sweep holds it. */
interface Floor {
  readonly from: number;
  readonly to: number;
  /** The last vertex seen directly above it. */
  helper: number;
  /** The helper has no edge to its right yet, and needs a diagonal. */
  pending: boolean;
}

interface Corner {
  readonly before: number;
  readonly vertex: number;
  readonly after: number;
}

/** Cuts faces into triangles on their own vertices, in time n log n, by a sweep into monotone pieces. */
export class Triangulator {
  readonly view: FaceView;
  private tracer: LoopTracer | undefined;

  constructor(private readonly space: Space) {
    this.view = new FaceView(space);
  }

  /**
   * Appends the triangles of a face of the complex, three vertices each.
   * @throws Contradiction if its loops cross
   */
  face(face: number, triangles: number[]): void {
    const { complex } = this.space;
    const { corners } = complex;
    const start = complex.firstCorner(face);
    const end = complex.firstCorner(face + 1);
    const simple = complex.faceLoops[face + 1] - complex.faceLoops[face] === 1;
    if (end - start > 3) this.view.look(face);
    if (simple && (end - start === 3 || this.isPlainlyConvex(start, end))) {
      for (let c = start + 2; c < end; c++) triangles.push(corners[start], corners[c - 1], corners[c]);
      return;
    }
    for (const vertex of this.loops(complex.loopsOf(face))) triangles.push(vertex);
  }

  /** The triangles of some loops, in the view's present plane. */
  loops(loops: readonly (readonly number[])[]): number[] {
    const edges: HalfEdges = { from: [], to: [] };
    const corners: Corner[] = [];
    for (const loop of loops) {
      loop.forEach((vertex, i) => {
        const after = loop[(i + 1) % loop.length];
        corners.push({ before: loop[(i + loop.length - 1) % loop.length], vertex, after });
        if (after === vertex) return;
        edges.from.push(vertex);
        edges.to.push(after);
      });
    }
    const chords = edges.from.length;
    this.addDiagonals(corners, edges);
    const pieces = new Loops();
    (this.tracer ??= new LoopTracer(this.view)).trace(edges, 0, chords, pieces);
    const triangles: number[] = [];
    for (let piece = 0; piece < pieces.count; piece++) this.cutMonotone(pieces.vertices(piece, edges), triangles);
    flipSlivers(this.view, triangles, edges, chords);
    return triangles;
  }

  /** Whether a fan from the first corner has only triangles that are plainly counter-clockwise. */
  private isPlainlyConvex(start: number, end: number): boolean {
    if (end - start > 8) return false;
    const { corners } = this.space.complex;
    const { positions: p, margin } = this.space;
    const { u, v } = this.view;
    const apex = 3 * corners[start];
    const [firstU, firstV] = [p[3 * corners[start + 1] + u] - p[apex + u], p[3 * corners[start + 1] + v] - p[apex + v]];
    let [au, av] = [firstU, firstV];
    for (let c = start + 2; c < end; c++) {
      const bu = p[3 * corners[c] + u] - p[apex + u];
      const bv = p[3 * corners[c] + v] - p[apex + v];
      const reach = Math.abs(au) + Math.abs(av) + Math.abs(bu) + Math.abs(bv);
      if (au * bv - av * bu <= reach * (1e-6 * reach + 4 * margin) || firstU * bv - firstV * bu <= 0) return false;
      au = bu;
      av = bv;
    }
    return true;
  }

  /** Gives every reflex corner an edge to its left and one to its right. */
  private addDiagonals(corners: Corner[], edges: HalfEdges): void {
    const { view } = this;
    corners.sort((a, b) => view.compare(a.vertex, b.vertex) || a.vertex - b.vertex);
    const floors: Floor[] = [];
    const connect = (a: number, b: number): void => {
      edges.from.push(a, b);
      edges.to.push(b, a);
    };
    for (let first = 0, end = 0; first < corners.length; first = end) {
      const { vertex } = corners[first];
      while (end < corners.length && corners[end].vertex === vertex) end++;
      const here = corners.slice(first, end);
      const at = this.countFloorsBelow(floors, vertex);
      const ending = here.filter((corner) => view.compare(corner.before, vertex) < 0).length;
      const starting = here
        .filter((corner) => view.compare(corner.after, vertex) > 0)
        .sort((a, b) => view.orient(vertex, b.after, a.after))
        .map((corner): Floor => ({ from: vertex, to: corner.after, helper: vertex, pending: false }));
      for (const floor of floors.splice(at, ending, ...starting)) {
        if (floor.to !== vertex) throw this.space.contradiction('the loops of a face cross', vertex);
        if (floor.pending) connect(floor.helper, vertex);
      }
      for (const { before, after } of here) {
        const [fromLeft, toLeft] = [view.compare(before, vertex) < 0, view.compare(after, vertex) < 0];
        const opensDownwards = fromLeft === toLeft ? view.orient(before, vertex, after) <= 0 : toLeft;
        if (!opensDownwards) continue;
        if (at === 0) throw this.space.contradiction('a loop of a face runs the wrong way', vertex);
        const floor = floors[at - 1];
        if (floor.pending || !toLeft) connect(floor.helper, vertex);
        floor.helper = vertex;
        floor.pending = fromLeft || before === vertex;
      }
    }
  }

  private countFloorsBelow(floors: readonly Floor[], vertex: number): number {
    let [low, high] = [0, floors.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.view.orient(floors[middle].from, floors[middle].to, vertex) > 0) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  /** Walks a monotone polygon's lower and upper chains together, keeping a stack of the vertices not yet cut off. */
  private cutMonotone(loop: readonly number[], triangles: number[]): void {
    const { view } = this;
    const n = loop.length;
    if (n < 3) throw this.space.contradiction('a face has no width', loop[0]);
    let lower = 0;
    for (let i = 1; i < n; i++) if (view.compare(loop[i], loop[lower]) < 0) lower = i;
    let upper = lower + n;
    const stack = [loop[lower]];
    let stackIsLower = true;
    for (let left = n - 1; left > 0; left--) {
      const onLower: boolean =
        left === 1 ? !stackIsLower : view.compare(loop[(lower + 1) % n], loop[(upper - 1) % n]) < 0;
      const vertex = loop[(onLower ? ++lower : --upper) % n];
      const top = stack[stack.length - 1];
      while (stack.length > 1) {
        const [a, b] = [stack[stack.length - 2], stack[stack.length - 1]];
        const counterClockwise = (stackIsLower ? view.orient(a, b, vertex) : view.orient(b, a, vertex)) > 0;
        if (!counterClockwise && onLower === stackIsLower) break;
        if (!counterClockwise) throw this.space.contradiction('the loops of a face cross', vertex);
        triangles.push(stackIsLower ? a : b, stackIsLower ? b : a, vertex);
        stack.pop();
      }
      if (onLower !== stackIsLower) stack[0] = top;
      stack.push(vertex);
      stackIsLower = onLower;
    }
  }
}
