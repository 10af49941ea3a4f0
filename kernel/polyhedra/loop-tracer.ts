import type { FaceView } from './face-view.js';

/** Half-edges as parallel lists. */
export interface HalfEdges {
  readonly from: number[];
  readonly to: number[];
}

/** Half-edges in the order in which loops run through them. Loop i has those from `starts[i]` up to `starts[i + 1]`. */
export class Loops {
  readonly order: number[] = [];
  readonly starts = [0];

  get count(): number {
    return this.starts.length - 1;
  }

  vertices(loop: number, { from }: HalfEdges): number[] {
    const vertices: number[] = [];
    for (let i = this.starts[loop]; i < this.starts[loop + 1]; i++) vertices.push(from[this.order[i]]);
    return vertices;
  }
}

/** Chains the half-edges of one plane into the loops that bound the regions on their left. */
export class LoopTracer {
  /** For each point, a half-edge that leaves it, plus one. All zero between calls. */
  private readonly firstOut: Int32Array;
  private readonly nextOut: number[] = [];
  private readonly used: boolean[] = [];

  constructor(private readonly view: FaceView) {
    this.firstOut = new Int32Array(view.space.pointCount);
  }

  /**
   * Traces the half-edges from `start` on, in the view's present plane.
   * @param chords where those begin that run through the interior of a face, each with its reverse among them
   */
  trace(edges: HalfEdges, start: number, chords: number, loops: Loops): void {
    // One loop to a method: the engine compiles a long loop while it runs, and then stumbles on whatever follows it.
    this.link(edges.from, start);
    const broken = this.followAll(edges, start, chords, loops);
    this.unlink(edges.from, start);
    if (broken >= 0) throw this.view.space.contradiction('the edges in a face do not close into loops', broken);
  }

  private link(from: readonly number[], start: number): void {
    const { firstOut, nextOut, used } = this;
    for (let h = start; h < from.length; h++) {
      nextOut[h - start] = firstOut[from[h]] - 1;
      used[h - start] = false;
      firstOut[from[h]] = h + 1;
    }
  }

  private unlink(from: readonly number[], start: number): void {
    for (let h = start; h < from.length; h++) this.firstOut[from[h]] = 0;
  }

  /** Returns a point at which a loop breaks off, or -1. */
  private followAll(edges: HalfEdges, start: number, chords: number, loops: Loops): number {
    const used = this.used;
    for (let first = start; first < edges.from.length; first++) {
      if (used[first - start]) continue;
      let h = first;
      do {
        used[h - start] = true;
        loops.order.push(h);
        h = this.successor(edges, h, start, chords);
      } while (h >= 0 && !used[h - start]);
      if (h !== first) return edges.to[loops.order[loops.order.length - 1]];
      loops.starts.push(loops.order.length);
    }
    return -1;
  }

  private successor({ from, to }: HalfEdges, h: number, start: number, chords: number): number {
    const nextOut = this.nextOut;
    const first = this.firstOut[to[h]] - 1;
    if (first < 0) return -1;
    const second = nextOut[first - start];
    if (second < 0) return first;
    if (nextOut[second - start] < 0) {
      // Two ways on: the usual cases need no geometry, so nearly parallel edges cannot mislead them.
      if (to[first] === from[h]) return second;
      if (to[second] === from[h]) return first;
      if (h < chords && first >= chords && second < chords) return first;
    }
    let best = -1;
    let bestHalf = Infinity;
    for (let out = first; out >= 0; out = nextOut[out - start]) {
      // The sharpest left turn is the first way met when turning clockwise from the way back.
      const half = to[out] === from[h] ? 3 : 1 + this.view.orient(to[h], from[h], to[out]);
      if (half < bestHalf || (half === bestHalf && this.view.orient(to[h], to[best], to[out]) > 0)) {
        best = out;
        bestHalf = half;
      }
    }
    return best;
  }
}
