import type { TopoDS_Shape } from 'replicad-opencascadejs';
import type { Matrix, Operation } from '../../../corpus/format/index.js';
import { Declined } from '../adapter.js';
import { fixSolid } from './patches.js';
import type { Scope } from './scope.js';

interface BooleanSettings {
  merge: boolean;
  /** Added to the tolerances of the operands. */
  fuzziness: number;
}

export function combine(
  scope: Scope,
  operation: Operation,
  operands: readonly TopoDS_Shape[],
  settings: BooleanSettings,
): TopoDS_Shape {
  const [first, ...rest] = operands;
  // Given several tools, `Common` would take their union.
  if (operation === 'intersection') {
    return rest.reduce((sofar, tool) => {
      if (scope.isEmpty(sofar)) return sofar;
      return scope.isEmpty(tool) ? tool : run(scope, operation, sofar, [tool], settings);
    }, first);
  }
  if (operation === 'difference' && scope.isEmpty(first)) return first;
  const [object = first, ...tools] = operands.filter((operand) => !scope.isEmpty(operand));
  return tools.length === 0 ? object : run(scope, operation, object, tools, settings);
}

function run(
  scope: Scope,
  operation: Operation,
  object: TopoDS_Shape,
  tools: readonly TopoDS_Shape[],
  { merge, fuzziness }: BooleanSettings,
): TopoDS_Shape {
  const { oc } = scope;
  const type = { union: oc.BRepAlgoAPI_Fuse, intersection: oc.BRepAlgoAPI_Common, difference: oc.BRepAlgoAPI_Cut };
  const builder = new type[operation]();
  try {
    builder.SetArguments(scope.list([object]));
    builder.SetTools(scope.list(tools));
    // A named shape may be used again, so no Boolean may widen its tolerances.
    builder.SetNonDestructive(true);
    builder.SetToFillHistory(false);
    builder.SetFuzzyValue(fuzziness);
    builder.Build();
    if (builder.HasErrors()) throw new Declined('refused', `the ${operation} reported an error`);
    if (!merge) return scope.own(builder.Shape());
    builder.SimplifyResult();
    return withFacesBounded(scope, scope.own(builder.Shape()));
  } finally {
    // It holds every intermediate of the Boolean, which a long chain has no room to keep.
    builder.delete();
  }
}

/** Merging the pieces of a whole torus or sphere leaves a face with no wire, which `ShapeFix_Solid` gives back. */
function withFacesBounded(scope: Scope, shape: TopoDS_Shape): TopoDS_Shape {
  const { oc } = scope;
  const { TopAbs_SOLID, TopAbs_FACE, TopAbs_WIRE } = oc.TopAbs_ShapeEnum;
  const lacksWire = (part: TopoDS_Shape): boolean =>
    scope.parts(part, TopAbs_FACE).some((face) => scope.parts(face, TopAbs_WIRE).length === 0);
  if (!lacksWire(shape)) return shape;
  const [builder, mended] = [scope.own(new oc.TopoDS_Builder()), scope.own(new oc.TopoDS_Compound())];
  builder.MakeCompound(mended);
  for (const solid of scope.parts(shape, TopAbs_SOLID))
    builder.Add(mended, lacksWire(solid) ? fixSolid(scope, scope.own(oc.TopoDS.Solid(solid))) : solid);
  return mended;
}

export function transform(scope: Scope, shape: TopoDS_Shape, m: Matrix): TopoDS_Shape {
  if (!keepsShapes(m)) throw new Declined('unsupported', 'this build has no non-uniform scale or shear');
  const map = scope.own(new scope.oc.gp_Trsf());
  map.SetValues(m[0], m[1], m[2], m[3], m[4], m[5], m[6], m[7], m[8], m[9], m[10], m[11]);
  return scope.shapeOf(new scope.oc.BRepBuilderAPI_Transform(shape, map, true, false));
}

export function keepsShapes(m: Matrix): boolean {
  const product = (i: number, j: number): number => m[i] * m[j] + m[4 + i] * m[4 + j] + m[8 + i] * m[8 + j];
  const square = product(0, 0);
  const errors = [product(0, 1), product(0, 2), product(1, 2), product(1, 1) - square, product(2, 2) - square];
  return errors.every((error) => Math.abs(error) <= 1e-13 * square);
}
