import {
  applyMatrix,
  determinant,
  frustumRing,
  isCurvedLeaf,
  matrixOf,
  ringArea,
  straighten,
} from '../../../corpus/format/index.js';
import type { LeafShape, Matrix, Operation, Profile } from '../../../corpus/format/index.js';
import { Declined } from '../../kernels/adapter.js';
import { facetsOf } from '../../kernels/facets.js';
import { keepsShapes } from '../../kernels/occt/operations.js';
import { call, type Dialect, type DialectOptions } from './dialect.js';

const imports = `import initialize from 'replicad-opencascadejs';

const oc = await initialize({ print() {}, printErr() {} });`;

const shapeHelpers = {
  partsOf: `function partsOf(shape, type) {
  const [parts, explorer] = [[], new oc.TopExp_Explorer(shape, oc.TopAbs_ShapeEnum[\`TopAbs_\${type}\`], oc.TopAbs_ShapeEnum.TopAbs_SHAPE)];
  for (; explorer.More(); explorer.Next()) parts.push(explorer.Current());
  return parts;
}`,
  withFacesBounded: `/** Merging the pieces of a whole torus or sphere leaves a face with no wire. */
function withFacesBounded(shape) {
  const lacksWire = (part) => partsOf(part, 'FACE').some((each) => partsOf(each, 'WIRE').length === 0);
  if (!lacksWire(shape)) return shape;
  const [builder, mended] = [new oc.TopoDS_Builder(), new oc.TopoDS_Compound()];
  builder.MakeCompound(mended);
  for (const solid of partsOf(shape, 'SOLID')) {
    const fixer = new oc.ShapeFix_Solid(oc.TopoDS.Solid(solid));
    if (lacksWire(solid)) fixer.Perform();
    builder.Add(mended, fixer.Shape());
  }
  return mended;
}`,
  point: 'const point = ([x, y, z]) => new oc.gp_Pnt(x, y, z);',
  face: `function face(origin, normal, loops) {
  const [outer, ...holes] = loops.map((edges) => {
    const wire = new oc.BRepBuilderAPI_MakeWire();
    for (const edge of edges) wire.Add(edge);
    return wire.Wire();
  });
  const builder = new oc.BRepBuilderAPI_MakeFace(new oc.gp_Pln(point(origin), new oc.gp_Dir(...normal)), outer, false);
  for (const hole of holes) builder.Add(hole);
  return builder.Shape();
}`,
  profile: `/** A third number bends the side after a corner into an arc, by the tangent of a quarter of its angle. */
function profile(rings, place, normal) {
  const side = ([x0, y0, bulge], [x1, y1]) => {
    const [start, end] = [point(place(x0, y0)), point(place(x1, y1))];
    if (!bulge) return new oc.BRepBuilderAPI_MakeEdge(start, end).Edge();
    const middle = point(place((x0 + x1 + bulge * (y1 - y0)) / 2, (y0 + y1 - bulge * (x1 - x0)) / 2));
    return new oc.BRepBuilderAPI_MakeEdge(new oc.GC_MakeArcOfCircle(start, middle, end).Value()).Edge();
  };
  return face([0, 0, 0], normal, rings.map((ring) => ring.map((from, i) => side(from, ring[(i + 1) % ring.length]))));
}`,
  extrude: `const extrude = (rings, height) =>
  new oc.BRepPrimAPI_MakePrism(profile(rings, (x, y) => [x, y, 0], [0, 0, 1]), new oc.gp_Vec(0, 0, height), true, true).Shape();`,
  revolve: `function revolve(rings, degrees) {
  const axis = new oc.gp_Ax1(point([0, 0, 0]), new oc.gp_Dir(0, 0, 1));
  return new oc.BRepPrimAPI_MakeRevol(profile(rings, (r, z) => [r, 0, z], [0, -1, 0]), axis, (degrees / 180) * Math.PI, true).Shape();
}`,
  polyhedron: `function polyhedron(points, faces) {
  const vertices = points.map((each) => new oc.BRepBuilderAPI_MakeVertex(point(each)).Vertex());
  const edges = {};
  const edge = (from, to) =>
    edges[[to, from]] ? oc.TopoDS.Edge(edges[[to, from]].Reversed()) : (edges[[from, to]] = new oc.BRepBuilderAPI_MakeEdge(vertices[from], vertices[to]).Edge());
  const [builder, shell] = [new oc.TopoDS_Builder(), new oc.TopoDS_Shell()];
  builder.MakeShell(shell);
  for (const rings of faces) {
    const ring = rings[0].map((index) => points[index].map((x, axis) => x - points[rings[0][0]][axis]));
    const normal = [[1, 2], [2, 0], [0, 1]].map(([u, v]) => ring.reduce((sum, to, i) => sum + ring.at(i - 1)[u] * to[v] - ring.at(i - 1)[v] * to[u], 0));
    const loops = rings.map((loop) => loop.map((to, i) => edge(loop.at(i - 1), to)));
    builder.Add(shell, face(points[rings[0][0]], normal.map((x) => x / Math.hypot(...normal)), loops));
  }
  shell.Closed(true);
  return new oc.BRepBuilderAPI_MakeSolid(shell).Solid();
}`,
  placedSolids: `function placedSolids(text) {
  oc.FS.writeFile('/part.step', text);
  const reader = new oc.STEPControl_Reader();
  reader.ReadFile('/part.step');
  reader.TransferRoots();
  const solids = partsOf(reader.OneShape(), 'SOLID');
  if (solids.length === 0) throw new Error('The reader finds no solid.');
  return solids;
}`,
  moved: `function moved(shape, rows) {
  const map = new oc.gp_Trsf();
  map.SetValues(...rows);
  return new oc.BRepBuilderAPI_Transform(shape, map, true, false).Shape();
}`,
};

const booleanHelper = (merge: boolean, fuzziness = 0) => `function combine(Operation, object, ...tools) {
  const [builder, lists] = [new Operation(), [0, 1].map(() => new oc.NCollection_List_TopoDS_Shape())];
  lists[0].Append(object);
  for (const tool of tools) lists[1].Append(tool);
  builder.SetArguments(lists[0]);
  builder.SetTools(lists[1]);
  builder.SetNonDestructive(true);${fuzziness ? `\n  builder.SetFuzzyValue(${fuzziness});` : ''}
  builder.Build();
  if (builder.HasErrors()) throw new Error('The Boolean reported an error.');${merge ? '\n  builder.SimplifyResult();' : ''}
  return ${merge ? 'withFacesBounded(builder.Shape())' : 'builder.Shape()'};
}`;

const measureHelper = (name: string, integrate: string) => `function ${name}(shape) {
  const properties = new oc.GProp_GProps();
  oc.BRepGProp.${integrate};
  return properties.Mass();
}`;

const resultHelpers = {
  fused:
    'const fused = ([first, ...rest]) => (rest.length > 0 ? combine(oc.BRepAlgoAPI_Fuse, first, ...rest) : first);',
  sideOf: `function sideOf(shape, at, reach) {
  const vertex = new oc.BRepBuilderAPI_MakeVertex(point(at)).Vertex();
  const distances = (type) => partsOf(shape, type).map((part) => new oc.BRepExtrema_DistShapeShape(vertex, part));
  if (distances('SHELL').some((distance) => distance.IsDone() && distance.Value() < reach)) return 'on the boundary of';
  return distances('SOLID').some((distance) => distance.InnerSolution()) ? 'inside' : 'outside';
}`,
  volumeOf: measureHelper('volumeOf', 'VolumeProperties(shape, properties, 1e-9, false, false)'),
  areaOf: measureHelper('areaOf', 'SurfaceProperties(shape, properties, 1e-9, false)'),
  trianglesOf: `function trianglesOf(shape) {
  const [bounds, triangles] = [new oc.Bnd_Box(), []];
  oc.BRepBndLib.Add(shape, bounds, false);
  new oc.BRepMesh_IncrementalMesh(shape, Math.max(1e-3 * Math.sqrt(bounds.SquareExtent()), 1e-7), false, 0.35, false);
  for (const part of partsOf(shape, 'FACE')) {
    const [each, location] = [oc.TopoDS.Face(part), new oc.TopLoc_Location()];
    const mesh = oc.BRep_Tool.Triangulation(each, location, 0);
    const order = each.Orientation() === oc.TopAbs_Orientation.TopAbs_REVERSED ? [1, 3, 2] : [1, 2, 3];
    for (let i = 1; i <= (mesh?.NbTriangles() ?? 0); i++) {
      const corners = order.map((corner) => mesh.Node(mesh.Triangle(i).Value(corner)).Transformed(location.Transformation()));
      triangles.push(corners.map((corner) => [corner.X(), corner.Y(), corner.Z()]));
    }
  }
  return triangles;
}`,
};

/** The outer ring counter-clockwise and holes clockwise. An arc that is walked backwards bulges the other way. */
function oriented(profile: Profile): number[][][] {
  return profile.map((ring, index) => {
    if (ringArea(straighten([ring])[0]) > 0 === (index === 0)) return ring.map((corner) => [...corner] as number[]);
    return ring.map(([x, y], i) => (ring.at(i - 1)?.[2] ? [x, y, -(ring.at(i - 1)?.[2] ?? 0)] : [x, y])).reverse();
  });
}

function polyhedron(shape: LeafShape, matrix: Matrix): string {
  const { vertices, faces } = facetsOf(shape);
  const turned = determinant(matrix) > 0 ? faces : faces.map((rings) => rings.map((ring) => ring.toReversed()));
  return call(
    'polyhedron',
    vertices.map((vertex) => applyMatrix(matrix, vertex)),
    turned,
  );
}

function primitive(shape: LeafShape): string {
  const made = (name: string, ...values: unknown[]) => `${call(`new oc.BRepPrimAPI_${name}`, ...values)}.Shape()`;
  if (shape.type === 'box')
    return `new oc.BRepPrimAPI_MakeBox(${call('point', shape.min)}, ${call('point', shape.max)}).Shape()`;
  if (shape.type === 'extrude') return call('extrude', oriented(shape.profile), shape.height);
  if (!isCurvedLeaf(shape)) return polyhedron(shape, matrixOf());
  if (shape.type === 'cylinder') return made('MakeCylinder', shape.radius, shape.height);
  if (shape.type === 'sphere') return made('MakeSphere', shape.radius);
  if (shape.type === 'torus') return made('MakeTorus', shape.major, shape.minor);
  if (shape.type === 'cone') return call('revolve', [frustumRing(shape.radius1, shape.radius2, shape.height)], 360);
  if (shape.type === 'revolve') return call('revolve', oriented(shape.profile), shape.degrees ?? 360);
  throw new Declined('unsupported', `no ${shape.type} shapes`);
}

function combine(operation: Operation, [first, ...rest]: string[]): string {
  // Given several tools, `Common` would take their union.
  if (operation === 'intersection')
    return rest.reduce((sofar, tool) => `combine(oc.BRepAlgoAPI_Common, ${sofar}, ${tool})`, first);
  return `combine(oc.BRepAlgoAPI_${operation === 'union' ? 'Fuse' : 'Cut'}, ${[first, ...rest].join(', ')})`;
}

export function occtDialect({ name, tolerance }: DialectOptions): Dialect {
  return {
    imports,
    helpers: { ...shapeHelpers, combine: booleanHelper(name === 'occt', tolerance), ...resultHelpers },
    // Open CASCADE cannot stretch a shape, so a stretched polyhedron is given to it as it ends up.
    leaf: (shape) =>
      keepsShapes(matrixOf(shape.transform)) ? primitive(shape) : polyhedron(shape, matrixOf(shape.transform)),
    transform: (solid, steps) =>
      keepsShapes(matrixOf(steps)) ? `moved(${solid}, [${matrixOf(steps).join(', ')}])` : solid,
    part: (text, body) => (body ? `placedSolids(${text})[${body - 1}]` : `fused(placedSolids(${text}))`),
    combine,
    side: (reach) => `sideOf(result, witness, ${reach})`,
    volume: 'volumeOf(result)',
    area: 'areaOf(result)',
    triangles: 'trianglesOf(result)',
    valid: 'new oc.BRepCheck_Analyzer(result, true, false, false).IsValid()',
  };
}
