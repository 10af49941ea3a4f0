import { coverPayload, type CoverCase } from '../format/geometry/cover-case.js';
import { curveFitPayload, surfaceFitPayload, type FitCase } from '../format/geometry/fit-case.js';
import { leafCells, octreePayload, readCells, type OctreeCase } from '../format/geometry/octree-case.js';
import {
  curveOffsetPayload,
  profileOffsetPayload,
  surfaceOffsetPayload,
  type OffsetCase,
} from '../format/geometry/offset-case.js';
import { patchesPayload, type PatchesCase } from '../format/geometry/patches-case.js';
import { pipePayload, type PipeCase } from '../format/geometry/pipe-case.js';
import { isCurvedModel, isKind, type Answer, type Case, type Point } from '../format/index.js';
import { curvedTruth } from '../judge/curved/truth.js';
import { some } from '../judge/geometry/findings.js';
import { borderOf, gregoryAt } from '../judge/geometry/gregory.js';
import { evenly } from '../judge/geometry/search.js';
import { Curve } from '../judge/geometry/splines.js';
import { cubicAt } from '../judge/geometry/strands.js';
import { plainModel } from '../judge/solid/plain.js';
import { polyhedralTruth } from '../judge/solid/polyhedral.js';
import { scaleOf } from '../judge/solid/scale.js';
import { along } from '../judge/space/vectors.js';
import { meshOf, patchMesh, polylineOf } from './sampling.js';
import type { Drawing, Layer } from './types.js';

export type { Drawing, Layer, Plot } from './types.js';

/** The most boxes in one layer. */
const mostBoxes = 20_000;

/** What a case gives, and what the answer makes of it if it is well formed. Nothing for solid and surface cases. */
export function drawCase(subject: Case, answer?: Answer): Drawing | undefined {
  const drawing = drawKind(subject, answer);
  const isShown = ({ points, polylines, boxes, mesh }: Layer) =>
    (points ?? polylines ?? boxes ?? mesh?.triangles ?? []).length > 0;
  return drawing && { ...drawing, layers: drawing.layers.filter(isShown) };
}

function drawKind(subject: Case, answer?: Answer): Drawing | undefined {
  if (isKind(subject, 'offset')) return { layers: drawOffset(subject, answer?.payload) };
  if (isKind(subject, 'pipe')) return { layers: drawPipe(subject, answer) };
  if (isKind(subject, 'fit')) return drawFit(subject, answer?.payload);
  if (isKind(subject, 'patches')) return { layers: drawPatches(subject, answer?.payload) };
  if (isKind(subject, 'cover')) return { layers: drawCover(subject, answer?.payload) };
  return isKind(subject, 'octree') ? { layers: drawOctree(subject, answer?.payload) } : undefined;
}

const pointsOf = (items: readonly { point: Point }[] = []): Point[] => items.map(({ point }) => point);

function drawOffset({ offset: { curves, profile = [], surface } }: OffsetCase, payload: unknown): Layer[] {
  if (surface) {
    const { data } = surfaceOffsetPayload.safeParse(payload);
    return [
      { label: 'Surface', role: 'input', mesh: patchMesh(surface) },
      { label: 'Offset', role: 'result', mesh: data && patchMesh(data.surface) },
      { label: 'Ridges', role: 'mark', polylines: data?.ridges.map(pointsOf) },
      { label: 'Self-intersections', role: 'mark', polylines: data?.crossings.map(pointsOf) },
    ];
  }
  const { data } = curveOffsetPayload.safeParse(payload);
  const trimmed = data?.trimmed ?? profileOffsetPayload.safeParse(payload).data?.loops;
  return [
    { label: curves ? 'Curve' : 'Profile', role: 'input', polylines: (curves ?? profile.flat()).map(polylineOf) },
    { label: 'Untrimmed offset', role: 'aside', polylines: data?.pieces.map(({ curve }) => polylineOf(curve)) },
    { label: 'Trimmed offset', role: 'result', polylines: trimmed?.flat().map(polylineOf) },
    { label: 'Cusps', role: 'mark', points: pointsOf(data?.cusps) },
    { label: 'Self-intersections', role: 'mark', points: pointsOf(data?.crossings) },
  ];
}

function drawPipe({ pipe: { spine } }: PipeCase, answer?: Answer): Layer[] {
  const { data } = pipePayload.safeParse(answer?.payload);
  const threes = (flat: ArrayLike<number>): Point[] =>
    Array.from({ length: Math.floor(flat.length / 3) }, (_, i) => [flat[3 * i], flat[3 * i + 1], flat[3 * i + 2]]);
  const mesh = answer?.mesh && { vertices: threes(answer.mesh.positions), triangles: threes(answer.mesh.triangles) };
  const limit = data && data.safeRadius !== null ? data.at.map((t) => new Curve(spine).point(t)) : [];
  return [
    { label: 'Spine', role: 'input', polylines: [polylineOf(spine)] },
    { label: 'Pipe', role: 'result', mesh },
    { label: `Safe radius ${data?.safeRadius?.toPrecision(6)} (${data?.kind})`, role: 'mark', points: limit },
  ];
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

function drawPatches({ patches: { vertices, faces } }: PatchesCase, payload: unknown): Layer[] {
  const { data } = patchesPayload.safeParse(payload);
  const { gregory = [], edges = [] } = data ?? {};
  const traced = (points: readonly Point[]) => evenly(16).map((t) => cubicAt(points, t));
  return [
    {
      label: 'Polyhedron',
      role: 'input',
      polylines: faces.map((face) => [...face, face[0]].map((vertex) => vertices[vertex])),
    },
    {
      label: 'Gregory patches',
      role: 'result',
      mesh: meshOf(
        gregory.map(
          ({ points }) =>
            (u, v) =>
              gregoryAt(points, u, v),
        ),
        gregory.length > 500 ? 3 : 8,
      ),
    },
    {
      label: 'Patch borders',
      role: 'aside',
      polylines: gregory.flatMap(({ points }) => [0, 1, 2, 3].map((side) => traced(borderOf(points, side)))),
    },
    {
      label: 'Creases',
      role: 'mark',
      polylines: edges.filter(({ crease }) => crease).map(({ points }) => traced(points)),
    },
  ];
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
    { label: 'Full cells', role: 'result', boxes: cells('1') },
    { label: 'Partial cells', role: 'aside', boxes: cells('?') },
    classed('in'),
    classed('on'),
  ];
}
