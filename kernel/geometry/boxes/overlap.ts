import { lerp, type Vec3 } from '../../math/vec3.js';
import type { Bounds } from '../bounds.js';

export function meetsSegment({ min, max }: Bounds, a: Vec3, b: Vec3): boolean {
  let enter = 0;
  let leave = 1;
  for (let k = 0; k < 3; k++) {
    const step = b[k] - a[k];
    if (step === 0) {
      if (a[k] < min[k] || a[k] > max[k]) return false;
      continue;
    }
    enter = Math.max(enter, ((step > 0 ? min[k] : max[k]) - a[k]) / step);
    leave = Math.min(leave, ((step > 0 ? max[k] : min[k]) - a[k]) / step);
  }
  return enter <= leave;
}

/** By separating axes. All three corners are projected on each, so an axis spoilt by rounding never separates wrongly. */
export function meetsTriangle(box: Bounds, a: Vec3, b: Vec3, c: Vec3): boolean {
  for (let k = 0; k < 3; k++) {
    if (Math.min(a[k], b[k], c[k]) > box.max[k] || Math.max(a[k], b[k], c[k]) < box.min[k]) return false;
  }
  const ux = b[0] - a[0];
  const uy = b[1] - a[1];
  const uz = b[2] - a[2];
  const vx = c[0] - a[0];
  const vy = c[1] - a[1];
  const vz = c[2] - a[2];
  if (separates(box, a, b, c, uy * vz - uz * vy, uz * vx - ux * vz, ux * vy - uy * vx)) return false;
  return !(
    edgeSeparates(box, a, b, c, ux, uy, uz) ||
    edgeSeparates(box, a, b, c, vx, vy, vz) ||
    edgeSeparates(box, a, b, c, vx - ux, vy - uy, vz - uz)
  );
}

function edgeSeparates(box: Bounds, a: Vec3, b: Vec3, c: Vec3, x: number, y: number, z: number): boolean {
  return separates(box, a, b, c, 0, z, -y) || separates(box, a, b, c, -z, 0, x) || separates(box, a, b, c, y, -x, 0);
}

function separates({ min, max }: Bounds, a: Vec3, b: Vec3, c: Vec3, x: number, y: number, z: number): boolean {
  const p = a[0] * x + a[1] * y + a[2] * z;
  const q = b[0] * x + b[1] * y + b[2] * z;
  const r = c[0] * x + c[1] * y + c[2] * z;
  const high = (x > 0 ? max : min)[0] * x + (y > 0 ? max : min)[1] * y + (z > 0 ? max : min)[2] * z;
  if (p > high && q > high && r > high) return true;
  const low = (x > 0 ? min : max)[0] * x + (y > 0 ? min : max)[1] * y + (z > 0 ? min : max)[2] * z;
  return p < low && q < low && r < low;
}

/** The parts of a convex polygon below and above a coordinate plane. A polygon within the plane counts as below. */
export function splitPolygon(polygon: readonly Vec3[], axis: number, at: number): [below: Vec3[], above: Vec3[]] {
  if (polygon.every((point) => point[axis] <= at)) return [[...polygon], []];
  if (polygon.every((point) => point[axis] >= at)) return [[], [...polygon]];
  const below: Vec3[] = [];
  const above: Vec3[] = [];
  polygon.forEach((from, i) => {
    const to = polygon[(i + 1) % polygon.length];
    if (from[axis] <= at) below.push(from);
    if (from[axis] >= at) above.push(from);
    if ((from[axis] < at && to[axis] > at) || (from[axis] > at && to[axis] < at)) {
      const crossing: [number, number, number] = [...lerp(from, to, (at - from[axis]) / (to[axis] - from[axis]))];
      crossing[axis] = at;
      below.push(crossing);
      above.push(crossing);
    }
  });
  return [below, above];
}
