import type { Point } from '../../format/index.js';
import type { TrueMeasures, Truth } from '../solid/truth.js';
import { boxOfPoints, diagonal, distanceToBox } from '../space/box.js';
import { along, greatestStretch } from '../space/vectors.js';
import { Caster } from './caster.js';
import { FaceIntegrator, slots, type Integral } from './integrate.js';
import type { PlacedFace, Scene } from './scene.js';
import { Survey } from './survey.js';

/**
 * Measures a scene by the divergence theorem. Each face is swept by rays, lines or arcs that lie in it; the tree tells
 * which stretches of each ray bound the result; and those are integrated, first along the ray and then across.
 */
export function measureScene(scene: Scene, density: number): Pick<Truth, 'measures' | 'patches' | 'probes'> {
  const faces = scene.bodies.flatMap((body) => body.faces);
  const surveys = new Map(faces.map((face) => [face, new Survey(new Caster(scene, face), density)]));
  shareFindings(surveys);
  const byFace = [...surveys].map(([face, survey]) => ({ face, integrals: new FaceIntegrator(survey).integrate() }));
  const integrals = byFace.flatMap((each) => each.integrals);
  const bounding = byFace.flatMap(({ face, integrals }) => (integrals.length > 0 ? [face] : []));
  const faceCount = new Set(bounding.map((each) => (each.face.partial ? each.surface : each))).size;
  const total: Integral = {
    sums: new Float64Array(slots.count),
    errors: new Float64Array(slots.count),
    patches: integrals.flatMap(({ patches }) => patches),
  };
  for (const { sums, errors } of integrals) {
    sums.forEach((part, k) => (total.sums[k] += part));
    errors.forEach((part, k) => (total.errors[k] += part));
  }
  const flush = [...surveys].filter(([, { caster }]) => caster.neighbours.some((neighbour) => neighbour.flush));
  const flushArea = flush.reduce((sum, [face]) => sum + Math.min(areaRound(face), scene.size ** 2), 0);
  const probes = [...surveys.values()].map(({ caster }) => along(caster.frameAt(0.47, 0.53).point, scene.origin, 1));
  return { measures: measuresFrom(total, scene, flushArea, faceCount), patches: total.patches, probes };
}

/** The area of a face's own box. */
function areaRound({ face: { box }, body }: PlacedFace): number {
  const [a, b, c] = [0, 1, 2].map((k) => box[k + 3] - box[k]);
  return 2 * (a * b + b * c + c * a) * greatestStretch(body.matrix) ** 2;
}

/** Tells each face where the others' rays met it, until none has anything new. */
function shareFindings(surveys: ReadonlyMap<PlacedFace, Survey>): void {
  let fresh = [...surveys.values()];
  for (let round = 0; round < 3 && fresh.length > 0; round++) {
    const meetings = new Map<PlacedFace, Point[]>();
    for (const survey of fresh) {
      for (const { face, point } of meetingsOf(survey)) {
        const points = meetings.get(face);
        if (points) points.push(point);
        else meetings.set(face, [point]);
      }
    }
    fresh = [...meetings].flatMap(([face, points]) => {
      const survey = surveys.get(face);
      return survey?.visit(points) ? [survey] : [];
    });
  }
}

function* meetingsOf(survey: Survey): Iterable<{ face: PlacedFace; point: Point }> {
  const { caster } = survey;
  for (const { from, to, pattern } of survey.panels()) {
    if (pattern === '' || to - from < 16 * survey.precision) continue;
    for (const share of [0.15, 0.8]) {
      const { u, spans } = caster.cast(from + share * (to - from));
      for (const [t, surface] of spans.flatMap((span) => [
        [span.from, span.start] as const,
        [span.to, span.end] as const,
      ])) {
        if (!surface) continue;
        const { point } = caster.frameAt(u, caster.placed.face.even(t));
        for (const face of surface.faces) if (distanceToBox(face.box, ...point) <= 0) yield { face, point };
      }
    }
  }
}

/**
 * Over a closed boundary the normal sums to nothing, and xᵢ·nⱼ to the volume or to nothing. These eleven identities
 * fail if any piece was missed or counted twice, so their worst miss joins the error bound.
 */
function measuresFrom(
  { sums, errors, patches }: Integral,
  { origin, blur }: Scene,
  flushArea: number,
  faceCount: number,
): TrueMeasures {
  const trace = (of: Float64Array) => (of[slots.flux] + of[slots.flux + 4] + of[slots.flux + 8]) / 3;
  const volume = trace(sums);
  const extent = diagonal(boxOfPoints(patches.map(({ point }) => point)));
  const normalLeak = Math.max(...sums.slice(slots.normal, slots.flux).map(Math.abs));
  const fluxLeak = Math.max(
    ...sums.slice(slots.flux, slots.moment).map((part, k) => Math.abs(part - (k % 4 === 0 ? volume : 0))),
  );
  const area = Math.max(0, sums[slots.firmArea]);
  const moment: Point = [sums[slots.moment], sums[slots.moment + 1], sums[slots.moment + 2]];
  const perimeter = 2 * extent * faceCount;
  return {
    volume: Math.max(0, volume),
    // Between flush faces, a sheet may have vanished under the nudges.
    volumeError: trace(errors) + 4 * Math.max(fluxLeak, normalLeak * extent) + blur * (sums[slots.allArea] + flushArea),
    area,
    areaError: errors[slots.firmArea] + 16 * normalLeak + 1e-6 * area + 20 * blur * perimeter,
    perimeter,
    centroid: along(origin, moment, volume > 0 ? 1 / (4 * volume) : 0),
  };
}
