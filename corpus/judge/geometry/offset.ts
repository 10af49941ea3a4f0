import {
  curveOffsetPayload,
  profileOffsetPayload,
  type CurveOffsetPayload,
  type OffsetCase,
} from '../../format/geometry/offset-case.js';
import type { SplineCurve } from '../../format/geometry/splines.js';
import type { Point } from '../../format/index.js';
import type { Reference } from '../reference.js';
import { figure } from '../solid/truth.js';
import { BoxTree } from '../space/box-tree.js';
import { boxOfPoints } from '../space/box.js';
import { minus, norm } from '../space/vectors.js';
import { checkCounts, extentOf, payloadOf, referenceOf, reject, some, type Findings } from './findings.js';
import { checkCritical, heldBound, judgeSurfaceOffset } from './offset-surface.js';
import { distanceTo, gap, Locus, most, sorted } from './search.js';
import { Curve } from './splines.js';
import { ringOffsets, sideOf, TrueOffset, type Part } from './true-offset.js';

export function judgeOffset(subject: OffsetCase): Reference {
  const { curves, profile = [], surface, distance, accuracy } = subject.offset;
  if (surface) return judgeSurfaceOffset(subject, surface);
  const extent = extentOf(
    (curves ?? profile.flat()).flatMap(({ points }) => points),
    Math.abs(distance),
  );
  if (!curves) {
    const rings = ringOffsets(profile, distance, extent.rounding);
    return referenceOf(extent, accuracy, (answer, findings) => {
      const { loops, errorBound } = payloadOf(profileOffsetPayload, answer);
      checkTrimmed(rings, loops, true, heldBound(errorBound, accuracy), findings);
      checkCounts(subject.expect, { paths: loops.length });
    });
  }
  const truth = new TrueOffset(curves, Math.sign(distance), Math.abs(distance), extent.rounding);
  return referenceOf(extent, accuracy, (answer, findings) => {
    const payload = payloadOf(curveOffsetPayload, answer);
    const { cusps, crossings, trimmed } = payload;
    const bound = heldBound(payload.errorBound, accuracy);
    checkPieces(truth, payload, bound, findings);
    // The kernel may point out a sharper place than samples show; the judge measures it for itself.
    const { criticalAt: at } = payload;
    const shown = at ? [false, true].map((below) => 1 - partAt(truth, at.curve, at.t).stretch(at.t, 1, below)) : [];
    checkCritical(payload.criticalDistance, Math.max(truth.sharpest(), ...shown), extent.size, 1e-6);
    checkCusps(truth, payload, findings);
    checkCrossings(truth, payload, findings);
    checkTrimmed([truth], trimmed, false, bound, findings);
    checkCounts(subject.expect, { cusps: cusps.length, crossings: crossings.length, paths: trimmed.length });
  });
}

function partAt(truth: TrueOffset, of: number, t: number): Part {
  const holds = ({ places }: Part) => t >= places[0] && t <= places[places.length - 1];
  const part = truth.parts.find((each) => each.of === of && !each.corner && holds(each));
  return part ?? reject('form', `curve ${of} has no parameter ${t}`, undefined, 'invalid');
}

/** Off the knots and the middles of spans, where an approximation is likely to be exact. */
const probesOf = ({ basis: { breaks } }: Curve): number[] =>
  breaks.slice(1).flatMap((to, i) => [0.27, 0.81].map((share) => breaks[i] + share * (to - breaks[i])));

function checkPieces(truth: TrueOffset, { pieces }: CurveOffsetPayload, bound: number, findings: Findings): void {
  const arcs = pieces.filter(({ corner }) => corner).map(({ curve }) => locusOf(new Curve(curve)));
  const smooth = pieces.filter(({ corner }) => !corner).map(({ curve, of }) => ({ curve: new Curve(curve), of }));
  for (const { curve, of } of smooth) {
    for (const t of some(probesOf(curve), 120)) {
      const [point] = truth.motion(partAt(truth, of, t), t);
      findings.off('bound', 'the approximation misses the offset', gap(curve.point(t), point), point, bound);
    }
  }
  truth.parts.forEach((part) => {
    for (const t of some(part.places, 5)) {
      const [point] = truth.motion(part, t);
      if (part.corner)
        findings.off(
          'pieces',
          'no arc rounds a corner: one is away',
          distanceTo(arcs, point),
          point,
          bound + 1e-9 * truth.distance,
        );
      else if (!smooth.some(({ curve, of }) => of === part.of && t >= curve.from && t <= curve.to)) {
        reject('pieces', `no piece follows curve ${part.of} at t = ${t}`, point);
      }
    }
  });
}

const locusOf = (curve: Curve): Locus => Locus.of(curve, curve.basis.samples(curve.basis.breaks.length > 4 ? 2 : 6));

function checkCusps(truth: TrueOffset, { cusps }: CurveOffsetPayload, findings: Findings): void {
  const { distance } = truth;
  for (const { curve, t, point } of cusps) {
    const part = partAt(truth, curve, t);
    findings.off('cusps', 'a cusp is off the offset', gap(truth.motion(part, t)[0], point), point);
    // Where two curves meet, the stretch may jump from the end of one to the start of the next.
    const next = truth.parts[(truth.parts.indexOf(part) + 1) % truth.parts.length];
    const after = t === part.places.at(-1) ? next.stretch(next.places[0], distance) : part.stretch(t, distance);
    const before = part.stretch(t, distance, true);
    if (before * after > 0 && Math.min(Math.abs(before), Math.abs(after)) > 1e-8) {
      reject('cusps', `there is no cusp at t = ${t}: 1 + κd is ${figure(before)} there`, point);
    }
  }
  for (const part of truth.parts.filter(({ corner }) => !corner)) {
    const clear = part.places
      .map((t) => ({ t, stretch: part.stretch(t, distance) }))
      .filter(({ stretch }) => Math.abs(stretch) > 1e-9);
    clear.slice(1).forEach(({ t, stretch }, i) => {
      if (
        stretch * clear[i].stretch > 0 ||
        cusps.some((cusp) => cusp.curve === part.of && cusp.t >= clear[i].t && cusp.t <= t)
      )
        return;
      reject(
        'cusps',
        `a cusp between t = ${clear[i].t} and ${t} of curve ${part.of} was missed`,
        truth.motion(part, t)[0],
      );
    });
  }
}

function checkCrossings(truth: TrueOffset, { crossings }: CurveOffsetPayload, findings: Findings): void {
  for (const { point, feet } of crossings) {
    if (feet[0].curve === feet[1].curve && feet[0].t === feet[1].t)
      reject('crossings', 'a crossing has one foot twice', point);
    for (const { curve, t } of feet) {
      const part = partAt(truth, curve, t);
      const atEnd = t === part.places[0] || t === part.places.at(-1);
      const miss = atEnd
        ? Math.abs(gap(part.at(t).foot, point) - truth.distance)
        : gap(truth.motion(part, t)[0], point);
      findings.off('crossings', 'a crossing is off the offset', miss, point);
    }
  }
  for (const { point, sine } of clearCrossings(truth, findings.extent.rounding)) {
    const nearest = Math.min(...crossings.map((crossing) => gap(crossing.point, point)));
    if (nearest > findings.tolerance / sine + findings.extent.rounding)
      reject('crossings', 'a self-intersection was missed', point);
  }
}

/** Where chords of the offset cross, and Newton's method then finds that the offset itself does, at a clear angle. */
function clearCrossings(truth: TrueOffset, rounding: number): { point: Point; sine: number }[] {
  const chords = truth.loci.flatMap(({ points, places }, k) =>
    points.slice(1).map((to, i) => ({
      part: truth.parts[k],
      from: places[i],
      to: places[i + 1],
      box: boxOfPoints([points[i], to]),
    })),
  );
  const numbered = chords.map((chord, index) => ({ ...chord, index }));
  const tree = new BoxTree(numbered);
  const crossing = (a: (typeof chords)[number], b: typeof a) => {
    let at = [a, b].map(({ from, to }) => (from + to) / 2);
    for (let round = 0; round < 8; round++) {
      const [[p, dp], [q, dq]] = [truth.motion(a.part, at[0]), truth.motion(b.part, at[1])];
      const sine = Math.abs(sideOf(dp, dq)) / (norm(dp) * norm(dq));
      if (!(sine > 0.02)) break;
      if (gap(p, q) <= rounding) {
        // Not at the end of a part, where a crossing may come and go with the last digit of the distance.
        const isInside = ({ part }: typeof a, k: number) =>
          [part.places[0], part.places[part.places.length - 1]].every(
            (end) => gap(truth.motion(part, end)[0], p) > 1e-2 * truth.distance,
          ) && at[k] >= part.places[0];
        return [a, b].every(isInside) ? [{ point: p, sine }] : [];
      }
      at = [at[0] + sideOf(minus(q, p), dq) / sideOf(dp, dq), at[1] + sideOf(minus(q, p), dp) / sideOf(dp, dq)];
      if (![a, b].every(({ from, to }, k) => at[k] >= from && at[k] <= to)) break;
    }
    return [];
  };
  return numbered.flatMap((a) => tree.search(a.box).flatMap((b) => (b.index > a.index + 1 ? crossing(a, b) : [])));
}

function checkTrimmed(
  truths: readonly TrueOffset[],
  paths: SplineCurve[][],
  closed: boolean,
  bound: number,
  findings: Findings,
): void {
  const { distance } = truths[0];
  const progenitor = truths.flatMap((truth) => truth.progenitor);
  const clearance = (point: Point, expected?: number) => distanceTo(progenitor, point, expected);

  const curves = paths.map((path) => path.map((spline) => new Curve(spline)));
  for (const path of curves) {
    path.forEach((curve, i) => {
      const next = closed ? path[(i + 1) % path.length] : path.at(i + 1);
      const end = curve.point(curve.to);
      if (next && gap(end, next.point(next.from)) > findings.extent.rounding)
        reject('closed', 'a trimmed path is torn', end, 'invalid');
    });
  }
  const offsets = truths.flatMap(({ loci }) => loci);
  for (const curve of curves.flat()) {
    for (const t of [curve.from, ...some(probesOf(curve), 10), curve.to]) {
      const point = curve.point(t);
      findings.off(
        'trimming',
        'the trimmed offset misses its distance',
        Math.abs(clearance(point, distance + bound) - distance),
        point,
        bound,
      );
      if (distanceTo(offsets, point) > distance / 2 + bound)
        reject('trimming', 'the trimmed offset is on the wrong side', point);
    }
  }
  // What is still clear at a tolerance more must be kept. The wings of a fold are too near by only their length squared.
  const kept = curves.flat().map(locusOf);
  const [farther, blur] = [distance + findings.tolerance, 1e-13 * findings.extent.size];
  for (const truth of truths) {
    for (const part of truth.parts) {
      for (const t of outsideFolds(truth, part, farther)) {
        if (clearance(truth.motion(part, t, false, farther)[0]) < farther - blur) continue;
        const [point] = truth.motion(part, t);
        const allowed = bound + findings.tolerance + 3e-6 * findings.extent.size;
        if (distanceTo(kept, point, allowed) <= allowed) continue;
        reject('trimming', 'a part of the offset that keeps its distance was trimmed away', point);
      }
    }
  }
}

/** Places of a part, but none in a fold, nor beside one that is so narrow that samples cannot see its wings. */
function outsideFolds(truth: TrueOffset, part: Part, distance: number): number[] {
  const step = most(part.places.slice(1).map((t, i) => t - part.places[i]));
  const folds = truth
    .folds(part, distance)
    .map(([from, to]) => ({ from, to, wing: to - from < 4 * step ? to - from : 0 }));
  const middles = sorted(part.places.slice(1).map((t, i) => (t + part.places[i]) / 2));
  return some(middles, 60).filter(
    (t) => part.stretch(t, distance) > 0 && folds.every(({ from, to, wing }) => t < from - wing || t > to + wing),
  );
}
