import { coverPayload, type CoverCase } from '../format/geometry/cover-case.js';
import { curveFitPayload, surfaceFitPayload, type FitCase } from '../format/geometry/fit-case.js';
import { leafCells, octreePayload, readCells, type OctreeCase } from '../format/geometry/octree-case.js';
import {
  curveOffsetPayload,
  profileOffsetPayload,
  surfaceOffsetPayload,
  type OffsetCase,
} from '../format/geometry/offset-case.js';
import { isCurvedModel, isKind, type Answer, type Case, type Point } from '../format/index.js';
import { curvedTruth } from '../judge/curved/truth.js';
import { some } from '../judge/geometry/findings.js';
import { plainModel } from '../judge/solid/plain.js';
import { polyhedralTruth } from '../judge/solid/polyhedral.js';
import { scaleOf } from '../judge/solid/scale.js';
import { along } from '../judge/space/vectors.js';
import { drawPatches } from './patches.js';
import { drawPipe } from './pipe.js';
import { boxMesh, patchMesh, polylineOf } from './sampling.js';
import type { Drawing, Layer } from './types.js';

export type { Drawing, Layer, Plot } from './types.js';

/** The most boxes in one layer. */
const mostBoxes = 20_000;
/** The most that are drawn filled. */
const mostBlocks = 3_000;

/** What a case gives, and what the answer makes of it if it is well formed. Nothing for solid and surface cases. */
export function drawCase(subject: Case, answer?: Answer): Drawing | undefined {
  const drawing = drawKind(subject, answer);
  const isShown = ({ points, polylines, boxes, mesh }: Layer) =>
    [points, polylines, boxes, mesh?.triangles].some((parts) => parts?.length);
  return drawing && { ...drawing, layers: drawing.layers.filter(isShown) };
}

function drawKind(subject: Case, answer?: Answer): Drawing | undefined {
  if (isKind(subject, 'offset')) return drawOffset(subject, answer?.payload);
  if (isKind(subject, 'pipe')) return drawPipe(subject, answer);
  if (isKind(subject, 'fit')) return drawFit(subject, answer?.payload);
  if (isKind(subject, 'patches')) return drawPatches(subject, answer?.payload);
  if (isKind(subject, 'cover')) return { layers: drawCover(subject, answer?.payload) };
  return isKind(subject, 'octree') ? { layers: drawOctree(subject, answer?.payload) } : undefined;
}

const pointsOf = (items: readonly { point: Point }[] = []): Point[] => items.map(({ point }) => point);

function drawOffset({ offset: { curves, profile = [], surface } }: OffsetCase, payload: unknown): Drawing {
  if (surface) {
    const { data } = surfaceOffsetPayload.safeParse(payload);
    const layers: Layer[] = [
      { label: 'Surface', role: 'input', mesh: patchMesh(surface) },
      { label: 'Offset', role: 'result', mesh: data && patchMesh(data.surface) },
      { label: 'Ridges', role: 'mark', polylines: data?.ridges.map(pointsOf) },
      { label: 'Self-intersections', role: 'mark', polylines: data?.crossings.map(pointsOf) },
    ];
    return { layers };
  }
  const { data } = curveOffsetPayload.safeParse(payload);
  const trimmed = data?.trimmed ?? profileOffsetPayload.safeParse(payload).data?.loops;
  const layers: Layer[] = [
    { label: curves ? 'Curve' : 'Profile', role: 'input', polylines: (curves ?? profile.flat()).map(polylineOf) },
    { label: 'Untrimmed offset', role: 'aside', polylines: data?.pieces.map(({ curve }) => polylineOf(curve)) },
    { label: 'Trimmed offset', role: 'result', polylines: trimmed?.flat().map(polylineOf) },
    { label: 'Cusps', role: 'mark', points: pointsOf(data?.cusps) },
    { label: 'Self-intersections', role: 'mark', points: pointsOf(data?.crossings) },
  ];
  return { layers, note: trimmed?.length === 0 ? 'The kernel says that trimming leaves nothing.' : undefined };
}

function drawFit({ fit: { points, grid = [] } }: FitCase, payload: unknown): Drawing {
  const given: Layer = { label: 'Points', role: 'input', points: points ?? grid.flat() };
  const { data } = curveFitPayload.safeParse(payload);
  const sheets = surfaceFitPayload.safeParse(payload).data;
  const faired = data?.faired ?? sheets?.faired;
  const layers: Layer[] = [
    given,
    {
      label: 'Fit',
      role: faired ? 'aside' : 'result',
      polylines: data && [polylineOf(data.curve)],
      mesh: sheets && patchMesh(sheets.surface),
    },
    {
      label: 'Faired',
      role: 'result',
      polylines: data?.faired && [polylineOf(data.faired)],
      mesh: sheets?.faired && patchMesh(sheets.faired),
    },
  ];
  const plot = data?.plot?.map(({ length, curvature }) => [length, curvature] as const);
  return {
    layers,
    plots: plot && [
      { label: faired ? 'Curvature after fairing' : 'Curvature', x: 'length', y: 'curvature', points: plot },
    ],
  };
}

function drawCover({ cover: job }: CoverCase, payload: unknown): Layer[] {
  const { data } = coverPayload.safeParse(payload);
  const boxes = job.boxes ?? data?.boxes ?? [];
  const failure = data?.failure;
  return [
    { label: 'Boundary', role: 'input', mesh: { vertices: job.vertices, triangles: job.triangles } },
    { label: 'Boxes', role: job.boxes ? 'input' : 'result', boxes: some(boxes, mostBoxes) },
    {
      label: `Boxes that fail ${failure?.condition}`,
      role: 'mark',
      boxes: boxes.filter((_, i) => failure?.boxes.includes(i)),
    },
    { label: `Where ${failure?.condition} fails`, role: 'mark', points: failure && [failure.near] },
  ];
}

function drawOctree({ octree: job }: OctreeCase, payload: unknown): Layer[] {
  const { data } = octreePayload.safeParse(payload);
  const root = data && readCells(data.ofResult.cells, job);
  const cells = (mark: string) =>
    some(
      (root ? leafCells(root) : []).filter((cell) => cell.mark === mark),
      mostBoxes,
    ).map(({ min, side }) => ({ min, max: along(min, [1, 1, 1], side) }));
  const full = cells('1');
  const model = plainModel({ model: job.solid });
  const truth = isCurvedModel(model) ? curvedTruth(model, scaleOf(model)) : polyhedralTruth(model);
  const polygons = truth.patches.map((patch) => patch.corners());
  let count = 0;
  const triangles = polygons
    .map((polygon) => polygon.map(() => count++))
    .flatMap((ring) => ring.slice(2).map((last, i) => [ring[0], ring[i + 1], last]));
  const classed = (name: string): Layer => ({
    label: `Points ${name}`,
    role: 'mark',
    points: job.points?.filter((_, i) => data?.membership[i] === name),
  });
  return [
    { label: 'Solid', role: 'input', mesh: { vertices: polygons.flat(), triangles } },
    { label: 'Full cells', role: 'result', ...(full.length > mostBlocks ? { boxes: full } : { mesh: boxMesh(full) }) },
    { label: 'Partial cells', role: 'aside', boxes: cells('?') },
    classed('in'),
    classed('on'),
    classed('out'),
  ];
}
