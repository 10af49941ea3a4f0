import { cross, dot, lerp, norm, sub, type Vec2, type Vec3 } from '../../math/vec3.js';
import { momentsOf } from '../moments.js';
import type { BrepFace, BrepShell } from './elements.js';

/** Calls `visit` with triangles whose signed sum is the shell, their corners taken from `origin`. */
function forEachFanTriangle(shell: BrepShell, origin: Vec3, visit: (a: Vec3, b: Vec3, c: Vec3) => void): void {
  for (const face of shell.members) {
    for (const loop of face.loops) {
      const points = loop.points().map((point) => sub(point, origin));
      for (let i = 2; i < points.length; i++) visit(points[0], points[i - 1], points[i]);
    }
  }
}

export function anyFace(shell: BrepShell): BrepFace {
  const [face] = shell.members;
  return face;
}

const isPolyhedral = (shell: BrepShell): boolean => [...shell.members].every((face) => face.isPolygon);

/** Negative for a cavity. */
export function signedVolume(shell: BrepShell): number {
  if (!isPolyhedral(shell)) return momentsOf([...shell.members], anyFace(shell).region.samplePoint(0))[1];
  let sum = 0;
  forEachFanTriangle(shell, anyFace(shell).outer.first.origin.point, (a, b, c) => (sum += dot(a, cross(b, c))));
  return sum / 6;
}

/** Whether a polyhedral shell, facing either way, winds round a point that is not on it. */
export function windsRound(shell: BrepShell, point: Vec3): boolean {
  let halfAngle = 0;
  forEachFanTriangle(shell, point, (a, b, c) => {
    const [la, lb, lc] = [norm(a), norm(b), norm(c)];
    halfAngle += Math.atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
  });
  return Math.abs(halfAngle) > Math.PI;
}

/** Drops the coordinate along which `normal` is longest, keeping counter-clockwise loops so. */
export function projectionAlong(normal: Vec3): (point: Vec3) => Vec2 {
  const sizes = normal.map(Math.abs);
  const axis = sizes.indexOf(Math.max(...sizes));
  const [u, v] = normal[axis] > 0 ? [(axis + 1) % 3, (axis + 2) % 3] : [(axis + 2) % 3, (axis + 1) % 3];
  return (point) => [point[u], point[v]];
}

/** A point well inside the largest face of a shell, and so on no other shell. */
export function pointOnShell(shell: BrepShell): Vec3 {
  if (!isPolyhedral(shell)) return [...shell.members].reduce((a, b) => (b.area > a.area ? b : a)).region.samplePoint(0);
  const areas = [...shell.members].map((face) => ({ face, area: norm(face.outer.areaVector()) }));
  const { face } = areas.reduce((best, next) => (next.area > best.area ? next : best));
  const project = projectionAlong(face.outer.areaVector());
  const sides = face.halfEdges().map((h) => [h.origin.point, h.destination.point]);
  const level = middleOfWidestGap(sides.map(([from]) => project(from)[1]));
  const crossings = sides.flatMap(([from, to]): Vec3[] => {
    const [a, b] = [project(from)[1] - level, project(to)[1] - level];
    return a < 0 === b < 0 ? [] : [lerp(from, to, a / (a - b))];
  });
  crossings.sort((p, q) => project(p)[0] - project(q)[0]);
  return crossings.length < 2 ? sides[0][0] : lerp(crossings[0], crossings[1], 0.5);
}

function middleOfWidestGap(values: number[]): number {
  values.sort((a, b) => a - b);
  let widest = 1;
  for (let i = 2; i < values.length; i++) {
    if (values[i] - values[i - 1] > values[widest] - values[widest - 1]) widest = i;
  }
  return (values[widest - 1] + values[widest]) / 2;
}
