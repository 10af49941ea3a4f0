import type { TopoDS_Shape, TopoDS_Solid } from 'replicad-opencascadejs';
import type { NurbsPatch } from '../../../corpus/format/index.js';
import { Declined } from '../adapter.js';
import type { Scope } from './scope.js';

const SEWING_TOLERANCE = 1e-7;

/** The solid that NURBS patches enclose, whichever way they face. */
export function solidOfPatches(scope: Scope, patches: readonly NurbsPatch[]): TopoDS_Shape {
  const { oc } = scope;
  const sewing = scope.own(new oc.BRepBuilderAPI_Sewing(SEWING_TOLERANCE, true, true, true, false));
  for (const patch of patches) sewing.Add(faceOf(scope, patch));
  sewing.Perform();
  const shells = scope.parts(scope.own(sewing.SewedShape()), oc.TopAbs_ShapeEnum.TopAbs_SHELL);
  // One patch that closes on itself comes back as a bare face.
  const builder = scope.own(new oc.TopoDS_Builder());
  if (shells.length === 0) {
    const shell = scope.own(new oc.TopoDS_Shell());
    builder.MakeShell(shell);
    const faces = scope.parts(scope.own(sewing.SewedShape()), oc.TopAbs_ShapeEnum.TopAbs_FACE);
    if (faces.length > 1) throw new Declined('refused', 'the patches could not be sewn');
    builder.Add(shell, faces[0]);
    shells.push(shell);
  }
  const solid = scope.own(new oc.TopoDS_Solid());
  builder.MakeSolid(solid);
  for (const shell of shells) builder.Add(solid, shell);
  return fixSolid(scope, solid);
}

/** Mends the faces, turns each shell the right way, and sorts several into solids and their cavities. */
export function fixSolid(scope: Scope, solid: TopoDS_Solid): TopoDS_Shape {
  const fixer = scope.own(new scope.oc.ShapeFix_Solid(solid));
  fixer.Perform();
  return scope.own(fixer.Shape());
}

function faceOf(scope: Scope, { points, weights, degree, knots }: NurbsPatch): TopoDS_Shape {
  const { oc } = scope;
  const counts = [points.length, points[0].length];
  const poles = scope.own(new oc.NCollection_Array2_gp_Pnt(1, counts[0], 1, counts[1]));
  const masses = scope.own(new oc.NCollection_Array2_double(1, counts[0], 1, counts[1]));
  points.forEach((row, i) =>
    row.forEach((point, j) => {
      poles.SetValue(i + 1, j + 1, scope.point(point));
      masses.SetValue(i + 1, j + 1, weights?.[i][j] ?? 1);
    }),
  );
  const bezier = (count: number): number[] => Array.from({ length: 2 * count }, (_, i) => Number(i >= count));
  const [u, v] = counts.map((count, axis) => knotArrays(scope, knots?.[axis] ?? bezier(count)));
  const [p, q] = degree ?? counts.map((count) => count - 1);
  const surface = scope.own(
    new oc.Geom_BSplineSurface(poles, masses, u.values, v.values, u.repeats, v.repeats, p, q, false, false),
  );
  return scope.shapeOf(new oc.BRepBuilderAPI_MakeFace(surface, SEWING_TOLERANCE));
}

function knotArrays(scope: Scope, knots: readonly number[]) {
  const distinct = [...new Set(knots)];
  const values = scope.own(new scope.oc.NCollection_Array1_double(1, distinct.length));
  const repeats = scope.own(new scope.oc.NCollection_Array1_int(1, distinct.length));
  distinct.forEach((knot, i) => {
    values.SetValue(i + 1, knot);
    repeats.SetValue(i + 1, knots.lastIndexOf(knot) - knots.indexOf(knot) + 1);
  });
  return { values, repeats };
}
