import type { Point, Point2 } from '../../format/index.js';
import { along, cross, dot, minus, norm } from '../space/vectors.js';
import type { Facet } from './body.js';
import { parametersAt } from './nearest.js';
import { heightOver } from './surfaces.js';

/** What lies between a piece of a facet and the true surface. */
export interface Gap {
  /** Positive where the surface is in front of the facet. */
  volume: number;
  error: number;
  /** About the furthest that the two are apart. */
  height: number;
}

/** Dunavant's (1985) rule of degree 4 for a triangle: the shares of the second and third corners, and the weight. */
const rule = [
  [0.091576213509771, 0.109951743655322],
  [0.445948490915965, 0.223381589678011],
].flatMap(([near, weight]) => [
  [near, near, weight],
  [1 - 2 * near, near, weight],
  [near, 1 - 2 * near, weight],
]);

/** The rule's error, as a share of the term for the surface's curvature: the next term is smaller by the turn squared. */
const nextTerm = 0.2;
/** Where knots cross a facet its height is no smooth function, and the rule errs by this share of the gap. */
const knotted = 1e-3;
/** Nor is it where a facet tapers to the apex of a cone, or to a spline's pole. */
const tapered = 1e-2;

export function pointOn({ a, b, c }: Pick<Facet, 'a' | 'b' | 'c'>, s: number, t: number): Point {
  return [
    a[0] + s * (b[0] - a[0]) + t * (c[0] - a[0]),
    a[1] + s * (b[1] - a[1]) + t * (c[1] - a[1]),
    a[2] + s * (b[2] - a[2]) + t * (c[2] - a[2]),
  ];
}

/** Each point of the piece is taken along the surface's normal to its foot. The piece is given as in pieces.ts. */
export function gapUnder(facet: Facet, piece: readonly Point2[]): Gap {
  const gap = { volume: 0, error: 0, height: 0 };
  for (let i = 2; i < piece.length; i++) addTriangle(facet, piece[0], piece[i - 1], piece[i], gap);
  return gap;
}

function addTriangle(facet: Facet, [x, y]: Point2, second: Point2, third: Point2, gap: Gap): void {
  const { face, normal } = facet;
  const share = Math.abs((second[0] - x) * (third[1] - y) - (second[1] - y) * (third[0] - x));
  const points: Point[] = [];
  const normals: Point[] = [];
  let [first, squared] = [0, 0];
  for (const [p, q, weight] of rule) {
    const s = x + p * (second[0] - x) + q * (third[0] - x);
    const t = y + p * (second[1] - y) + q * (third[1] - y);
    const point = pointOn(facet, s, t);
    const foot = face.foot(point, face.surface.isSearched ? parametersAt(facet, s, t) : undefined);
    const height = heightOver(foot, point);
    const slab = (-weight * share * height * dot(foot.normal, normal)) / 2;
    first += slab;
    squared += slab * height;
    gap.height = Math.max(gap.height, 1.2 * Math.abs(height));
    points.push(point);
    normals.push(foot.normal);
  }
  // The normals fan out, so a layer grows wider towards a convex surface.
  const [one, other] = [minus(points[1], points[0]), minus(points[2], points[0])];
  const fanning = along(cross(minus(normals[1], normals[0]), other), cross(one, minus(normals[2], normals[0])), 1);
  const span = cross(one, other);
  const widening = (-squared * dot(fanning, span)) / (2 * norm(span) ** 2) || 0;
  const bend = Math.max(-Math.abs(first) / 2, Math.min(Math.abs(first) / 2, widening));
  gap.volume += first + bend;
  const { poles, ruled, isSearched } = face.surface;
  const tapers = poles.some(({ axis, value }) => ruled || (isSearched && facet.uvs.some((uv) => uv[axis] === value)));
  const roughness = tapers ? tapered : isSearched ? knotted : 0;
  gap.error += nextTerm * Math.abs(bend) + roughness * Math.abs(first);
}
