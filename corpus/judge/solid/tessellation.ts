import type { Point } from '../../format/index.js';
import { checkArea, checkCentroid, volumeAllowance, type Comparison } from './measures.js';
import { isOnFlushCap } from './sheets.js';
import type { Fault } from './truth.js';

/**
 * A curved solid can be right and its mesh wrong. When the kernel's own measures are right and every vertex lies
 * on the true boundary, the fault is put down to the tessellation. The verdict stands, as users get that mesh too.
 */
export function attribute(fault: Fault, comparison: Comparison): Fault {
  const { answer, surface, truth, allowance } = comparison;
  const { volume, area } = answer.measures ?? {};
  if (allowance.chord === 0 || volume === undefined || area === undefined) return fault;
  const isOnBoundary = (point: Point) =>
    Math.abs(truth.field.at(...point)) <= allowance.distance && !isOnFlushCap(truth.field, point, allowance.distance);
  const solidIsRight =
    answer.valid !== false &&
    Math.abs(volume - truth.measures.volume) <= volumeAllowance(comparison, allowance.distance) &&
    !checkArea(comparison) &&
    !checkCentroid({ ...comparison, mesh: { ...comparison.mesh, centroid: truth.measures.centroid } }) &&
    surface.vertices.every((vertex) => !vertex || isOnBoundary(vertex));
  if (!solidIsRight) return fault;
  const reason = `the measures and the vertices are right, but ${fault.reason}`;
  return { ...fault, check: 'tessellation', stage: 'meshing', reason };
}
