import type { OpenCascadeInstance, TopoDS_Shape } from 'replicad-opencascadejs';
import { cachedByText, type ShapeOfType } from '../../../corpus/format/index.js';
import { Declined, unreadablePart } from '../adapter.js';
import { Scope } from './scope.js';

/** In the module's own file system, which is in memory. */
const FILE = '/part.step';
/** Its writer gives 12 digits, so a point moves by this much of its distance from the origin, a direction's included. */
const WRITTEN_PRECISION = 1e-11;

/** The placed solids that a `step` shape stands for. Each is the case's own copy, as meshing writes to a shape. */
export type PartReader = (scope: Scope, shape: ShapeOfType<'step'>) => TopoDS_Shape[];

/** All that Open CASCADE's reader makes of a file, healed in its default way. The caller owns it. */
function readShape(oc: OpenCascadeInstance, text: string): TopoDS_Shape {
  const scope = new Scope(oc);
  oc.FS.writeFile(FILE, text);
  const reader = scope.own(new oc.STEPControl_Reader());
  const parsed = reader.ReadFile(FILE) === oc.IFSelect_ReturnStatus.IFSelect_RetDone;
  const shape = parsed && reader.TransferRoots() > 0 ? reader.OneShape() : undefined;
  scope.close();
  oc.FS.unlink(FILE);
  if (!shape) throw unreadablePart(parsed ? 'the reader finds no shape in it' : 'the reader cannot parse it');
  return shape;
}

export function partReader(oc: OpenCascadeInstance): PartReader {
  const read = cachedByText(
    (text) => readShape(oc, text),
    (shape) => shape.delete(),
  );
  return (scope, { text, body }) => {
    const solids = scope.parts(read(text), oc.TopAbs_ShapeEnum.TopAbs_SOLID);
    const chosen = body === undefined ? solids : solids.slice(body - 1, body);
    if (chosen.length === 0) throw unreadablePart(`the reader finds ${solids.length} solids in it`);
    const inPlace = scope.own(new oc.gp_Trsf());
    return chosen.map((solid) => scope.shapeOf(new oc.BRepBuilderAPI_Transform(solid, inPlace, true, false)));
  };
}

/** A shape as the text of a STEP file, and how far writing it down may have moved it. */
export function writeStep(scope: Scope, shape: TopoDS_Shape): { step: string; rounding: number } {
  const { oc } = scope;
  const writer = scope.own(new oc.STEPControl_Writer());
  const done = oc.IFSelect_ReturnStatus.IFSelect_RetDone;
  const asItIs = oc.STEPControl_StepModelType.STEPControl_AsIs;
  if (
    writer.Transfer(shape, asItIs, true, scope.own(new oc.Message_ProgressRange())) !== done ||
    writer.Write(FILE) !== done
  )
    throw new Declined('refused', 'the result cannot be written as STEP');
  const step = oc.FS.readFile(FILE, { encoding: 'utf8' });
  oc.FS.unlink(FILE);
  const bounds = scope.own(new oc.Bnd_Box());
  oc.BRepBndLib.Add(shape, bounds, false);
  bounds.Add(scope.point([0, 0, 0]));
  return { step, rounding: WRITTEN_PRECISION * Math.sqrt(bounds.SquareExtent()) };
}
