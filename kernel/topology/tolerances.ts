import type { FaceSurface } from '../geometry/face-surface.js';
import { append, memoised } from '../math/collections.js';
import { steps } from '../math/sampling.js';
import { distance, norm } from '../math/vec3.js';
import { Edge, Vertex } from './edge.js';
import { Face } from './face.js';

/** The samples of a smooth stretch of an edge. Its gap from a surface has few humps, so these miss little of the highest. */
const SAMPLES = 8;

/** A tolerance is this many times the gap that was measured, for what lies between the samples. */
const HEADROOM = 1.25;

/** A gap below this share of the distance from the origin is rounding, and needs no tolerance. */
const ROUNDING = 2.5e-13;

/** The furthest that samples of an edge are from some surfaces. */
export function gapOfEdge({ curve, t0, t1 }: Edge, surfaces: readonly FaceSurface[]): number {
  const isStraight = curve.kind === 'line' && surfaces.every(({ kind }) => kind === 'plane');
  const breaks = curve.subdivision(t0, t1);
  const samples = isStraight ? 1 : breaks.length < 4 ? 2 * SAMPLES : SAMPLES;
  let gap = 0;
  for (let i = 1; i < breaks.length; i++) {
    for (const t of steps(breaks[i - 1], breaks[i], (breaks[i] - breaks[i - 1]) / samples).slice(i === 1 ? 0 : 1)) {
      const point = curve.point(t);
      for (const surface of surfaces) gap = Math.max(gap, Math.abs(surface.distance(point)));
    }
  }
  return gap;
}

/**
 * The faces with each edge and vertex just loose enough to hold the geometry that meets there (Jackson 1995). What needs no
 * change is kept, and no tolerance shrinks. A vertex is at least as loose as its edges.
 * @param isDoubtful the edges to measure; the others are taken to be loose enough
 * @returns the faces in the same order
 */
export function withFittedTolerances(faces: readonly Face[], isDoubtful: (edge: Edge) => boolean = () => true): Face[] {
  const surfacesOf = new Map<Edge, FaceSurface[]>();
  for (const { loops, surface } of faces)
    for (const loop of loops) for (const { edge } of loop) if (isDoubtful(edge)) append(surfacesOf, edge, surface);
  const needs = new Map<Edge | Vertex, number>();
  const need = (element: Edge | Vertex, gap: number, rounding: number): void => {
    if (gap > Math.max(rounding, element.tolerance))
      needs.set(element, Math.max(needs.get(element) ?? 0, HEADROOM * gap));
  };
  for (const [edge, surfaces] of surfacesOf) {
    const rounding = ROUNDING * Math.max(norm(edge.start.point), norm(edge.at(0.5)));
    const gap = gapOfEdge(edge, surfaces);
    need(edge, gap, rounding);
    [edge.start, edge.end].forEach((vertex, share) => {
      const offSurfaces = surfaces.map((surface) => Math.abs(surface.distance(vertex.point)));
      need(vertex, Math.max(gap, distance(vertex.point, edge.at(share)), ...offSurfaces), rounding);
    });
  }
  if (needs.size === 0) return [...faces];
  const vertexOf = memoised((old: Vertex) => (needs.has(old) ? new Vertex(old.point, needs.get(old)) : old));
  const changes = (edge: Edge): boolean => needs.has(edge) || needs.has(edge.start) || needs.has(edge.end);
  const edgeOf = memoised((old: Edge) =>
    changes(old)
      ? new Edge(old.curve, old.t0, old.t1, vertexOf(old.start), vertexOf(old.end), needs.get(old) ?? old.tolerance)
      : old,
  );
  return faces.map((face) => {
    if (!face.loops.some((loop) => loop.some(({ edge }) => changes(edge)))) return face;
    const loops = face.loops.map((loop) => loop.map(({ edge, sense }) => ({ edge: edgeOf(edge), sense })));
    return new Face(face.surface, face.sense, loops);
  });
}
