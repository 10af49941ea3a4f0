import type { LeafShape, TransformStep } from '../../../corpus/format/index.js';
import { convexPolygons, facetsOf } from '../../kernels/facets.js';
import { axisTurn, call, columnsOf, factorsOf, meshTriangles, type Dialect, type DialectOptions } from './dialect.js';

const imports = `import Module from 'manifold-3d';

const wasm = await Module();
wasm.setup();
const { Manifold, Mesh } = wasm;`;

const singleHelpers = {
  meshTriangles,
  polyhedron: `function polyhedron(points, corners) {
  return new Manifold(new Mesh({ numProp: 3, vertProperties: new Float32Array(points.flat()), triVerts: new Uint32Array(corners) }));
}`,
  trianglesOf: `function trianglesOf(solid) {
  const { vertProperties, triVerts } = solid.getMesh();
  return meshTriangles(vertProperties, triVerts);
}`,
};

const doubleHelpers = {
  meshTriangles,
  standIn: `// A Mesh is float32, but warp() sees doubles. So a mesh's vertices are stand-ins on a sphere, numbered by their height.
function standIn(index, count) {
  const z = (2 * index + 1) / count - 1;
  const [radius, turn] = [Math.sqrt(1 - z * z), index * (Math.PI * (3 - Math.sqrt(5)))];
  return [radius * Math.cos(turn), radius * Math.sin(turn), z];
}
const standInIndex = (z, count) => Math.round(((z + 1) * count - 1) / 2);`,
  polyhedron: `function polyhedron(points, corners) {
  const vertProperties = new Float32Array(points.flatMap((_, index) => standIn(index, points.length)));
  return new Manifold(new Mesh({ numProp: 3, vertProperties, triVerts: new Uint32Array(corners) }))
    .warp((vertex) => Object.assign(vertex, points[standInIndex(vertex[2], points.length)]))
    .setTolerance(0)
    .asOriginal();
}`,
  trianglesOf: `function trianglesOf(solid) {
  if (solid.isEmpty()) return [];
  const [count, points] = [solid.numVert(), []];
  const swap = (vertex) => Object.assign(vertex, standIn(points.push([...vertex]) - 1, count));
  const { vertProperties, triVerts } = solid.warp(swap).getMesh();
  return meshTriangles(points.flat(), triVerts.map((vertex) => standInIndex(vertProperties[3 * vertex + 2], count)));
}`,
};

function method(step: TransformStep): string {
  const turn = axisTurn(step);
  if (turn) return call('.rotate', turn);
  if ('translate' in step) return call('.translate', step.translate);
  return 'scale' in step ? call('.scale', factorsOf(step.scale)) : call('.transform', columnsOf([step]));
}

export async function manifoldDialect({ name, version, tolerance, literal }: DialectOptions): Promise<Dialect> {
  const doubles = parseInt(version) >= 3;
  // Faces are cut up by Manifold's own triangulator, as in the adapter, since a fault may hang on the triangles.
  const library = await (await import('manifold-3d')).default();
  library.setup();

  function leaf(shape: LeafShape): string {
    if (shape.type === 'box') {
      const size = shape.max.map((high, axis) => high - shape.min[axis]);
      const placing = shape.min.some((low) => low !== 0) ? call('.translate', shape.min) : '';
      const exact = shape.min.every((low, axis) => low + size[axis] === shape.max[axis]);
      if (exact || !literal) return call('Manifold.cube', size) + placing;
    }
    if (shape.type === 'cylinder' && shape.segments) {
      return call('Manifold.cylinder', shape.height, shape.radius, shape.radius, shape.segments);
    }
    const facets = facetsOf(shape);
    const polygons = convexPolygons(facets, (rings) => library.triangulate(rings), 4);
    return call(
      'polyhedron',
      facets.vertices,
      polygons.flatMap(([a, b, c, d]) => (d === undefined ? [a, b, c] : [a, b, c, a, c, d])),
    );
  }

  const coarsening = tolerance && doubles ? call('.setTolerance', tolerance) : '';
  const cleanUp = name === 'manifold-simplified' ? '.asOriginal().simplify(0)' : '';
  return {
    imports,
    helpers: doubles ? doubleHelpers : singleHelpers,
    leaf,
    combine: (operation, operands) =>
      `Manifold.${operation}([${operands.map((operand) => operand + coarsening).join(', ')}])${cleanUp}`,
    hull: (operands) => `Manifold.hull([${operands.join(', ')}])`,
    transform: (solid, steps) => solid + (literal ? call('.transform', columnsOf(steps)) : steps.map(method).join('')),
    volume: doubles ? 'result.volume()' : 'result.getProperties().volume',
    area: doubles ? 'result.surfaceArea()' : 'result.getProperties().surfaceArea',
    triangles: 'trianglesOf(result)',
  };
}
