import { foldModel, type LeafShape, type SolidCase, type TransformStep } from '../../../corpus/format/index.js';
import * as kernel from '../../../kernel/index.js';
import { Declined } from '../adapter.js';
import { buildByEulerOperators } from './euler.js';
import { solidsOfPart } from './parts.js';

type Operand = kernel.Solid | kernel.HalfSpace;

/** The solid that a case's model stands for. */
export function buildSolid(subject: Pick<SolidCase, 'model' | 'shapes' | 'tolerance'>): kernel.Solid {
  const options = { tolerance: subject.tolerance };
  const result = foldModel<Operand>(subject, {
    leaf: (shape) => buildLeaf(shape, options),
    combine: (operation, operands) => kernel[operation](operands, options),
    hull: (operands) => kernel.hull(operands.filter((operand) => operand instanceof kernel.Solid)),
    transform: (solid, steps) => steps.reduce((moved, step) => moved.transform(transformOf(step)), solid),
  });
  if (!(result instanceof kernel.Solid)) throw new Declined('unsupported', 'a half-space is not a solid');
  // A model without a Boolean is also to be taken exactly, when the case asks for that.
  const stillRounded = subject.tolerance === 0 && !result.report && !result.isCurved;
  return stillRounded ? kernel.union(result, options) : result;
}

function buildLeaf(shape: LeafShape, options: { tolerance?: number }): Operand {
  switch (shape.type) {
    case 'box':
      return kernel.box(shape.min, shape.max);
    case 'cylinder':
      return kernel.cylinder(shape);
    case 'cone':
      return kernel.cone(shape);
    case 'sphere':
      return kernel.sphere(shape);
    case 'torus':
      return kernel.torus(shape);
    case 'extrude':
      return kernel.extrude(shape.profile, shape.height);
    case 'revolve':
      return kernel.revolve(shape.profile, shape);
    case 'polyhedron':
      return kernel.polyhedron(shape.vertices, shape.faces, { resolve: true });
    case 'sweep':
      return kernel.sweep(shape.profile, shape);
    case 'euler':
      return buildByEulerOperators(shape.steps);
    case 'halfspace':
      return kernel.halfSpace(shape);
    case 'nurbs':
      return kernel.solidFromPatches(shape.patches.map((patch) => kernel.NurbsSurface.of(patch)));
    case 'step': {
      const solids = solidsOfPart(shape);
      return solids.length === 1 ? solids[0] : kernel.union(solids, options);
    }
    case 'file':
      throw new Declined('unsupported', 'files are read before a case reaches a kernel');
  }
}

export function transformOf(step: TransformStep): kernel.Transform {
  if ('translate' in step) return kernel.Transform.translation(step.translate);
  if ('rotate' in step) return kernel.Transform.rotation(step.rotate.axis, step.rotate.degrees, step.rotate.about);
  if ('mirror' in step) return kernel.Transform.mirror(step.mirror.normal, step.mirror.about);
  return 'scale' in step ? kernel.Transform.scaling(step.scale) : kernel.Transform.matrix(step.matrix);
}
