import { boxExtent } from '../math/box-pairs.js';
import { DisjointSets } from '../math/disjoint-sets.js';
import { Loops } from './loop-tracer.js';
import { nestLoops } from './nesting.js';
import type { Polyhedron } from './polyhedron.js';
import { ResultWriter } from './result-writer.js';
import type { Space } from './space.js';
import type { Subdivision } from './subdivision.js';

/** What goes into a result. */
export interface Selection {
  /** Non-zero for each face that was not cut and is kept. */
  readonly faces: Uint8Array;
  /** Non-zero for each loop of the subdivision that is kept. */
  readonly loops: Uint8Array;
  /** Faces from this number on are turned over. */
  readonly turnedFrom: number;
}

/** The kept part of one or more cut faces that have become one sheet in one plane. */
interface Patch {
  readonly face: number;
  readonly members: number[];
  /** Its faces, each a list of loops. */
  faces: number[][][];
}

const DROPPED = 0;
const KEPT = 1;
/** Kept, but between two pieces of what is now one face. */
const DISSOLVED = 2;
/** In place of a second neighbour: the point has three or more. */
const JUNCTION = -1;

/** Builds the selected pieces into a polyhedron with maximal faces and no spare edge or vertex. */
export function assemble(subdivision: Subdivision, selection: Selection): Polyhedron {
  return new Assembly(subdivision, selection).run();
}

class Assembly {
  private readonly space: Space;
  /** For each half-edge. */
  private readonly fates: Uint8Array;
  /** Over the places of the cut faces in the subdivision. */
  private readonly sheets: DisjointSets;
  private readonly needsTracing: Uint8Array;
  /** For each point on a kept half-edge, two of its neighbours, each plus one. */
  private readonly neighbours: Int32Array;
  private readonly patches: (Patch | undefined)[];

  constructor(
    private readonly cut: Subdivision,
    private readonly selection: Selection,
  ) {
    this.space = cut.space;
    this.fates = new Uint8Array(cut.from.length);
    this.sheets = new DisjointSets(cut.faces.length);
    this.needsTracing = new Uint8Array(cut.faces.length);
    this.neighbours = new Int32Array(2 * this.space.pointCount);
    this.patches = new Array<Patch | undefined>(cut.faces.length).fill(undefined);
  }

  run(): Polyhedron {
    this.keepSelectedLoops();
    for (let edge = 0; edge < this.cut.edges.size; edge++) this.closeEdge(edge);
    this.findNeighbours();
    this.gatherPatches();
    for (const patch of this.patches) if (patch) this.buildFaces(patch);
    this.vetDissolvedVertices();
    this.restorePins();
    return this.write();
  }

  private turned(face: number): boolean {
    return face >= this.selection.turnedFrom;
  }

  private keepSelectedLoops(): void {
    const { order, starts, count } = this.cut.loops;
    for (let loop = 0; loop < count; loop++) {
      if (this.selection.loops[loop] === 0) continue;
      for (let i = starts[loop]; i < starts[loop + 1]; i++) this.fates[order[i]] = KEPT;
    }
  }

  /** Checks that the kept wings of an edge balance, and dissolves the edge if they are just two of one plane. */
  private closeEdge(edge: number): void {
    const { cut, fates, space } = this;
    let count = 0;
    let balance = 0;
    let first = -1;
    let second = -1;
    for (let wing = cut.firstWing[edge]; wing >= 0; wing = cut.nextWing[wing]) {
      if (fates[wing] === DROPPED) continue;
      count++;
      balance += this.turned(cut.faceOf[wing]) ? -cut.sense(wing) : cut.sense(wing);
      second = first;
      first = wing;
    }
    if (balance !== 0) throw space.contradiction('the result would be open along an edge', cut.from[first]);
    if (count !== 2) return;
    const f = cut.faceOf[first];
    const g = cut.faceOf[second];
    if (f !== g) {
      if (!space.coplanar(f, g, cut.from[first], cut.to[first])) return;
      // A fold: the faces are back to back, and enclose a wedge thinner than the tolerance.
      if (space.normalsAgree(f, g) !== (this.turned(f) === this.turned(g))) return;
    }
    fates[first] = fates[second] = DISSOLVED;
    this.needsTracing[this.joinSheets(cut.slotOf[f] - 1, cut.slotOf[g] - 1)] = 1;
  }

  /** The larger face gives the sheet its plane. */
  private joinSheets(a: number, b: number): number {
    const [p, q] = [this.sheets.find(a), this.sheets.find(b)];
    const { boxes } = this.space.complex;
    const larger = boxExtent(boxes, 6 * this.cut.faces[p]) >= boxExtent(boxes, 6 * this.cut.faces[q]);
    return larger ? this.sheets.join(p, q) : this.sheets.join(q, p);
  }

  private findNeighbours(): void {
    const { from, to, faceOf } = this.cut;
    const known = this.neighbours;
    for (let h = 0; h < from.length; h++) {
      if (this.fates[h] !== KEPT) continue;
      // Every edge of the result has a half-edge each way, so looking forwards finds all neighbours.
      const turned = this.turned(faceOf[h]);
      const at = 2 * (turned ? to[h] : from[h]);
      const neighbour = (turned ? from[h] : to[h]) + 1;
      if (known[at] === 0) known[at] = neighbour;
      else if (known[at] !== neighbour && known[at + 1] !== neighbour) {
        known[at + 1] = known[at + 1] === 0 ? neighbour : JUNCTION;
      }
    }
  }

  /** Only a point in contact has all of its faces in the subdivision, and only such a point can have become spare. */
  private isSpare(point: number): boolean {
    const second = this.neighbours[2 * point + 1];
    if (second <= 0 || !this.cut.contacts.inContact(point)) return false;
    return this.space.straight(this.neighbours[2 * point] - 1, point, second - 1);
  }

  private gatherPatches(): void {
    const { faces } = this.cut;
    for (let slot = 0; slot < faces.length; slot++) {
      const root = this.sheets.find(slot);
      const patch = this.patches[root];
      if (patch) patch.members.push(slot);
      else this.patches[root] = { face: faces[root], members: [slot], faces: [] };
    }
  }

  private buildFaces(patch: Patch): void {
    const { cut, space } = this;
    const slot = cut.slotOf[patch.face] - 1;
    cut.view.look(patch.face, this.turned(patch.face));
    const loops = this.needsTracing[slot] === 0 ? this.keptLoops(slot) : this.retracedLoops(patch.members);
    if (loops.length === 0) return;
    for (const loop of loops) {
      let kept = 0;
      for (let i = 0; i < loop.length; i++) if (!this.isSpare(loop[i])) loop[kept++] = loop[i];
      if (kept < 2) throw space.contradiction('a loop would vanish', loop[0]);
      while (loop.length > kept) loop.pop();
      space.vet(loop, patch.face);
    }
    patch.faces = nestLoops(cut.view, loops);
  }

  private keptLoops(slot: number): number[][] {
    const { cut } = this;
    const loops: number[][] = [];
    for (let loop = cut.faceLoops[slot]; loop < cut.faceLoops[slot + 1]; loop++) {
      if (this.selection.loops[loop] === 0) continue;
      const vertices = cut.loops.vertices(loop, cut);
      loops.push(this.turned(cut.faces[slot]) ? vertices.reverse() : vertices);
    }
    return loops;
  }

  private retracedLoops(members: readonly number[]): number[][] {
    const { cut } = this;
    const { order, starts } = cut.loops;
    const edges = { from: [] as number[], to: [] as number[] };
    for (const slot of members) {
      const turned = this.turned(cut.faces[slot]);
      for (let i = starts[cut.faceLoops[slot]]; i < starts[cut.faceLoops[slot + 1]]; i++) {
        const h = order[i];
        if (this.fates[h] !== KEPT) continue;
        edges.from.push(turned ? cut.to[h] : cut.from[h]);
        edges.to.push(turned ? cut.from[h] : cut.to[h]);
      }
    }
    const traced = new Loops();
    cut.tracer.trace(edges, 0, edges.from.length, traced);
    const loops: number[][] = [];
    for (let loop = 0; loop < traced.count; loop++) loops.push(traced.vertices(loop, edges));
    return loops;
  }

  /** Neighbours that are each nearly coplanar can add up to a bump, whose vertices no loop holds any more. */
  private vetDissolvedVertices(): void {
    const { cut } = this;
    for (let h = 0; h < cut.from.length; h++) {
      if (this.fates[h] !== DISSOLVED) continue;
      this.space.vet([cut.from[h]], cut.faces[this.sheets.find(cut.slotOf[cut.faceOf[h]] - 1)]);
    }
  }

  /** A vertex of the result that lies in a face without being on one of its edges becomes a loop of that face. */
  private restorePins(): void {
    const { cut } = this;
    const { identity, interiorPoints } = cut.contacts;
    const { faceLoops, loopCorners, corners } = this.space.complex;
    const candidates = new Map<number, number[]>();
    const consider = (face: number, point: number): void => {
      const survives = !cut.contacts.inContact(point) || (this.neighbours[2 * point] !== 0 && !this.isSpare(point));
      if (!survives) return;
      const root = this.sheets.find(cut.slotOf[face] - 1);
      const known = candidates.get(root);
      if (known) known.push(point);
      else candidates.set(root, [point]);
    };
    for (let i = 0; i < interiorPoints.length; i += 2)
      consider(interiorPoints[i], identity.find(interiorPoints[i + 1]));
    for (let h = 0; h < cut.from.length; h++) if (this.fates[h] === DISSOLVED) consider(cut.faceOf[h], cut.from[h]);
    for (const face of cut.faces) {
      for (let loop = faceLoops[face] + 1; loop < faceLoops[face + 1]; loop++) {
        if (loopCorners[loop + 1] - loopCorners[loop] === 1) consider(face, identity.find(corners[loopCorners[loop]]));
      }
    }
    const seenIn = new Int32Array(this.space.pointCount);
    for (const [root, points] of candidates) {
      const patch = this.patches[root] as Patch;
      for (const loops of patch.faces) for (const loop of loops) for (const point of loop) seenIn[point] = root + 1;
      for (const point of points) {
        if (seenIn[point] !== root + 1) this.pin(patch, point);
        seenIn[point] = root + 1;
      }
    }
  }

  private pin(patch: Patch, point: number): void {
    const view = this.cut.view.look(patch.face);
    const host = patch.faces.find((loops) => loops.every((loop, i) => view.encloses(loop, point) === (i === 0)));
    if (!host) return;
    this.space.vet([point], patch.face);
    host.push([point]);
  }

  private write(): Polyhedron {
    const { complex } = this.space;
    const runs = keptRuns(this.selection);
    const size = { faces: 0, loops: 0, corners: 0 };
    for (let i = 0; i < runs.length; i += 2) {
      size.faces += runs[i + 1] - runs[i];
      size.loops += complex.faceLoops[runs[i + 1]] - complex.faceLoops[runs[i]];
      size.corners += complex.firstCorner(runs[i + 1]) - complex.firstCorner(runs[i]);
    }
    for (const patch of this.patches) {
      for (const loops of patch?.faces ?? []) {
        size.faces++;
        size.loops += loops.length;
        for (const loop of loops) size.corners += loop.length;
      }
    }
    const writer = new ResultWriter(this.space, size);
    for (let i = 0; i < runs.length; i += 2) writer.copyFaces(runs[i], runs[i + 1], this.turned(runs[i]));
    for (const patch of this.patches) {
      if (patch) for (const loops of patch.faces) writer.addFace(loops, patch.face, this.turned(patch.face));
    }
    return writer.finish();
  }
}

/** The first face and the end of each run of faces that are kept whole, and all the same way up. */
function keptRuns({ faces, turnedFrom }: Selection): number[] {
  const runs: number[] = [];
  for (let face = 0; face < faces.length; face++) {
    if (faces[face] === 0) continue;
    const limit = face < turnedFrom ? Math.min(turnedFrom, faces.length) : faces.length;
    runs.push(face);
    while (face + 1 < limit && faces[face + 1] !== 0) face++;
    runs.push(face + 1);
  }
  return runs;
}
