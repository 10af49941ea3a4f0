import type { TopoDS_Shape } from 'replicad-opencascadejs';
import type { Answer } from '../../../corpus/format/index.js';
import type { Scope } from './scope.js';

/** `Precision::Confusion`: what Open CASCADE promises at best, whatever the size of the model. */
const CONFUSION = 1e-7;
/** The relative error asked of its adaptive integration. */
const ACCURACY = 1e-9;

/**
 * Open CASCADE's own account of a shape. Tolerances grow in a Boolean, and those of vertices are the largest. There is
 * no centroid: the integration controls the error of the volume alone, and the centre of a right solid can be far off.
 */
export function describeShape(
  scope: Scope,
  shape: TopoDS_Shape,
): Required<Pick<Answer, 'measures' | 'tolerance' | 'valid'>> {
  const { oc } = scope;
  const solids = scope.parts(shape, oc.TopAbs_ShapeEnum.TopAbs_SOLID).length;
  if (solids === 0) return { measures: { volume: 0, area: 0, solids }, tolerance: CONFUSION, valid: true };
  const [volume, surface] = [scope.own(new oc.GProp_GProps()), scope.own(new oc.GProp_GProps())];
  oc.BRepGProp.VolumeProperties(shape, volume, ACCURACY, false, false);
  oc.BRepGProp.SurfaceProperties(shape, surface, ACCURACY, false);
  return {
    measures: { volume: volume.Mass(), area: surface.Mass(), solids },
    tolerance: Math.max(CONFUSION, oc.BRep_Tool.MaxTolerance(shape, oc.TopAbs_ShapeEnum.TopAbs_VERTEX)),
    valid: scope.own(new oc.BRepCheck_Analyzer(shape, true, false, false)).IsValid(),
  };
}
