import { determinant, type Matrix, type Point } from '../../format/index.js';
import { epsilon, greatestStretch } from '../space/vectors.js';
import { Exact, Plane, Vertex } from './elements.js';
import { dropCommonTwos, negate, toIntegers, type Quad } from './integers.js';
import { Polygon } from './polygon.js';

/** Sums of products of such numbers are exact in floating point. */
export function isShort(value: number): boolean {
  return Math.abs(value) <= 4096 && Number.isInteger(value * 4096);
}

/** For each entry of a 3 × 3 matrix within a 3 × 4 one, the places of a, b, c and d in its cofactor a·b − c·d. */
const cofactorTerms = [0, 1, 2].flatMap((row) =>
  [0, 1, 2].map((column) => {
    const [r, s, p, q] = [4 * ((row + 1) % 3), 4 * ((row + 2) % 3), (column + 1) % 3, (column + 2) % 3];
    return [r + p, s + q, r + q, s + p];
  }),
);

/** Applies a matrix of doubles without any rounding, so that flat faces stay flat and closed solids stay closed. */
export class ExactMap {
  private readonly vertices = new Map<Vertex, Vertex>();
  private readonly planes = new Map<Plane, Plane>();
  private readonly cofactors: number[];
  private readonly cofactorSize: number;
  private readonly rowSize: number;
  private readonly stretch: number;
  private readonly short: boolean;
  private readonly keepsAxes: boolean;
  private integers: { entries: bigint[]; cofactors: bigint[]; determinant: bigint } | undefined = undefined;

  constructor(private readonly m: Matrix) {
    const sign = Math.sign(determinant(m));
    this.cofactors = cofactorTerms.map(([a, b, c, d]) => sign * (m[a] * m[b] - m[c] * m[d]));
    const sizes = cofactorTerms.map(([a, b, c, d]) => Math.abs(m[a] * m[b]) + Math.abs(m[c] * m[d]));
    const rowSum = (row: readonly number[], at: number) =>
      Math.abs(row[at]) + Math.abs(row[at + 1]) + Math.abs(row[at + 2]);
    this.cofactorSize = Math.max(rowSum(sizes, 0), rowSum(sizes, 3), rowSum(sizes, 6));
    this.rowSize = Math.max(rowSum(m, 0), rowSum(m, 4), rowSum(m, 8));
    this.stretch = greatestStretch(m);
    this.short = m.every(isShort);
    this.keepsAxes = m.filter((entry, i) => i % 4 < 3 && entry !== 0).length === 3;
  }

  polygon({ plane, outward, corners, edges }: Polygon): Polygon {
    const image = this.plane(plane);
    return new Polygon(
      image,
      outward,
      corners.map((corner) => this.vertex(corner, image.span)),
      edges.map((edge) =>
        edge instanceof Plane ? this.plane(edge) : edge && new Exact(() => this.exactPlane(edge.exact)),
      ),
    );
  }

  private vertex(vertex: Vertex, span: number): Vertex {
    let image = this.vertices.get(vertex);
    if (image) return image;
    const { m } = this;
    const { x, y, z } = vertex;
    const u = m[0] * x + m[1] * y + m[2] * z + m[3];
    const v = m[4] * x + m[5] * y + m[6] * z + m[7];
    const w = m[8] * x + m[9] * y + m[10] * z + m[11];
    if (this.short && vertex.error === 0 && isShort(x) && isShort(y) && isShort(z)) image = Vertex.at(u, v, w);
    else {
      image = new Vertex(u, v, w, 0, () => this.exactPoint(vertex.exact));
      image.error = this.rowSize * (vertex.error + 2 * epsilon * vertex.reach) + epsilon * image.reach;
      image.keepSharp(span);
    }
    this.vertices.set(vertex, image);
    return image;
  }

  private plane(plane: Plane): Plane {
    let image = this.planes.get(plane);
    if (image) return image;
    const c = this.cofactors;
    const { nx, ny, nz } = plane;
    const normal: Point = [
      c[0] * nx + c[1] * ny + c[2] * nz,
      c[3] * nx + c[4] * ny + c[5] * nz,
      c[6] * nx + c[7] * ny + c[8] * nz,
    ];
    const error = plane.slack === 0 && this.keepsAxes ? 0 : this.cofactorSize * (plane.slack + 3 * epsilon);
    const span = plane.span * this.stretch;
    image = new Plane(normal, error, this.vertex(plane.anchor, span), span, () => this.exactPlane(plane.exact));
    this.planes.set(plane, image);
    return image;
  }

  private exactMatrix() {
    if (this.integers) return this.integers;
    const entries = toIntegers(this.m);
    const cofactors = cofactorTerms.map(([a, b, c, d]) => entries[a] * entries[b] - entries[c] * entries[d]);
    const determinant = entries[0] * cofactors[0] + entries[1] * cofactors[1] + entries[2] * cofactors[2];
    return (this.integers = { entries, cofactors, determinant });
  }

  private exactPoint([x, y, z, w]: Quad): Quad {
    const m = this.exactMatrix().entries;
    const row = (at: number) => m[at] * x + m[at + 1] * y + m[at + 2] * z + m[at + 3] * w;
    return [row(0), row(4), row(8), m[12] * w];
  }

  private exactPlane([a, b, c, d]: Quad): Quad {
    const { entries: m, cofactors, determinant } = this.exactMatrix();
    const row = (at: number) => cofactors[at] * a + cofactors[at + 1] * b + cofactors[at + 2] * c;
    const [x, y, z] = [row(0), row(3), row(6)];
    const plane = dropCommonTwos([x * m[12], y * m[12], z * m[12], d * determinant - x * m[3] - y * m[7] - z * m[11]]);
    return determinant < 0n ? negate(plane) : plane;
  }
}
