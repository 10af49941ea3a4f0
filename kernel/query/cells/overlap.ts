import { lerp, type Vec3 } from '../../math/vec3.js';

/** A closed box with faces parallel to the coordinate planes. */
export interface AlignedBox {
  readonly min: Vec3;
  readonly max: Vec3;
}

export function boxAround(points: Iterable<Vec3>): AlignedBox {
  const min: [number, number, number] = [Infinity, Infinity, Infinity];
  const max: [number, number, number] = [-Infinity, -Infinity, -Infinity];
  for (const point of points) {
    for (let k = 0; k < 3; k++) {
      if (point[k] < min[k]) min[k] = point[k];
      if (point[k] > max[k]) max[k] = point[k];
    }
  }
  return { min, max };
}

export function grown({ min, max }: AlignedBox, x: number, y = x, z = x): AlignedBox {
  return { min: [min[0] - x, min[1] - y, min[2] - z], max: [max[0] + x, max[1] + y, max[2] + z] };
}

export const centreOf = (box: AlignedBox): Vec3 => lerp(box.min, box.max, 0.5);

export const longestSide = ({ min, max }: AlignedBox): number =>
  Math.max(max[0] - min[0], max[1] - min[1], max[2] - min[2]);

/** The largest magnitude of any coordinate in the box, which sets the scale of rounding there. */
export const magnitudeOf = ({ min, max }: AlignedBox): number =>
  Math.max(-min[0], -min[1], -min[2], max[0], max[1], max[2]);

export function boxesMeet(a: AlignedBox, b: AlignedBox): boolean {
  for (let k = 0; k < 3; k++) if (a.min[k] > b.max[k] || b.min[k] > a.max[k]) return false;
  return true;
}

export function commonBox(a: AlignedBox, b: AlignedBox): AlignedBox {
  return {
    min: [Math.max(a.min[0], b.min[0]), Math.max(a.min[1], b.min[1]), Math.max(a.min[2], b.min[2])],
    max: [Math.min(a.max[0], b.max[0]), Math.min(a.max[1], b.max[1]), Math.min(a.max[2], b.max[2])],
  };
}

export function holdsPoint({ min, max }: AlignedBox, p: Vec3): boolean {
  return p[0] >= min[0] && p[0] <= max[0] && p[1] >= min[1] && p[1] <= max[1] && p[2] >= min[2] && p[2] <= max[2];
}

export function meetsSegment({ min, max }: AlignedBox, a: Vec3, b: Vec3): boolean {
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
export function meetsTriangle(box: AlignedBox, a: Vec3, b: Vec3, c: Vec3): boolean {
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

function edgeSeparates(box: AlignedBox, a: Vec3, b: Vec3, c: Vec3, x: number, y: number, z: number): boolean {
  return separates(box, a, b, c, 0, z, -y) || separates(box, a, b, c, -z, 0, x) || separates(box, a, b, c, y, -x, 0);
}

function separates({ min, max }: AlignedBox, a: Vec3, b: Vec3, c: Vec3, x: number, y: number, z: number): boolean {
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
