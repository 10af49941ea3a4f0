import { DisjointSets } from '../math/disjoint-sets.js';
import { PairTable } from '../math/pair-table.js';
import { faceIntegrals } from './face-integrals.js';
import type { Space } from './space.js';

/** One face along an edge. Its sense is 1 if it runs from the edge's lower-numbered end, and -1 if towards it. */
interface Wing {
  readonly face: number;
  readonly sense: number;
}

/** A polyhedron's edges, and its faces sorted into shells: the sets that bound one piece of material together. */
export class Shells {
  readonly edges: PairTable;
  /** The faces of each shell. */
  readonly faces: number[][] = [];
  /** Edges that fewer faces run along one way than the other. */
  readonly openEdges: number[] = [];
  /** Edges round which material and empty space do not alternate. */
  readonly tangledEdges: number[] = [];
  /** Edges of more than two faces, of which two are back to back but for the tolerance. Rounding decides their order. */
  readonly foldedEdges: number[] = [];
  private readonly sets: DisjointSets;

  constructor(readonly space: Space) {
    const { corners, faceCount } = space.complex;
    this.edges = new PairTable(corners.length >> 1);
    this.sets = new DisjointSets(faceCount);
    this.joinFaces();
    const shellOfRoot = new Int32Array(faceCount);
    for (let face = 0; face < faceCount; face++) {
      const root = this.sets.find(face);
      shellOfRoot[root] ||= this.faces.push([]);
      this.faces[shellOfRoot[root] - 1].push(face);
    }
  }

  /** For each shell, whether it encloses material; the others enclose cavities. */
  outer(): boolean[] {
    return this.faces.map((faces) => faceIntegrals(this.space.complex, faces).volume > 0);
  }

  private joinFaces(): void {
    const { faceLoops, loopCorners, corners, faceCount } = this.space.complex;
    // A wing is its face, or the face's complement when its sense is negative.
    const wingAt = new Int32Array(corners.length);
    const previous = new Int32Array(corners.length);
    const last = new Int32Array(corners.length);
    for (let face = 0; face < faceCount; face++) {
      for (let loop = faceLoops[face]; loop < faceLoops[face + 1]; loop++) {
        const end = loopCorners[loop + 1];
        for (let c = loopCorners[loop], u = corners[end - 1]; c < end; u = corners[c++]) {
          if (u === corners[c]) continue;
          const edge = this.edges.addUnordered(u, corners[c]);
          wingAt[c] = u < corners[c] ? face : ~face;
          previous[c] = last[edge];
          last[edge] = c + 1;
        }
      }
    }
    for (let edge = 0; edge < this.edges.size; edge++) {
      const a = last[edge] - 1;
      const b = previous[a] - 1;
      if (b >= 0 && previous[b] === 0 && wingAt[a] < 0 !== wingAt[b] < 0) {
        this.sets.join(Math.max(wingAt[b], ~wingAt[b]), Math.max(wingAt[a], ~wingAt[a]));
        continue;
      }
      const wings: Wing[] = [];
      for (let c = a; c >= 0; c = previous[c] - 1) {
        wings.push(wingAt[c] < 0 ? { face: ~wingAt[c], sense: -1 } : { face: wingAt[c], sense: 1 });
      }
      if (wings.reduce((sum, wing) => sum + wing.sense, 0) !== 0) this.openEdges.push(edge);
      else this.joinAcrossWedges(edge, wings);
    }
  }

  /** Round a non-manifold edge, the two faces of each wedge of material belong together. */
  private joinAcrossWedges(edge: number, wings: Wing[]): void {
    const { space } = this;
    const [u, v] = [this.edges.first[edge], this.edges.second[edge]];
    const turn = (a: Wing, b: Wing): number => a.sense * b.sense * space.turn(a.face, b.face, u, v);
    const aligned = (a: Wing, b: Wing): boolean => space.normalsAgree(a.face, b.face) === (a.sense === b.sense);
    const [start] = wings;
    const half = (wing: Wing): number => {
      const sign = turn(start, wing);
      return sign > 0 ? 1 : sign < 0 ? 3 : aligned(start, wing) ? 0 : 2;
    };
    wings.sort((a, b) => half(a) - half(b) || turn(b, a));
    let tangled = false;
    wings.forEach((wing, i) => {
      const next = wings[(i + 1) % wings.length];
      if (next.sense === wing.sense || (turn(wing, next) === 0 && aligned(wing, next))) tangled = true;
      else if (wing.sense < 0) this.sets.join(wing.face, next.face);
      if (aligned(wing, next) && space.coplanar(wing.face, next.face, u, v)) this.foldedEdges.push(edge);
    });
    if (tangled) this.tangledEdges.push(edge);
  }
}
