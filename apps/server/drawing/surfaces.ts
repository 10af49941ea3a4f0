import type { SurfaceCase } from '../../../corpus/format/index.js';
import { surfacePayload, type SurfacePayload } from '../../../corpus/format/surface-answer.js';
import { some } from '../../../corpus/judge/geometry/findings.js';
import { surfaceOf } from '../../../jobs/kernels/native/surface.js';
import type { Surface } from '../../../kernel/geometry/nurbs-surface.js';
import type { Domain } from '../../../kernel/geometry/surface.js';
import { closestPointOnSurface, projectOnSurface } from '../../../kernel/geometry/closest.js';
import { distance, type Vec2, type Vec3 } from '../../../kernel/math/vec3.js';
import type { Diagram, Drawing, Layer } from '../schemas/cases.js';

const STEPS = 48;
const MOST_PROJECTED = 200;
const NAMES = ['A', 'B'];

interface Side {
  label: string;
  surface: Surface;
  /** The surface's own, or for a plane the part that is drawn. */
  domain: Domain;
}

const isBounded = ({ domain }: Surface) => [...domain.u, ...domain.v].every(Number.isFinite);

function gridOf(surface: Surface, { u, v }: Domain, steps: number): Vec3[] {
  const at = ([low, high]: readonly number[], step: number) => low + ((high - low) * step) / steps;
  const row = steps + 1;
  return Array.from({ length: row * row }, (_, index) =>
    surface.point(at(u, Math.floor(index / row)), at(v, index % row)),
  );
}

/** Enough of a plane to hold the shadow of the other surface. */
function planeDomain(plane: Surface, other: Surface): Domain {
  if (!isBounded(other)) return { u: [-2, 2], v: [-2, 2] };
  const shadow = gridOf(other, other.domain, 8).map((point) => closestPointOnSurface(plane, point));
  const [u, v] = [0, 1].map((axis) => [Math.min, Math.max].map((end) => end(...shadow.map(({ uv }) => uv[axis]))));
  const margin = Math.max(u[1] - u[0], v[1] - v[0]) / 8;
  return { u: [u[0] - margin, u[1] + margin], v: [v[0] - margin, v[1] + margin] };
}

function sidesOf({ intersect }: SurfaceCase): Side[] {
  const surfaces = intersect.map(surfaceOf);
  return surfaces.map((surface, index) => ({
    label: `${NAMES[index]} · ${intersect[index].type}`,
    surface,
    domain: isBounded(surface) ? surface.domain : planeDomain(surface, surfaces[1 - index]),
  }));
}

function layerOf({ label, surface, domain }: Side): Layer {
  const steps = surface.kind === 'plane' ? 1 : STEPS;
  const triangles = Array.from({ length: steps * steps }, (_, cell) => cell + Math.floor(cell / steps)).flatMap(
    (corner) => [
      [corner, corner + steps + 1, corner + steps + 2],
      [corner, corner + steps + 2, corner + 1],
    ],
  );
  return { label, role: 'input', curved: true, mesh: { vertices: gridOf(surface, domain, steps), triangles } };
}

/** Parameters jump across the domain at a seam, and no line is drawn there. */
function splitAtSeams(line: readonly Vec2[], { domain: { u, v } }: Surface): Vec2[][] {
  const pieces: Vec2[][] = [];
  line.forEach((point, index) => {
    const jumps = (axis: number, [low, high]: readonly number[]) =>
      Math.abs(point[axis] - line[index - 1][axis]) > (high - low) / 2;
    if (index === 0 || (line.length > 2 && (jumps(0, u) || jumps(1, v)))) pieces.push([]);
    pieces[pieces.length - 1].push(point);
  });
  return pieces;
}

/** For a kernel that gives only points. Each is followed from the last, unless that falls short, as it does at a seam. */
function preimageOf(points: readonly Vec3[], surface: Surface): Vec2[] {
  const chosen = some(points, MOST_PROJECTED);
  if (chosen.length === 0) return [];
  // A first point on a seam has two preimages. The second point says on which side the curve goes on.
  let last = closestPointOnSurface(surface, chosen[1] ?? chosen[0]);
  return chosen.map((point) => {
    const near = projectOnSurface(surface, point, last.uv);
    const isFound = near.distance <= 2 * last.distance + distance(last.point, point) / 8;
    last = isFound ? near : closestPointOnSurface(surface, point);
    return last.uv;
  });
}

/** Whether a line is too small to be seen in its domain. */
const isSpeck = (line: readonly Vec2[], { u, v }: Domain): boolean =>
  line.every(([s, t]) => Math.hypot((s - line[0][0]) / (u[1] - u[0]), (t - line[0][1]) / (v[1] - v[0])) < 0.015);

function diagramOf(
  { label, surface, domain }: Side,
  key: 'uvA' | 'uvB',
  { curves, vertices = [] }: SurfacePayload,
): Diagram {
  const preimages = curves
    .map((curve) => curve[key] ?? preimageOf(curve.points, surface))
    .filter(({ length }) => length > 0);
  const dots = [
    ...vertices
      .filter(({ kind }) => kind === 'touch' || kind === 'node')
      .flatMap(({ [key]: uv, point }) => (uv ? [uv] : preimageOf([point], surface))),
    ...preimages.filter((line) => isSpeck(line, domain)).map(([first]) => first),
  ];
  const lines = preimages.flatMap((line) => splitAtSeams(line, surface));
  return { label: `The domain of ${label}`, x: 'u', y: 'v', domain: [domain.u, domain.v], lines, dots };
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
  const diagrams = [diagramOf(sides[0], 'uvA', payload), diagramOf(sides[1], 'uvB', payload)];
  const note = layers.length ? undefined : 'The kernel says that the surfaces do not meet.';
  return {
    ...drawing,
    layers: [...drawing.layers, ...layers],
    diagrams: diagrams.filter(({ lines, dots }) => lines.length + dots.length > 0),
    note,
  };
}
