import { PairTable } from '../../math/pair-table.js';
import { add, cross, sub, type Vec3 } from '../../math/vec3.js';
import { pointAt } from '../../polyhedra/polyhedron.js';
import { forEachEdge } from '../../polyhedra/resolve/cells.js';

export interface MeshFace {
  readonly corners: readonly number[];
  /** Its number in the file; for a face that closes a hole, that of a face on the rim. */
  readonly source: number;
}

/** One face along an edge. Its sense is 1 if it runs from the edge's lower-numbered end, and -1 if towards it. */
export interface Wing {
  readonly face: number;
  readonly sense: number;
}

/** Polygons on shared vertices that need not close up, with the faces along each edge. Mending makes a new one. */
export class MeshSurface {
  readonly edges: PairTable;
  /** For each edge, the sum of its wings' senses. */
  readonly balances: number[] = [];
  private readonly lastWing: number[] = [];
  private readonly previousWing: number[] = [];
  /** A wing's face, or the face's complement when its sense is negative. */
  private readonly wingFaces: number[] = [];

  constructor(
    readonly positions: Float64Array,
    readonly faces: readonly MeshFace[],
  ) {
    this.edges = new PairTable(2 * faces.length);
    faces.forEach(({ corners }, face) =>
      forEachEdge([corners], (u, v) => {
        const edge = this.edges.addUnordered(u, v);
        this.balances[edge] = (this.balances[edge] ?? 0) + (u < v ? 1 : -1);
        this.previousWing.push(this.lastWing[edge] ?? -1);
        this.lastWing[edge] = this.wingFaces.push(u < v ? face : ~face) - 1;
      }),
    );
  }

  /** Whether every edge is run along as often one way as the other. */
  get isClosed(): boolean {
    return this.balances.every((balance) => balance === 0);
  }

  /** The edges with an odd number of faces, which no turning of faces can close. */
  get rim(): number[] {
    return [...this.balances.keys()].filter((edge) => this.balances[edge] % 2 !== 0);
  }

  wingsOf(edge: number): Wing[] {
    const wings: Wing[] = [];
    for (let wing = this.lastWing[edge]; wing >= 0; wing = this.previousWing[wing]) {
      const face = this.wingFaces[wing];
      wings.push(face < 0 ? { face: ~face, sense: -1 } : { face, sense: 1 });
    }
    return wings;
  }

  /** The faces along edges that have more than two. */
  facesAtCrowdedEdges(): Set<number> {
    const { lastWing, previousWing } = this;
    const crowded = [...lastWing.keys()].filter((edge) => (previousWing[previousWing[lastWing[edge]]] ?? -1) >= 0);
    return new Set(crowded.flatMap((edge) => this.wingsOf(edge).map(({ face }) => face)));
  }

  point(vertex: number): Vec3 {
    return pointAt(this.positions, vertex);
  }

  /** Twice a loop's area, along its normal. */
  areaVector(corners: readonly number[]): Vec3 {
    const apex = this.point(corners[0]);
    let sum: Vec3 = [0, 0, 0];
    for (let i = 2; i < corners.length; i++)
      sum = add(sum, cross(sub(this.point(corners[i - 1]), apex), sub(this.point(corners[i]), apex)));
    return sum;
  }

  with(faces: readonly MeshFace[]): MeshSurface {
    return new MeshSurface(this.positions, faces);
  }
}

/** A surface after one kind of mending, and a vertex of each thing that was mended. */
export interface Mending {
  readonly surface: MeshSurface;
  readonly places: readonly number[];
}
