import { allowedRelativeError, type Answer, type Measures, type Ruling, type SurfaceCase } from '../../format/index.js';
import { surfacePayload, type SurfacePayload } from '../../format/surface-answer.js';
import type { Judge } from '../reference.js';
import { doubled, jump, looseEnd, missing } from './branches.js';
import { figure, survey, topologyOf, type Fault } from './drawing.js';
import { Sheet } from './sheet.js';
import { findWitnesses, Gap, headingOf, type Witnesses } from './witnesses.js';

/** No kernel is held to less than this share of the smaller surface's size, whatever it declares. */
const TOLERANCE_CAP = 1e-4;

/** The most points that an answer's curves may have together. */
const MAX_POINTS = 50_000;

export const judgeSurface: Judge<SurfaceCase> = (subject) => {
  const [smaller, larger] = subject.intersect
    .map((surface) => new Sheet(surface))
    .sort((a, b) => (a.size > b.size ? 1 : -1));
  const gap = new Gap(smaller, larger);
  let witnesses: Witnesses | undefined;
  const reference = (): Witnesses =>
    (witnesses ??= smaller.bounded ? findWitnesses(gap) : { crossings: [], touches: [] });
  return { companions: [], rule: (answer) => rule(subject, gap, reference, answer) };
};

function rule(subject: SurfaceCase, gap: Gap, witnesses: () => Witnesses, answer: Answer): Ruling {
  const size = gap.first.bounded ? gap.first.size : 1 + gap.first.reach + gap.second.reach;
  const cap = Math.max(TOLERANCE_CAP * size, 8 * (subject.tolerance ?? 0));
  const tolerance = Math.min(answer.tolerance ?? 0, cap) + gap.rounding;
  const parsed = surfacePayload.safeParse(answer.payload);
  if (!parsed.success) {
    const [{ path, message }] = parsed.error.issues;
    return {
      verdict: 'invalid',
      check: 'form',
      reason: `${['payload', ...path].join('.')}: ${message}`,
      tolerance,
      size,
    };
  }
  const payload = parsed.data;
  const polylines = [
    ...payload.curves.map(({ points }) => points),
    ...(payload.overlaps ?? []).flatMap(({ boundary }) => boundary),
  ];
  if (polylines.reduce((sum, { length }) => sum + length, payload.vertices?.length ?? 0) > MAX_POINTS) {
    return {
      verdict: 'invalid',
      check: 'form',
      reason: `the answer has more than ${MAX_POINTS} points`,
      tolerance,
      size,
    };
  }
  const { drawing, offSurface } = survey(payload, gap, tolerance);
  const stated = { tolerance, size, deviation: drawing.deviation, measures: answer.measures };
  if (offSurface) return { verdict: 'wrong', ...offSurface, ...stated };
  const { counts, free } = topologyOf(drawing, gap, 4 * tolerance);
  const drawn: Measures = { ...counts, length: drawing.segments.reduce((sum, { length }) => sum + length, 0) };
  if (payload.overlaps?.length) drawn.components = answer.measures?.components ?? payload.overlaps.length;
  const measures = { ...drawn, ...answer.measures };
  const gone = gap.first.bounded ? missing(witnesses(), drawing, gap, tolerance) : undefined;
  const fault =
    (gap.first.bounded
      ? (jump(drawing, gap, tolerance) ?? looseEnd(free, drawing, gap, tolerance))
      : planeFault(gap, payload, tolerance)) ??
    (gone?.beyond ? gone : undefined) ??
    doubled(drawing, tolerance) ??
    misreported(drawn, measures, tolerance * payload.curves.length) ??
    unexpected(subject, measures, 10 * tolerance * payload.curves.length);
  const excused = gone ?? unexpected(subject, measures, 0);
  const { check, reason, witness } = fault ?? excused ?? {};
  return { verdict: fault ? 'wrong' : excused ? 'tolerated' : 'pass', check, reason, witness, ...stated, measures };
}

/** Two planes meet in one line, in a whole plane, or not at all. */
function planeFault(
  { first, second }: Gap,
  { curves, overlaps = [] }: SurfacePayload,
  tolerance: number,
): Fault | undefined {
  const here = first.foot([0, 0, 0], Infinity);
  const there = second.foot(here.point, Infinity);
  const { sine } = headingOf(here.normal, there.normal);
  const wanted =
    sine > 1e-12 ? curves.length === 1 : sine > 1e-15 || there.distance > tolerance / 8 || overlaps.length === 1;
  return wanted ? undefined : { check: 'missing', reason: 'the planes meet, and the answer does not have that once' };
}

const COUNTS = ['components', 'loops', 'points', 'nodes'] as const;

/** The kernel's figures must be those of its own curves, which are a little longer than their chords. */
function misreported(drawn: Measures, { length = 0, ...reported }: Measures, slack: number): Fault | undefined {
  const count = COUNTS.find((name) => reported[name] !== drawn[name]);
  if (count)
    return { check: count, reason: `reports ${reported[count]} ${count}, but its curves make ${drawn[count]}` };
  const chords = drawn.length ?? 0;
  if (length >= chords * (1 - 1e-6) - 4 * slack && length <= 1.05 * chords + 4 * slack) return undefined;
  return { check: 'length', reason: `reports a length of ${figure(length)}, but its curves have ${figure(chords)}` };
}

function unexpected({ expect = {} }: SurfaceCase, measures: Measures, slack: number): Fault | undefined {
  const count = COUNTS.find((name) => expect[name] !== undefined && expect[name] !== measures[name]);
  if (count) return { check: count, reason: `expected ${expect[count]} ${count}, but got ${measures[count]}` };
  if (expect.length === undefined) return undefined;
  const error = Math.abs((measures.length ?? 0) - expect.length);
  if (error <= allowedRelativeError(expect.within, 'length') * expect.length + slack) return undefined;
  return { check: 'length', reason: `expected a length of ${expect.length}, but got ${measures.length}` };
}
