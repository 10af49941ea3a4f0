import type { Manifold, ManifoldToplevel, Mat4 } from 'manifold-3d';
import { foldModel, matrixOf } from '../../../corpus/format/index.js';
import type { Answer, LeafShape, Mesh, Operation, Point, SolidCase } from '../../../corpus/format/index.js';
import { boundHalfSpaces } from '../../../corpus/judge/solid/plain.js';
import { Declined, Stopwatch } from '../adapter.js';
import { convexPolygons, facetsOf, Welder } from '../facets.js';
import { indexOfStandIn, moveVertices, writeStandIn } from './doubles.js';

/** What releases before 3.0, which are float32 throughout, have in place of `volume`, `surfaceArea` and `tolerance`. */
interface SinglePrecision {
  getProperties(): { volume: number; surfaceArea: number };
  precision(): number;
}

function singlePrecision(solid: Manifold): SinglePrecision | undefined {
  return typeof solid.volume === 'function' ? undefined : (solid as unknown as SinglePrecision);
}

function toleranceOf(solid: Manifold): number {
  return singlePrecision(solid)?.precision() ?? solid.tolerance();
}

/** One case on Manifold. Its objects live in WebAssembly's memory until `dispose`. */
export class Evaluation {
  private readonly objects: Manifold[] = [];
  private readonly clock = new Stopwatch();

  constructor(
    private readonly library: ManifoldToplevel,
    private readonly doubles: boolean,
    private readonly simplify: boolean,
    private readonly subject: SolidCase,
  ) {}

  answer(): Answer {
    let primitivesMs = 0;
    const result = foldModel<Manifold>(boundHalfSpaces(this.subject), {
      leaf: (shape) => {
        const before = this.clock.ms;
        const solid = this.leaf(shape);
        primitivesMs += this.clock.ms - before;
        return solid;
      },
      combine: (operation, operands) => this.combine(operation, operands),
      hull: (operands) => this.timed(() => this.library.Manifold.hull(operands)),
      transform: (solid, steps) => {
        const m = matrixOf(steps);
        const columns: Mat4 = [m[0], m[4], m[8], 0, m[1], m[5], m[9], 0, m[2], m[6], m[10], 0, m[3], m[7], m[11], 1];
        return this.timed(() => solid.transform(columns));
      },
    });
    // Manifold is lazy: this is where the Booleans are done.
    const empty = this.clock.time(() => result.numTri()) === 0;
    const status: unknown = result.status?.();
    if (typeof status === 'string' && status !== 'NoError') throw new Declined('refused', status);
    const properties = singlePrecision(result)?.getProperties();
    return {
      status: 'ok',
      ms: this.clock.ms,
      primitivesMs,
      measures: {
        volume: properties?.volume ?? result.volume(),
        area: properties?.surfaceArea ?? result.surfaceArea(),
      },
      // An empty result has forgotten the tolerance at which it vanished.
      tolerance: (empty ? this.objects : [result]).reduce((most, solid) => Math.max(most, toleranceOf(solid) || 0), 0),
      mesh: empty ? { positions: new Float64Array(), triangles: new Uint32Array() } : this.meshOf(result),
    };
  }

  dispose(): void {
    for (const object of this.objects.splice(0).reverse()) object.delete();
  }

  private kept(solid: Manifold): Manifold {
    this.objects.push(solid);
    return solid;
  }

  private timed(make: () => Manifold): Manifold {
    return this.kept(this.clock.time(make));
  }

  private combine(operation: Operation, operands: Manifold[]): Manifold {
    const { tolerance } = this.subject;
    const coarsened = (solid: Manifold): Manifold =>
      tolerance && this.doubles ? this.timed(() => solid.setTolerance(tolerance)) : solid;
    const prepared = operands.map(coarsened);
    const result = this.timed(() => this.library.Manifold[operation](prepared));
    if (!this.simplify) return result;
    // Faces that came from different operands are merged only once the result is an original itself.
    const original = this.timed(() => result.asOriginal());
    return this.timed(() => original.simplify(0));
  }

  /** Manifold's own primitive, where that is the very shape that the case asks for. */
  private leaf(shape: LeafShape): Manifold {
    const { Manifold } = this.library;
    if (shape.type === 'box' && shape.min.every((low, axis) => low + (shape.max[axis] - low) === shape.max[axis])) {
      const [[x, y, z], max] = [shape.min, shape.max];
      const cube = this.timed(() => Manifold.cube([max[0] - x, max[1] - y, max[2] - z]));
      return this.timed(() => cube.translate([x, y, z]));
    }
    if (shape.type === 'cylinder' && shape.segments) {
      return this.timed(() => Manifold.cylinder(shape.height, shape.radius, shape.radius, shape.segments));
    }
    const facets = facetsOf(shape);
    const polygons = convexPolygons(facets, (rings) => this.library.triangulate(rings), 4);
    const corners = polygons.flatMap(([a, b, c, d]) => (d === undefined ? [a, b, c] : [a, b, c, a, c, d]));
    return this.fromTriangles(facets.vertices, corners) ?? this.fromWelded(facets.vertices, corners);
  }

  /** A case may repeat a vertex, where Manifold wants it shared. */
  private fromWelded(vertices: readonly Point[], corners: number[]): Manifold {
    const welder = new Welder();
    const shared = corners.map((corner) => welder.indexOf(vertices[corner]));
    const distinct: Point[] = [];
    corners.forEach((corner, at) => (distinct[shared[at]] = vertices[corner]));
    const solid = this.fromTriangles(distinct, shared);
    if (!solid) throw new Declined('unsupported', 'no operands that are not manifold');
    return solid;
  }

  private fromTriangles(vertices: readonly Point[], corners: number[]): Manifold | undefined {
    const vertProperties = new Float32Array(3 * vertices.length);
    vertices.forEach((vertex, index) => {
      if (this.doubles) writeStandIn(vertProperties, 3 * index, index, vertices.length);
      else vertProperties.set(vertex, 3 * index);
    });
    const mesh = new this.library.Mesh({ numProp: 3, vertProperties, triVerts: new Uint32Array(corners) });
    let solid: Manifold;
    try {
      solid = this.clock.time(() => new this.library.Manifold(mesh));
    } catch (error) {
      if (error instanceof Error && error.name === 'ManifoldError') return undefined;
      throw error;
    }
    return this.kept(this.doubles ? this.withTruePositions(solid, vertices) : solid);
  }

  /** Consumes `standIn`. The tolerance that float32 brought is taken back, and the flat faces are found anew. */
  private withTruePositions(standIn: Manifold, vertices: readonly Point[]): Manifold {
    const placed = moveVertices(standIn, (coordinates, at) => {
      const vertex = vertices[indexOfStandIn(coordinates[at + 2], vertices.length)];
      for (let axis = 0; axis < 3; axis++) coordinates[at + axis] = vertex[axis];
    });
    const sharp = placed.setTolerance(0);
    const solid = sharp.asOriginal();
    for (const step of [standIn, placed, sharp]) step.delete();
    return solid;
  }

  private meshOf(result: Manifold): Mesh {
    if (!this.doubles) {
      const { vertProperties, triVerts } = result.getMesh();
      return { positions: new Float64Array(vertProperties), triangles: triVerts };
    }
    const count = result.numVert();
    const positions = new Float64Array(3 * count);
    let next = 0;
    const standIn = moveVertices(result, (coordinates, at) => {
      for (let axis = 0; axis < 3; axis++) positions[3 * next + axis] = coordinates[at + axis];
      writeStandIn(coordinates, at, next++, count);
    });
    const { vertProperties, triVerts } = this.kept(standIn).getMesh();
    return { positions, triangles: triVerts.map((vertex) => indexOfStandIn(vertProperties[3 * vertex + 2], count)) };
  }
}
