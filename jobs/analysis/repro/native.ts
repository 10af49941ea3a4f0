import type { LeafShape, TransformStep } from '../../../corpus/format/index.js';
import { UsageError } from '../../errors.js';
import { without } from '../shrink/pass.js';
import { call, meshTriangles, type Dialect, type DialectOptions } from './dialect.js';

function leaf(shape: LeafShape): string {
  switch (shape.type) {
    case 'box':
      return call('kernel.box', shape.min, shape.max);
    case 'cylinder':
    case 'cone':
    case 'sphere':
    case 'torus':
      return call(`kernel.${shape.type}`, without(shape, 'type', 'transform'));
    case 'extrude':
      return call('kernel.extrude', shape.profile, shape.height);
    case 'revolve':
      return call('kernel.revolve', shape.profile, without(shape, 'type', 'transform', 'profile'));
    case 'polyhedron':
      return call('kernel.polyhedron', shape.vertices, shape.faces);
    case 'sweep':
      return call('kernel.sweep', shape.profile, without(shape, 'type', 'transform', 'profile'));
    case 'halfspace':
      return call('kernel.halfSpace', without(shape, 'type', 'transform'));
    case 'nurbs':
      return `kernel.solidFromPatches([${shape.patches.map((patch) => call('kernel.NurbsSurface.of', patch)).join(', ')}])`;
    default:
      throw new UsageError(`a script cannot hold ${shape.type} shapes: "brepfarm eval" runs the case itself`);
  }
}

function transformOf(step: TransformStep): string {
  const given = (name: string, ...values: unknown[]) =>
    call(`kernel.Transform.${name}`, ...values.filter((value) => value !== undefined));
  if ('translate' in step) return given('translation', step.translate);
  if ('rotate' in step) return given('rotation', step.rotate.axis, step.rotate.degrees, step.rotate.about);
  if ('mirror' in step) return given('mirror', step.mirror.normal, step.mirror.about);
  return 'scale' in step ? given('scaling', step.scale) : given('matrix', step.matrix);
}

export function nativeDialect({ tolerance }: DialectOptions): Dialect {
  const options = tolerance === undefined ? '' : `, { tolerance: ${tolerance} }`;
  return {
    imports: "import * as kernel from 'brepfarm/kernel';",
    helpers: {
      meshTriangles,
      trianglesOf: 'const trianglesOf = ({ positions, triangles }) => meshTriangles(positions, triangles);',
    },
    halfSpaces: true,
    leaf,
    part(text, body) {
      const bytes = `new TextEncoder().encode(${text})`;
      return body
        ? `kernel.readStep(${bytes}).bodies[${body - 1}].read().solid`
        : `kernel.readSolid(${bytes}, 'part.step')`;
    },
    side: (reach) =>
      `{ in: 'inside', on: 'on the boundary of', out: 'outside' }[kernel.classifyPoint(result, witness, { tolerance: ${reach} })]`,
    combine: (operation, operands) => `kernel.${operation}([${operands.join(', ')}]${options})`,
    hull: (operands) => `kernel.hull(${operands.join(', ')})`,
    transform: (solid, steps) => solid + steps.map((step) => `.transform(${transformOf(step)})`).join(''),
    volume: 'kernel.measure(result).volume',
    area: 'kernel.measure(result).area',
    triangles: 'trianglesOf(kernel.triangulate(result))',
  };
}
