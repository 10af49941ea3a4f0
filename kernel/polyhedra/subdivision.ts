import { PairTable } from '../math/pair-table.js';
import { ENDS_SPLIT_EDGE, IN_CONTACT, type Contacts } from './contacts.js';
import { FaceView } from './face-view.js';
import { Loops, LoopTracer, type HalfEdges } from './loop-tracer.js';
import type { Space } from './space.js';

/**
 * The faces that contacts touch, cut along them into loops of half-edges. No loop has a contact in its interior, so
 * each is kept or dropped whole. Faces that nothing touches are not copied here.
 */
export class Subdivision implements HalfEdges {
  readonly space: Space;
  readonly view: FaceView;
  readonly tracer: LoopTracer;

  readonly from: number[] = [];
  readonly to: number[] = [];
  readonly faceOf: number[] = [];
  /** For a half-edge with both ends in contact, its number in `edges`; else -1. */
  readonly edgeOf: number[] = [];
  /** The next half-edge (wing) on the same one of `edges`, or -1. */
  readonly nextWing: number[] = [];

  /** Edges with both ends in contact. The first `seamCount` are seams: they lie in two of the faces that were paired. */
  readonly edges: PairTable;
  readonly seamCount: number;
  readonly firstWing: number[] = [];

  readonly loops = new Loops();
  /** The faces that were cut; face `faces[i]` has the loops from `faceLoops[i]` up to `faceLoops[i + 1]`. */
  readonly faces: number[] = [];
  readonly faceLoops = [0];
  /** For each face of the complex, its place in `faces` plus one, or 0. */
  readonly slotOf: Int32Array;

  /** For each face, the last of its chords plus one. Chord 2s + k is seam s in the interior of the k-th face. */
  private readonly lastChord: Int32Array;
  private readonly previousChord: number[] = [];

  /** @param candidates a list that holds every face that a contact may touch, any number of times */
  constructor(
    readonly contacts: Contacts,
    candidates: ArrayLike<number>,
  ) {
    this.space = contacts.space;
    this.view = new FaceView(this.space);
    this.tracer = new LoopTracer(this.view);
    this.edges = new PairTable(contacts.segments.length >> 1);
    this.slotOf = new Int32Array(this.space.complex.faceCount);
    this.lastChord = new Int32Array(this.space.complex.faceCount);
    this.collectSeams();
    this.seamCount = this.edges.size;
    const visited = new Uint8Array(this.slotOf.length);
    const { interiorPoints } = contacts;
    for (let i = 0; i < interiorPoints.length; i += 2) {
      const face = interiorPoints[i];
      if (visited[face] === 0) this.cut(face);
      visited[face] = 1;
    }
    for (let i = 0; i < candidates.length; i++) {
      const face = candidates[i];
      if (visited[face] === 0 && (this.lastChord[face] !== 0 || this.hasMarkedEdge(face))) this.cut(face);
      visited[face] = 1;
    }
  }

  /** 1 if a wing runs the way that its edge is listed, and -1 if against it. */
  sense(wing: number): number {
    return this.from[wing] < this.to[wing] ? 1 : -1;
  }

  private collectSeams(): void {
    const { segments, identity } = this.contacts;
    const hosts: number[] = [];
    for (let i = 0; i < segments.length; i += 4) {
      const p = identity.find(segments[i]);
      const q = identity.find(segments[i + 1]);
      if (p === q) continue;
      const seam = this.edges.addUnordered(p, q);
      if (seam === this.firstWing.length) {
        this.firstWing.push(-1);
        hosts.push(-1, -1);
        this.previousChord.push(0, 0);
      }
      for (let k = 0; k < 2; k++) {
        const face = segments[i + 2 + k];
        if (face < 0 || hosts[2 * seam] === face || hosts[2 * seam + 1] === face) continue;
        const chord = hosts[2 * seam] < 0 ? 2 * seam : 2 * seam + 1;
        if (hosts[chord] >= 0) throw this.space.contradiction('three faces would cross along one edge', p);
        hosts[chord] = face;
        this.previousChord[chord] = this.lastChord[face];
        this.lastChord[face] = chord + 1;
      }
    }
  }

  private hasMarkedEdge(face: number): boolean {
    const { marks, splitEdges } = this.contacts;
    const { faceLoops, loopCorners, corners } = this.space.complex;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      const end = loopCorners[loop + 1];
      for (let c = loopCorners[loop], u = corners[end - 1]; c < end; u = corners[c++]) {
        const v = corners[c];
        if ((marks[v] & IN_CONTACT) !== 0) return true;
        if ((marks[u] & marks[v] & ENDS_SPLIT_EDGE) !== 0 && splitEdges.findUnordered(u, v) >= 0) return true;
      }
    }
    return false;
  }

  private cut(face: number): void {
    const start = this.from.length;
    this.addLoops(face);
    const chords = this.from.length;
    this.addChords(face);
    this.view.look(face);
    this.tracer.trace(this, start, chords, this.loops);
    this.slotOf[face] = this.faces.push(face);
    this.faceLoops.push(this.loops.count);
  }

  private addLoops(face: number): void {
    const { faceLoops, loopCorners } = this.space.complex;
    for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
      // A pin has no edges; assembly puts it back.
      if (loopCorners[loop + 1] - loopCorners[loop] > 1) this.addLoop(loopCorners[loop], loopCorners[loop + 1], face);
    }
  }

  private addChords(face: number): void {
    for (let chord = this.lastChord[face]; chord !== 0; chord = this.previousChord[chord - 1]) {
      const seam = (chord - 1) >> 1;
      this.addHalfEdge(this.edges.first[seam], this.edges.second[seam], face, seam);
      this.addHalfEdge(this.edges.second[seam], this.edges.first[seam], face, seam);
    }
  }

  private addLoop(start: number, end: number, face: number): void {
    const { marks, splitEdges, splits, identity } = this.contacts;
    const corners = this.space.complex.corners;
    let u = corners[end - 1];
    let at = identity.find(u);
    for (let c = start; c < end; c++) {
      const v = corners[c];
      const split = (marks[u] & marks[v] & ENDS_SPLIT_EDGE) !== 0 ? splitEdges.findUnordered(u, v) : -1;
      if (split >= 0) {
        const points = splits[split];
        for (let i = 0; i < points.length; i++)
          at = this.addBoundary(at, points[u < v ? i : points.length - 1 - i], face);
      }
      at = this.addBoundary(at, identity.find(v), face);
      u = v;
    }
  }

  private addBoundary(from: number, to: number, face: number): number {
    const edge = this.contacts.inContact(from) && this.contacts.inContact(to) ? this.edges.addUnordered(from, to) : -1;
    if (edge === this.firstWing.length) this.firstWing.push(-1);
    this.addHalfEdge(from, to, face, edge);
    return to;
  }

  private addHalfEdge(from: number, to: number, face: number, edge: number): void {
    this.nextWing.push(edge < 0 ? -1 : this.firstWing[edge]);
    if (edge >= 0) this.firstWing[edge] = this.from.length;
    this.from.push(from);
    this.to.push(to);
    this.faceOf.push(face);
    this.edgeOf.push(edge);
  }
}
