export * from './answer.js';
export * from './case.js';
export * from './errors.js';
export { allowedRelativeError, type Point, type Point2 } from './fields.js';
export * from './fold.js';
export { caseKinds } from './kinds.js';
export { limits } from './limits.js';
export { cachedByText, partHash } from './part-text.js';
export { arcOf, hasArcs, pointOnArc, ringArea, straighten } from './profile.js';
export type { Arc, Profile, ProfilePoint, StraightProfile } from './profile.js';
export * from './read.js';
export { hasOperands, isBoolean, operations } from './shapes.js';
export type { BooleanShape, LeafShape, Model, NamedShapes, Operation, RefShape, Shape, ShapeOfType } from './shapes.js';
export type { SolidCase, SolidExpectation } from './solid-case.js';
export type { SurfaceCase } from './surface-case.js';
export type { NurbsPatch, Surface } from './surfaces.js';
export {
  applyMatrix,
  composeMatrices,
  cosSin,
  determinant,
  identityMatrix,
  invertMatrix,
  matrixOf,
} from './transform.js';
export type { Matrix, TransformStep } from './transform.js';
export * from './facets.js';
