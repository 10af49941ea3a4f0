import { patchesPayload, type PatchesCase } from '../format/geometry/patches-case.js';
import type { Point } from '../format/index.js';
import { borderOf, gregoryAt } from '../judge/geometry/gregory.js';
import { evenly } from '../judge/geometry/search.js';
import { cubicAt } from '../judge/geometry/strands.js';
import { meshOf } from './sampling.js';
import type { Drawing, Layer } from './types.js';

const traced = (points: readonly Point[]): Point[] => evenly(16).map((t) => cubicAt(points, t));

export function drawPatches({ patches: { vertices, faces } }: PatchesCase, payload: unknown): Drawing {
  const { gregory = [], edges = [], reflex } = patchesPayload.safeParse(payload).data ?? {};
  const sheets = gregory.map(
    ({ points }) =>
      (u: number, v: number) =>
        gregoryAt(points, u, v),
  );
  const curves = (creased: boolean) =>
    edges.filter(({ crease }) => crease === creased).map(({ points }) => traced(points));
  const corner = edges.flatMap(({ ends, points }) =>
    ends.flatMap((end, k) => (end === reflex?.vertex ? [points[3 * k]] : [])),
  );
  const layers: Layer[] = [
    {
      label: 'Polyhedron',
      role: 'input',
      polylines: faces.map((face) => [...face, face[0]].map((vertex) => vertices[vertex])),
    },
    {
      label: 'Gregory patches',
      role: 'result',
      mesh: meshOf(sheets, gregory.length > 500 ? 3 : gregory.length > 100 ? 8 : 16),
    },
    {
      label: 'Patch borders',
      role: 'aside',
      polylines: gregory.flatMap(({ points }) => [0, 1, 2, 3].map((side) => traced(borderOf(points, side)))),
    },
    { label: 'Edges', role: 'result', polylines: curves(false) },
    { label: 'Creases', role: 'mark', polylines: curves(true) },
    { label: 'Reflex corner', role: 'mark', points: corner.slice(0, 1) },
  ];
  return { layers, note: reflex && `The kernel says that a patch would fold in a corner at vertex ${reflex.vertex}.` };
}
