import earcut from 'earcut';
import { replayEuler } from '../../format/euler.js';
import { foldModel, invertMatrix, leavesOf, mapLeaves, matrixOf } from '../../format/index.js';
import type { Facets, LeafShape, Model, Point, ShapeOfType } from '../../format/index.js';
import { facetSweep } from '../../format/sweep.js';
import { boxFaces, faceNormal } from '../exact/leaves.js';
import { boxOfAll, diagonal, transformBox, widen, type Box } from '../space/box.js';
import { along, largestAxis } from '../space/vectors.js';
import { withoutHulls } from './hull.js';
import { leafBox } from './scale.js';

type HalfSpace = ShapeOfType<'halfspace'>;

/** The same solid, with polyhedra in the place of sweeps, Euler operators, half-spaces and hulls. */
export function plainModel<M extends Model>(model: M): M {
  return withoutHulls(withPlainLeaves(model));
}

/** The same, but with the hulls left. */
export function withPlainLeaves<M extends Model>(model: M): M {
  const lowers = leavesOf(model).some((leaf) => leaf.type === 'sweep' || leaf.type === 'euler');
  return boundHalfSpaces(lowers ? mapLeaves(model, plainLeaf) : model);
}

function plainLeaf(shape: LeafShape): LeafShape {
  if (shape.type === 'sweep') return { ...polyhedronOf(facetSweep(shape)), transform: shape.transform };
  if (shape.type === 'euler') return { ...polyhedronOf(replayEuler(shape.steps)), transform: shape.transform };
  return shape;
}

function polyhedronOf({ vertices, faces }: Facets): ShapeOfType<'polyhedron'> {
  return {
    type: 'polyhedron',
    vertices,
    faces: faces.flatMap((rings) => (rings.length > 1 ? trianglesOf(vertices, rings) : rings)),
  };
}

function trianglesOf(vertices: readonly Point[], rings: readonly number[][]): number[][] {
  const normal = faceNormal(rings[0].map((index) => vertices[index]));
  const axis = largestAxis(...normal);
  const [u, v] = normal[axis] > 0 ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3];
  const corners = rings.flat();
  let start = 0;
  const holes = rings.slice(0, -1).map((ring) => (start += ring.length));
  // Whichever way the rings run, earcut's triangles run counter-clockwise.
  const flat = earcut(
    corners.flatMap((index) => [vertices[index][u], vertices[index][v]]),
    holes,
  );
  return Array.from({ length: flat.length / 3 }, (_, i) =>
    flat.slice(3 * i, 3 * i + 3).map((corner) => corners[corner]),
  );
}

/** A bounded operand's box, or a half-space. */
type Extent = { box: Box } | { halfSpace: HalfSpace };

/** The same solid, with each half-space cut down to a block that holds all of it that matters to its Boolean. */
export function boundHalfSpaces<M extends Model>(model: M): M {
  if (!leavesOf(model).some((leaf) => leaf.type === 'halfspace')) return model;
  const reach = new Map<LeafShape, { box: Box }[]>();
  foldModel<Extent>(model, {
    leaf: (shape) => (shape.type === 'halfspace' ? { halfSpace: shape } : { box: leafBox(plainLeaf(shape)) }),
    transform: (extent, steps) => ('box' in extent ? { box: transformBox(extent.box, matrixOf(steps)) } : extent),
    hull: (operands) => ({ box: boxOfAll(operands.filter((operand) => 'box' in operand)) }),
    combine(operation, operands) {
      const bounded = operands.filter((operand) => 'box' in operand);
      const whole = { box: operation === 'union' ? boxOfAll(bounded) : bounded[0].box };
      for (const operand of operands) {
        if ('halfSpace' in operand) reach.set(operand.halfSpace, [...(reach.get(operand.halfSpace) ?? []), whole]);
      }
      return whole;
    },
  });
  return mapLeaves(model, (shape) => {
    const boxes = reach.get(shape);
    return shape.type === 'halfspace' && boxes ? blockOf(shape, boxOfAll(boxes)) : shape;
  });
}

/** Its sides are round numbers of steps along directions that are exactly in the plane, so a simple plane stays exact. */
function blockOf({ point, normal: given, transform }: HalfSpace, target: Box): ShapeOfType<'polyhedron'> {
  const k = largestAxis(...given);
  const [i, j] = given[k] > 0 ? [(k + 1) % 3, (k + 2) % 3] : [(k + 2) % 3, (k + 1) % 3];
  const normal = given.map((entry) => entry / 2 ** Math.floor(Math.log2(Math.abs(given[k]))));
  const vector = (entry: (axis: number) => number): Point => [entry(0), entry(1), entry(2)];
  const inPlane = (axis: number): Point =>
    vector((at) => (at === axis ? Math.abs(normal[k]) : at === k ? -normal[axis] * Math.sign(normal[k]) : 0));
  const directions = [inPlane(i), inPlane(j), vector((at) => (at === k ? Math.sign(normal[k]) : 0))];
  const frame = [0, 1, 2].flatMap((row) => [...directions.map((direction) => direction[row]), point[row]]);
  const local = transformBox(transformBox(target, invertMatrix(matrixOf(transform))), invertMatrix(frame));
  const grid = 2 ** Math.floor(Math.log2(diagonal(local) / 8));
  const ends = widen(local, grid).map((end, at) => Math[at < 3 ? 'floor' : 'ceil'](end / grid) * grid);
  ends[5] = Math.min(ends[5], 0);
  ends[2] = Math.min(ends[2], ends[5] - 8 * grid);
  const vertices = [0, 1, 2, 3, 4, 5, 6, 7].map((corner) =>
    directions.reduce((sum, direction, at) => along(sum, direction, ends[at + 3 * ((corner >> at) & 1)]), point),
  );
  return { type: 'polyhedron', vertices, faces: boxFaces, transform };
}
