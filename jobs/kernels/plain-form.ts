// A solid case as a list of steps, for adapters that should not have to work out refs, transforms, arcs or facets.
import earcut from 'earcut';
import { applyMatrix, arcOf, determinant, foldModel, identityMatrix, isCurvedLeaf } from '../../corpus/format/index.js';
import { matrixOf, pointOnArc, ringArea, straighten } from '../../corpus/format/index.js';
import type { LeafShape, Matrix, Model, NurbsPatch, Operation, Point, Point2 } from '../../corpus/format/index.js';
import type { Profile, ShapeOfType } from '../../corpus/format/index.js';
import { plainModel } from '../../corpus/judge/solid/plain.js';
import { Declined } from './adapter.js';
import { convexPolygons, facetsOf, Welder, type Rings, type Triangulate } from './facets.js';
import { keepsShapes } from './occt/operations.js';
import type { Support } from './sandbox/greeting.js';

/** An arc has `through`, the middle of its way, and `centre`. */
export interface Side {
  from: Point2;
  to: Point2;
  through?: Point2;
  centre?: Point2;
}

export interface PlainPolyhedron {
  type: 'polyhedron';
  vertices: Point[];
  faces: Rings[];
  triangles: Rings;
}

export type PlainLeaf =
  | ShapeOfType<'box' | 'cylinder' | 'cone' | 'sphere' | 'torus' | 'step'>
  | { type: 'extrude'; profile: Side[][]; height: number }
  | { type: 'revolve'; profile: Side[][]; degrees: number }
  | { type: 'nurbs'; patches: Required<NurbsPatch>[] }
  | PlainPolyhedron;

/** `of` holds the places of earlier steps. The matrix is applied to what the step makes. */
export type PlainStep = (PlainLeaf | { type: Operation | 'copy'; of: number[] }) & { matrix: Matrix };

/** The outer ring counter-clockwise, and holes clockwise. */
function sidesOf(profile: Profile): Side[][] {
  return profile.map((ring, index) => {
    const sides = ring.flatMap((corner, at): Side[] => {
      const next = ring[(at + 1) % ring.length];
      const side: Side = { from: [corner[0], corner[1]], to: [next[0], next[1]] };
      if (String(side.from) === String(side.to)) return [];
      const arc = arcOf(corner, next);
      return [arc ? { ...side, through: pointOnArc(arc, arc.start + arc.sweep / 2), centre: arc.centre } : side];
    });
    if (ringArea(straighten([ring])[0]) > 0 === (index === 0)) return sides;
    return sides.map((side) => ({ ...side, from: side.to, to: side.from })).reverse();
  });
}

function wholePatch({ points, weights, degree, knots }: NurbsPatch): Required<NurbsPatch> {
  const [rows, columns] = [points.length, points[0].length];
  const bezier = (count: number) => Array.from({ length: 2 * count }, (_, i) => Number(i >= count));
  return {
    points,
    weights: weights ?? points.map((row) => row.map(() => 1)),
    degree: degree ?? [rows - 1, columns - 1],
    knots: knots ?? [bezier(rows), bezier(columns)],
  };
}

const triangulate: Triangulate = (rings) => {
  let start = 0;
  const holes = rings.slice(0, -1).map((ring) => (start += ring.length));
  const corners = earcut(rings.flat(2), holes);
  return Array.from({ length: corners.length / 3 }, (_, index) => corners.slice(3 * index, 3 * index + 3));
};

function polyhedronOf(shape: LeafShape, matrix = identityMatrix): PlainPolyhedron {
  const facets = facetsOf(shape);
  const welder = new Welder();
  const numbers = facets.vertices.map((vertex) => welder.indexOf(applyMatrix(matrix, vertex)));
  const ringOf = (given: readonly number[]) => {
    const ring = given.map((index) => numbers[index]).filter((to, at, all) => to !== all.at(at - 1));
    return determinant(matrix) > 0 ? ring : ring.reverse();
  };
  const faces = facets.faces.map((rings) => rings.map(ringOf)).filter(([outer]) => outer.length > 2);
  const { coordinates: xyz } = welder;
  const vertices = Array.from({ length: xyz.length / 3 }, (_, i): Point => [
    xyz[3 * i],
    xyz[3 * i + 1],
    xyz[3 * i + 2],
  ]);
  return { type: 'polyhedron', vertices, faces, triangles: convexPolygons({ vertices, faces }, triangulate, 3) };
}

/** A primitive before its transform: as it is if the kernel has it, and else as a polyhedron if it is one. */
export function plainLeaf(given: LeafShape, supports: (type: string) => boolean = () => true): PlainLeaf {
  const shape = { ...given, transform: undefined };
  const faceted = 'segments' in shape && shape.segments !== undefined;
  if (supports(shape.type) && !faceted) {
    switch (shape.type) {
      case 'extrude':
        return { type: 'extrude', profile: sidesOf(shape.profile), height: shape.height };
      case 'revolve':
        return { type: 'revolve', profile: sidesOf(shape.profile), degrees: shape.degrees ?? 360 };
      case 'nurbs':
        return { type: 'nurbs', patches: shape.patches.map(wholePatch) };
      case 'box':
      case 'cylinder':
      case 'cone':
      case 'sphere':
      case 'torus':
      case 'step':
        return shape;
    }
  }
  if (!isCurvedLeaf(shape) && supports('polyhedron')) return polyhedronOf(shape);
  throw new Declined('unsupported', `no ${faceted ? 'faceted ' : ''}${shape.type} shapes`);
}

/** Gives each matrix to the step that makes its shape, unless another step needs that shape where it was. */
function withoutSpareCopies(steps: readonly PlainStep[]): PlainStep[] {
  const uses = steps.map(() => 0);
  for (const step of steps) if ('of' in step) for (const operand of step.of) uses[operand]++;
  const kept: PlainStep[] = [];
  const places: number[] = [];
  for (const step of steps) {
    const of = 'of' in step ? step.of.map((operand) => places[operand]) : [];
    if (step.type === 'copy' && uses[step.of[0]] === 1 && steps[step.of[0]].matrix === identityMatrix) {
      kept[of[0]] = { ...kept[of[0]], matrix: step.matrix };
      places.push(of[0]);
    } else places.push(kept.push('of' in step ? { ...step, of } : step) - 1);
  }
  return kept;
}

/** The last step is the result. Throws `Declined` for a model that needs what the kernel lacks. */
export function plainSteps(model: Model, { shapes, stretch = true }: Support = {}): PlainStep[] {
  const supports = (type: string) => shapes?.some((each) => each === type) ?? true;
  const steps: PlainStep[] = [];
  const add = (step: PlainStep) => steps.push(step) - 1;
  const alreadyPlaced = new Set<number>();
  foldModel<number>(plainModel(model), {
    leaf(shape) {
      const matrix = matrixOf(shape.transform);
      if (stretch || keepsShapes(matrix) || isCurvedLeaf(shape) || !supports('polyhedron'))
        return add({ ...plainLeaf(shape, supports), matrix: identityMatrix });
      alreadyPlaced.add(steps.length);
      return add({ ...polyhedronOf(shape, matrix), matrix: identityMatrix });
    },
    combine: (type, of) => add({ type, of, matrix: identityMatrix }),
    transform(step, transform) {
      if (alreadyPlaced.delete(step)) return step;
      const matrix = matrixOf(transform);
      if (!stretch && !keepsShapes(matrix)) throw new Declined('unsupported', 'no non-uniform scale or shear');
      return add({ type: 'copy', of: [step], matrix });
    },
  });
  return withoutSpareCopies(steps);
}
