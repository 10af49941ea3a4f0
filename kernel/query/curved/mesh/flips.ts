import { cross, dot, norm, sub, type Vec3 } from '../../../math/vec3.js';

/** A flip must gain this much in the cosine, so that rounding cannot flip one diagonal to and fro. */
const LEAST_GAIN = 1e-3;

/**
 * Flips diagonals among the triangles of one cell for as long as that turns the worse of two towards the cell's normal.
 * A triangle on three samples of one edge stands on end, and would lie flat against the neighbouring face.
 */
export function layFlat(triangles: number[], points: readonly Vec3[], normal: Vec3): void {
  const lean = (a: number, b: number, c: number): number => {
    const across = cross(sub(points[b], points[a]), sub(points[c], points[a]));
    return dot(across, normal) / norm(across) || 0;
  };
  const count = triangles.length / 3;
  const cornerAt = (triangle: number, k: number): number => triangles[3 * triangle + (k % 3)];
  const leans = Array.from({ length: count }, (_, t) => lean(cornerAt(t, 0), cornerAt(t, 1), cornerAt(t, 2)));
  const sideFrom = (t: number, from: number, to: number): number =>
    [0, 1, 2].findIndex((k) => cornerAt(t, k) === from && cornerAt(t, k + 1) === to);
  const flip = (t: number, k: number): boolean => {
    const [a, b, c] = [cornerAt(t, k), cornerAt(t, k + 1), cornerAt(t, k + 2)];
    const other = leans.findIndex((_, each) => each !== t && sideFrom(each, b, a) >= 0);
    if (other < 0) return false;
    const d = cornerAt(other, sideFrom(other, b, a) + 2);
    const [first, second] = [lean(c, a, d), lean(d, b, c)];
    if (c === d || Math.min(first, second) <= Math.max(0, Math.min(leans[t], leans[other])) + LEAST_GAIN) return false;
    triangles.splice(3 * t, 3, c, a, d);
    triangles.splice(3 * other, 3, d, b, c);
    [leans[t], leans[other]] = [first, second];
    return true;
  };
  for (let round = 0, changed = true; changed && round < 20; round++) {
    changed = false;
    for (let t = 0; t < count; t++) if (leans[t] < 0.97 && [0, 1, 2].some((k) => flip(t, k))) changed = true;
  }
}
