import type { gp_Pln, TopoDS_Edge, TopoDS_Shape, TopoDS_Vertex, TopoDS_Wire } from 'replicad-opencascadejs';
import {
  applyMatrix,
  determinant,
  frustumRing,
  isCurvedLeaf,
  matrixOf,
  ringArea,
} from '../../../corpus/format/index.js';
import type { LeafShape, Point, Point2, Profile } from '../../../corpus/format/index.js';
import { straighten, type ProfilePoint } from '../../../corpus/format/profile.js';
import { faceNormal } from '../../../corpus/judge/exact/leaves.js';
import { Declined } from '../adapter.js';
import { facetsOf, Welder, type Facets, type Rings } from '../facets.js';
import { solidOfPatches, fixSolid } from './patches.js';
import type { Scope } from './scope.js';

/** Open CASCADE's own primitive, wherever it has one. */
export function leafShape(scope: Scope, shape: LeafShape): TopoDS_Shape {
  const { oc } = scope;
  if (shape.type === 'box')
    return scope.shapeOf(new oc.BRepPrimAPI_MakeBox(scope.point(shape.min), scope.point(shape.max)));
  if (shape.type === 'extrude') {
    const base = profileFace(scope, shape.profile, ([x, y]) => [x, y, 0], [0, 0, 1]);
    return scope.shapeOf(new oc.BRepPrimAPI_MakePrism(base, scope.own(new oc.gp_Vec(0, 0, shape.height)), true, true));
  }
  if (!isCurvedLeaf(shape)) return polyhedron(scope, facetsOf(shape));
  switch (shape.type) {
    case 'cylinder':
      return scope.shapeOf(new oc.BRepPrimAPI_MakeCylinder(shape.radius, shape.height));
    case 'sphere':
      return scope.shapeOf(new oc.BRepPrimAPI_MakeSphere(shape.radius));
    case 'torus':
      return scope.shapeOf(new oc.BRepPrimAPI_MakeTorus(shape.major, shape.minor));
    case 'cone':
      return revolution(scope, [frustumRing(shape.radius1, shape.radius2, shape.height)], 360);
    case 'revolve':
      return revolution(scope, shape.profile, shape.degrees ?? 360);
    case 'nurbs':
      return solidOfPatches(scope, shape.patches);
    default:
      throw new Declined('unsupported', `no ${shape.type} shapes`);
  }
}

/** A primitive with flat faces, after its own `transform`. */
export function placedPolyhedron(scope: Scope, shape: LeafShape): TopoDS_Shape {
  const { vertices, faces } = facetsOf(shape);
  const matrix = matrixOf(shape.transform);
  return polyhedron(scope, {
    vertices: vertices.map((vertex) => applyMatrix(matrix, vertex)),
    faces: determinant(matrix) > 0 ? faces : faces.map((rings) => rings.map((ring) => ring.toReversed())),
  });
}

function revolution(scope: Scope, profile: Profile, degrees: number): TopoDS_Shape {
  const { oc } = scope;
  const face = profileFace(scope, profile, ([r, z]) => [r, 0, z], [0, -1, 0]);
  const axis = scope.own(new oc.gp_Ax1(scope.point([0, 0, 0]), scope.direction([0, 0, 1])));
  return scope.shapeOf(new oc.BRepPrimAPI_MakeRevol(face, axis, (degrees / 180) * Math.PI, true));
}

function profileFace(scope: Scope, profile: Profile, place: (point: Point2) => Point, normal: Point): TopoDS_Shape {
  const wires = profile.map((ring, index) => {
    const wire = wireOf(
      scope,
      ring.flatMap((from, i) => sideOf(scope, from, ring[(i + 1) % ring.length], place) ?? []),
    );
    const counterClockwise = ringArea(straighten([ring])[0]) > 0;
    return counterClockwise === (index === 0) ? wire : scope.own(scope.oc.TopoDS.Wire(scope.own(wire.Reversed())));
  });
  return faceOf(scope, planeOf(scope, [0, 0, 0], normal), wires);
}

function sideOf(
  scope: Scope,
  from: ProfilePoint,
  to: ProfilePoint,
  place: (point: Point2) => Point,
): TopoDS_Edge | undefined {
  const { oc } = scope;
  const [[x0, y0, bulge], [x1, y1]] = [from, to];
  if (x0 === x1 && y0 === y1) return undefined;
  const [start, end] = [scope.point(place([x0, y0])), scope.point(place([x1, y1]))];
  if (!bulge) return scope.own(scope.own(new oc.BRepBuilderAPI_MakeEdge(start, end)).Edge());
  const middle = scope.point(place([(x0 + x1 + bulge * (y1 - y0)) / 2, (y0 + y1 - bulge * (x1 - x0)) / 2]));
  const arc = scope.own(scope.own(new oc.GC_MakeArcOfCircle(start, middle, end)).Value());
  return scope.own(scope.own(new oc.BRepBuilderAPI_MakeEdge(arc)).Edge());
}

const planeOf = (scope: Scope, point: Point, normal: Point): gp_Pln =>
  scope.own(new scope.oc.gp_Pln(scope.point(point), scope.direction(normal)));

function wireOf(scope: Scope, edges: readonly TopoDS_Edge[]): TopoDS_Wire {
  const builder = scope.own(new scope.oc.BRepBuilderAPI_MakeWire());
  for (const edge of edges) builder.Add(edge);
  return scope.own(builder.Wire());
}

function faceOf(scope: Scope, plane: gp_Pln, [outer, ...holes]: readonly TopoDS_Wire[]): TopoDS_Shape {
  const builder = new scope.oc.BRepBuilderAPI_MakeFace(plane, outer, false);
  for (const hole of holes) builder.Add(hole);
  return scope.shapeOf(builder);
}

/** Faces share their edges and vertices from the start, so nothing is left to sewing and its tolerance. */
function polyhedron(scope: Scope, facets: Facets): TopoDS_Shape {
  const { oc } = scope;
  const welder = new Welder();
  const faces = facets.faces.map((rings) =>
    rings.map((ring) => ring.map((index) => welder.indexOf(facets.vertices[index]))),
  );
  const pointOf = (index: number): Point => {
    const [x, y, z] = welder.coordinates.slice(3 * index, 3 * index + 3);
    return [x, y, z];
  };
  const wiresOf = wireMaker(scope, pointOf);
  const builder = scope.own(new oc.TopoDS_Builder());
  const shell = scope.own(new oc.TopoDS_Shell());
  builder.MakeShell(shell);
  for (const rings of faces) {
    const normal = faceNormal(rings[0].map(pointOf));
    const length = Math.hypot(...normal);
    // A face with only two places to its corners has no edges of its own. Any other would leave a slit.
    if (length === 0 && new Set(rings[0]).size < 3) continue;
    if (length === 0) throw new Declined('unsupported', 'no faces without area');
    const plane = planeOf(scope, pointOf(rings[0][0]), [normal[0] / length, normal[1] / length, normal[2] / length]);
    builder.Add(shell, faceOf(scope, plane, wiresOf(rings)));
  }
  shell.Closed(true);
  const solid = scope.own(scope.own(new oc.BRepBuilderAPI_MakeSolid(shell)).Solid());
  return isConnected(faces) ? solid : fixSolid(scope, solid);
}

function wireMaker(scope: Scope, pointOf: (index: number) => Point): (rings: Rings) => TopoDS_Wire[] {
  const { oc } = scope;
  const vertices = new Map<number, TopoDS_Vertex>();
  const edges = new Map<string, TopoDS_Edge>();
  const vertexOf = (index: number): TopoDS_Vertex => {
    const vertex =
      vertices.get(index) ??
      scope.own(scope.own(new oc.BRepBuilderAPI_MakeVertex(scope.point(pointOf(index)))).Vertex());
    vertices.set(index, vertex);
    return vertex;
  };
  const edgeOf = (from: number, to: number): TopoDS_Edge => {
    const back = edges.get(`${to} ${from}`);
    if (back) return scope.own(oc.TopoDS.Edge(scope.own(back.Reversed())));
    const edge =
      edges.get(`${from} ${to}`) ??
      scope.own(scope.own(new oc.BRepBuilderAPI_MakeEdge(vertexOf(from), vertexOf(to))).Edge());
    edges.set(`${from} ${to}`, edge);
    return edge;
  };
  return (rings) =>
    rings.map((ring) =>
      wireOf(
        scope,
        ring.flatMap((to, i) => (ring.at(i - 1) === to ? [] : edgeOf(ring.at(i - 1) ?? to, to))),
      ),
    );
}

/** Whether every face can be reached from the first across edges. */
export function isConnected(faces: readonly Rings[]): boolean {
  const sides = faces.map((rings) => rings.flatMap((ring) => ring.map((to, i) => [ring.at(i - 1), to])));
  const faceAt = new Map(sides.flatMap((list, face) => list.map(([from, to]) => [`${from} ${to}`, face] as const)));
  const reached = new Set([0]);
  for (const face of reached) for (const [from, to] of sides[face]) reached.add(faceAt.get(`${to} ${from}`) ?? face);
  return reached.size === faces.length;
}
