import type { Vec3 } from '../../math/vec3.js';
import type { CurvedBody } from '../body.js';
import type { LazyHistory } from '../history.js';
import { checkGeometry } from './check-geometry.js';
import { checkTopology, type BrepProblem } from './check-topology.js';
import { glueFaces, inscribe, lamina } from './compound.js';
import {
  inOrderOfCreation,
  type BrepEdge,
  type BrepFace,
  type BrepSolid,
  type BrepShell,
  type BrepVertex,
} from './elements.js';
import { EulerOperators } from './euler.js';
import { buildFromFaces, type FaceSet } from './from-faces.js';
import { buildFromPolygons, type PolygonSet } from './from-polygons.js';
import { sweepFace } from './sweeping.js';

/** An editable half-edge boundary representation. `new Brep()` is empty. Lists are in order of creation. */
export class Brep extends EulerOperators {
  /** @internal The faces must close up, and edges that meet must share their vertices. */
  static fromPolygons(polygons: PolygonSet, history: LazyHistory = () => undefined): Brep {
    const brep = new Brep();
    buildFromPolygons(brep.store, polygons, history);
    return brep;
  }

  /** @internal */
  static fromFaces(faces: FaceSet): Brep {
    const brep = new Brep();
    buildFromFaces(brep.store, faces);
    return brep;
  }

  /** Whether it began as a curved solid, or has been given a curve or a surface. */
  get isCurved(): boolean {
    return this.store.isCurved;
  }

  /** @internal The curved solid that it began as. */
  get original(): CurvedBody | undefined {
    return this.store.original;
  }

  solids(): BrepSolid[] {
    return inOrderOfCreation(this.store.solids);
  }

  shells(): BrepShell[] {
    return this.solids().flatMap((solid) => solid.shells);
  }

  faces(): BrepFace[] {
    return inOrderOfCreation(this.store.faces);
  }

  edges(): BrepEdge[] {
    return inOrderOfCreation(this.store.edges);
  }

  vertices(): BrepVertex[] {
    return inOrderOfCreation(this.store.vertices);
  }

  /** A new solid of two faces back to back. Returns the one round which the points run counter-clockwise. */
  lamina(points: readonly Vec3[]): BrepFace {
    return this.transaction(() => lamina(this, points));
  }

  /** Draws a polygon inside a face, counter-clockwise seen from outside. Returns the new face within it. */
  inscribe(face: BrepFace, points: readonly Vec3[]): BrepFace {
    this.requireMembers([face]);
    return this.transaction(() => inscribe(this, face, points));
  }

  /** Moves a face by `offset`, leaving a wall behind each of its edges. Returns the walls. */
  sweepFace(face: BrepFace, offset: Vec3): BrepFace[] {
    this.requireMembers([face]);
    return this.transaction(() => sweepFace(this, face, offset));
  }

  /** Glues two faces that coincide, corner by corner within `tolerance`, and face each other. Both vanish. */
  glueFaces(a: BrepFace, b: BrepFace, tolerance = 0): void {
    this.requireMembers([a, b]);
    this.transaction(() => glueFaces(this, a, b, tolerance));
  }

  /** @internal The faces as rings of indices, in the order of `faces()` and `vertices()`. */
  toPolygons(): { vertices: Vec3[]; faces: number[][][] } {
    const vertices = this.vertices();
    const indices = new Map(vertices.map((vertex, index) => [vertex, index]));
    return {
      vertices: vertices.map((vertex) => vertex.point),
      faces: this.faces().map((face) =>
        face.loops.map((loop) => loop.halfEdges().map((h) => indices.get(h.origin) ?? -1)),
      ),
    };
  }

  /** What is wrong with the links, the shells and the Euler–Poincaré formula. Operators never leave any such fault. */
  topologyProblems(): BrepProblem[] {
    return checkTopology(this.store);
  }

  /** @internal Faults of topology or, if there are none, of each face's and shell's own geometry. */
  localProblems(): BrepProblem[] {
    const problems = this.topologyProblems();
    return problems.length > 0 ? problems : checkGeometry(this.store);
  }
}
