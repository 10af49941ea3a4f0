/** Drawn with the judge's geometry, so that a fault in the kernel under test cannot hide in its own picture. */
import { meshOf } from '../../../corpus/drawing/sampling.js';
import type { Point, SurfaceCase } from '../../../corpus/format/index.js';
import { surfacePayload, type SurfacePayload } from '../../../corpus/format/surface-answer.js';
import { some } from '../../../corpus/judge/geometry/findings.js';
import type { Pair } from '../../../corpus/judge/surface/forms.js';
import { distance, Sheet } from '../../../corpus/judge/surface/sheet.js';
import type { Diagram, Drawing, Layer } from '../schemas/cases.js';

const STEPS = 48;
const MOST_PROJECTED = 200;
const NAMES = ['A', 'B'];

/** The ranges of u and v. */
type Domain = readonly [Pair, Pair];

interface Side {
  label: string;
  sheet: Sheet;
  /** The surface's own, or for a plane the part that is drawn. */
  domain: Domain;
}

function meshOver(sheet: Sheet, [u, v]: Domain, steps: number) {
  const at = ([low, high]: Pair, share: number) => low + (high - low) * share;
  return meshOf([(s, t) => sheet.at(at(u, s), at(v, t)).point], steps);
}

/** Enough of a plane to hold the shadow of the other surface. */
function planeDomain(plane: Sheet, other: Sheet): Domain {
  if (!other.bounded) {
    const around: Pair = [-2, 2];
    return [around, around];
  }
  const shadow = meshOver(other, other.form.ranges, 8).vertices.map((point) => plane.foot(point, 0).uv);
  const [u, v] = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...shadow.map((uv) => uv[axis]))));
  const margin = Math.max(u[1] - u[0], v[1] - v[0]) / 8;
  return [
    [u[0] - margin, u[1] + margin],
    [v[0] - margin, v[1] + margin],
  ];
}

function sidesOf({ intersect }: SurfaceCase): Side[] {
  const sheets = intersect.map((surface) => new Sheet(surface));
  return sheets.map((sheet, index) => ({
    label: `${NAMES[index]} · ${intersect[index].type}`,
    sheet,
    domain: sheet.bounded ? sheet.form.ranges : planeDomain(sheet, sheets[1 - index]),
  }));
}

function layerOf({ label, sheet, domain }: Side): Layer {
  return { label, role: 'input', curved: true, mesh: meshOver(sheet, domain, sheet.bounded ? STEPS : 1) };
}

/** Parameters jump across the domain at a seam, and no line is drawn there. */
function splitAtSeams(line: readonly Pair[], { closed, form: { ranges } }: Sheet): Pair[][] {
  const pieces: Pair[][] = [];
  line.forEach((point, index) => {
    const jumps = ([low, high]: Pair, axis: number) =>
      closed[axis] && Math.abs(point[axis] - line[index - 1][axis]) > (high - low) / 2;
    if (index === 0 || ranges.some(jumps)) pieces.push([]);
    pieces[pieces.length - 1].push(point);
  });
  return pieces;
}

/** A kernel's own parameters are of its own surfaces, so they are found again. Each point is followed from the last. */
function preimageOf(points: readonly Point[], sheet: Sheet): Pair[] {
  const chosen = some(points, MOST_PROJECTED);
  if (chosen.length === 0) return [];
  let last = sheet.foot(chosen[0], 0);
  return chosen.map((point) => {
    last = sheet.foot(point, 2 * last.distance + distance(last.point, point) / 8, last.uv);
    return last.uv;
  });
}

/** Whether a line is too small to be seen in its domain. */
const isSpeck = (line: readonly Pair[], [u, v]: Domain): boolean =>
  line.every(([s, t]) => Math.hypot((s - line[0][0]) / (u[1] - u[0]), (t - line[0][1]) / (v[1] - v[0])) < 0.015);

function diagramOf({ label, sheet, domain }: Side, { curves, vertices = [] }: SurfacePayload): Diagram {
  const preimages = curves.map(({ points }) => preimageOf(points, sheet)).filter(({ length }) => length > 0);
  const dots = [
    ...vertices
      .filter(({ kind }) => kind === 'touch' || kind === 'node')
      .flatMap(({ point }) => preimageOf([point], sheet)),
    ...preimages.filter((line) => isSpeck(line, domain)).map(([first]) => first),
  ];
  const lines = preimages.flatMap((line) => splitAtSeams(line, sheet));
  return { label: `The domain of ${label}`, x: 'u', y: 'v', domain: [...domain], lines, dots };
}

/** The two surfaces, and with an answer's payload, its curves on them and in both parameter domains. */
export function drawSurfaces(subject: SurfaceCase, answered?: { payload?: unknown }): Drawing {
  const sides = sidesOf(subject);
  const drawing: Drawing = { layers: sides.map(layerOf), marks: [], diagrams: [] };
  if (!answered) return drawing;
  const payload = surfacePayload.safeParse(answered.payload).data;
  if (!payload) return { ...drawing, note: 'The answer holds no curves that can be drawn.' };
  const { curves, vertices = [], overlaps = [], unproved = [] } = payload;
  const pointsOf = (...kinds: string[]) =>
    vertices.filter(({ kind }) => kinds.includes(kind)).map(({ point }) => point);
  const found: Layer[] = [
    {
      label: 'curves',
      role: 'result',
      polylines: curves.map(({ points }) => points),
      points: pointsOf('touch', 'node'),
    },
    {
      label: 'overlaps',
      role: 'result',
      polylines: overlaps.flatMap(({ boundary }) => boundary),
      points: overlaps.map(({ point }) => point),
    },
    { label: 'not proved', role: 'aside', points: unproved.map(({ point }) => point) },
  ];
  const layers = found.filter(({ polylines, points }) => polylines?.length || points?.length);
  const diagrams = sides.map((side) => diagramOf(side, payload));
  const note = layers.length ? undefined : 'The kernel says that the surfaces do not meet.';
  return {
    ...drawing,
    layers: [...drawing.layers, ...layers],
    diagrams: diagrams.filter(({ lines, dots }) => lines.length + dots.length > 0),
    note,
  };
}
