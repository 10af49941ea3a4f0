import { pipePayload, type PipeCase, type PipePayload } from '../../format/geometry/pipe-case.js';
import { ringArea, type Answer, type Point, type Point2 } from '../../format/index.js';
import { findShells } from '../mesh/shells.js';
import { measureTriangles, pointWithin, Surface } from '../mesh/surface.js';
import type { Reference } from '../reference.js';
import { checkClosed, checkNumbers, missingMesh } from '../solid/form.js';
import { figure, type Fault } from '../solid/truth.js';
import { along, cross, dot, minus, norm } from '../space/vectors.js';
import { extentOf, payloadOf, referenceOf, reject, some, type Findings } from './findings.js';
import { gapToSegment, mix, most } from './search.js';
import { Frames, TrueSpine } from './true-pipe.js';

/** The share by which two searches for the safe radius may differ. Within it, building and declining are both right. */
const agreement = 1e-6;

export function judgePipe({ pipe: job, expect }: PipeCase): Reference {
  const reach = job.radius ?? most(job.profile?.[0].map(([x, y]) => Math.hypot(x, y)) ?? []);
  const extent = extentOf(job.spine.points, 2 * reach);
  const spine = new TrueSpine(job.spine, extent.rounding);
  const found = spine.safeRadius();
  return referenceOf(extent, job.accuracy, (answer, findings) => {
    const payload = payloadOf(pipePayload, answer);
    const stated = payload.safeRadius ?? Infinity;
    const exceeds = (a: number, b: number) =>
      1 / (b * (1 + agreement) + 1e-8 * extent.size) - 1 / a > 1e-10 / extent.size;
    const witness = spine.curve.point(payload.at[0]);
    if (exceeds(stated, found))
      reject('safe-radius', `the pipe meets itself at a radius of ${found}, less than the stated ${stated}`, witness);
    const shown = radiusShownBy(spine, payload);
    if (exceeds(shown, stated))
      reject(
        'safe-radius',
        `the sections at ${payload.at.join(' and ')} meet at a radius of ${shown}, not ${stated}`,
        witness,
      );
    if (expect && (exceeds(stated, expect.safeRadius) || exceeds(expect.safeRadius, stated))) {
      reject('expect', `the safe radius is ${stated}, where ${expect.safeRadius} is expected`, witness);
    }
    if (payload.built ? exceeds(reach, stated) : exceeds(stated, reach)) {
      reject(
        'degenerate',
        `a pipe that reaches ${reach} was ${payload.built ? '' : 'not '}built, and the safe radius is ${stated}`,
        witness,
      );
    }
    if (payload.built) checkSolid(new TruePipe(spine, reach, job.profile, job.across), answer, findings);
  });
}

function radiusShownBy(spine: TrueSpine, { kind, at: [s, t] }: PipePayload): number {
  if (![s, t].every((each) => each >= spine.curve.from && each <= spine.curve.to)) return Infinity;
  if (kind === 'local') return 1 / spine.curvatureAt(s);
  return s === t ? Infinity : spine.meetingRadius(s, t);
}

const raised = ([x, y]: Point2): Point => [x, y, 0];

class TruePipe {
  readonly frames: Frames;

  constructor(
    readonly spine: TrueSpine,
    readonly reach: number,
    private readonly profile?: readonly Point2[][],
    across?: Point,
  ) {
    const { tangent } = spine.section(spine.curve.from);
    this.frames = new Frames(spine, across ?? cross(tangent, Math.abs(tangent[0]) < 0.5 ? [1, 0, 0] : [0, 1, 0]));
  }

  /** The distance from the section's outline, negative inside it. */
  outside(x: number, y: number): number {
    if (!this.profile) return Math.hypot(x, y) - this.reach;
    const edges = this.profile.flatMap((ring) => ring.map((a, i) => [a, ring[(i + 1) % ring.length]]));
    const passed = edges.filter(
      ([a, b]) => a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1]),
    );
    return (
      (passed.length % 2 ? -1 : 1) * Math.min(...edges.map(([a, b]) => gapToSegment([x, y, 0], raised(a), raised(b))))
    );
  }

  /** No less than the distance from a point to the pipe's boundary. */
  distance(point: Point, tolerance: number): number {
    const { curve, locus, closed } = this.spine;
    const feet = locus.feet(point, this.reach + tolerance).map(({ t }) => t);
    const distances = [...new Set([...feet, curve.from, curve.to])].map((t) => {
      const section = this.spine.section(t);
      const offset = minus(point, section.point);
      const height = dot(offset, section.tangent);
      if (Math.abs(height) > 2 * tolerance) return Math.abs(height);
      const [x, y] = this.frames.axes(t).map((axis) => dot(offset, axis));
      const isCap = !closed && (t === curve.from || t === curve.to);
      return Math.hypot(height, isCap ? Math.max(0, this.outside(x, y)) : this.outside(x, y));
    });
    return Math.min(...distances);
  }

  /** Points of the section that are more than `depth` inside it. */
  deepPoints(depth: number): Point2[] {
    const steps = [-0.85, -0.6, -0.3, 0, 0.3, 0.6, 0.85].map((share) => share * this.reach);
    return steps.flatMap((x) => steps.map((y): Point2 => [x, y])).filter(([x, y]) => this.outside(x, y) < -depth);
  }

  /** The section's area times the spine's length: exact for a circle, and off by its first moment for a profile. */
  volume(): { value: number; slack: number } {
    const { profile, reach, frames } = this;
    if (!profile) return { value: Math.PI * reach * reach * frames.length, slack: 0 };
    const area = profile.reduce((sum, ring, i) => sum + (i === 0 ? 1 : -1) * Math.abs(ringArea(ring)), 0);
    const tangents = this.spine.locus.places.map((t) => this.spine.section(t).tangent);
    const turning = tangents.slice(1).reduce((sum, tangent, i) => sum + norm(minus(tangent, tangents[i])), 0);
    return { value: area * frames.length, slack: area * reach * turning };
  }
}

function checkSolid(pipe: TruePipe, answer: Answer, findings: Findings): void {
  const refuse = (fault?: Fault) => fault && reject(fault.check, fault.reason, fault.witness, fault.verdict);
  const mesh = answer.mesh ?? reject(missingMesh.check, missingMesh.reason, undefined, 'invalid');
  refuse(checkNumbers(answer, mesh));
  const surface = new Surface(mesh);
  refuse(checkClosed(findShells(mesh, surface)));
  const { tolerance } = findings;
  const probes = some(surface.triangles, 61).flatMap((triangle, i) => [
    i % 2 ? triangle.a : mix(triangle.a, triangle.b, 0.5),
    pointWithin(triangle),
  ]);
  for (const point of probes) findings.off('place', 'the mesh misses the pipe', pipe.distance(point, tolerance), point);
  const { volume, area } = measureTriangles(surface.triangles);
  const truth = pipe.volume();
  if (Math.abs(volume - truth.value) > truth.slack + area * tolerance)
    reject('volume', `the volume is ${figure(volume)}, not ${figure(truth.value)}`);
  const { curve, locus } = pipe.spine;
  const deep = pipe.deepPoints(1.5 * tolerance);
  const places = some(
    locus.places.slice(1).map((t, i) => (t + locus.places[i]) / 2),
    24,
  );
  for (const [i, t] of (deep.length > 0 ? places : []).entries()) {
    const [[x, y], [a, b]] = [pipe.frames.axes(t), deep[(7 * i) % deep.length]];
    const point = along(along(curve.point(t), x, a), y, b);
    const winding = surface.winding(point);
    if (winding !== 1 && pipe.distance(point, tolerance) > tolerance)
      reject('place', `the mesh wraps a point inside the pipe ${winding} times`, point);
  }
}
