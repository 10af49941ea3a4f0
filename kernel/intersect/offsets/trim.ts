/** The parts of an offset that keep their distance from the whole progenitor, joined into paths. */
import { ascending } from '../../geometry/bending/spans.js';
import { boundsOf } from '../../geometry/bounds.js';
import { boxAround, grown, overlaps } from '../../geometry/boxes/box.js';
import { closestPointOnCurve } from '../../geometry/closest.js';
import { distance as distanceBetween, type Vec3 } from '../../math/vec3.js';
import { chordLengthOf, type OffsetArc, type Step } from './arcs.js';
import type { ArcContacts, CrossingScales } from './crossings.js';

/** Arcs that follow one another with no crossing or cusp between, so that all are kept or none. */
export type ArcRun = OffsetArc[];

const lengthOf = (run: ArcRun): number => run.reduce((sum, arc) => sum + chordLengthOf(arc), 0);
const startOf = (run: ArcRun): Vec3 => run[0].start.point;
const endOf = (run: ArcRun): Vec3 => run[run.length - 1].end.point;

export function keptRuns(
  loops: readonly OffsetArc[][],
  { crossings, merges }: ArcContacts,
  steps: readonly Step[],
  distance: number,
  { noise, touch }: CrossingScales,
): ArcRun[] {
  const cuts = new Map<OffsetArc, Set<number>>();
  for (const { arcs, at } of [...crossings, ...merges]) {
    arcs.forEach((arc, k) => cuts.set(arc, (cuts.get(arc) ?? new Set<number>()).add(at[k])));
  }
  const candidates = loops.flatMap((arcs) => withoutFolds(runsOf(arcs, cuts), touch));
  const runs = candidates.filter(({ run }) => lengthOf(run) > noise);
  const probes = runs.map(({ run }) => {
    const { track, start, end } = run.reduce((a, b) => (chordLengthOf(b) > chordLengthOf(a) ? b : a));
    return track.at((start.t + end.t) / 2).point;
  });
  // Of two arcs that have merged, neither may be dropped for the other.
  const slack = merges.length > 0 ? 4 * touch : Math.min(touch / 4, 1e-9 * Math.abs(distance));
  const reach = Math.abs(distance) - slack - noise;
  const near = overlaps(
    probes.map((probe) => grown(boxAround([probe]), reach)),
    steps.map(({ span }) => boundsOf(span.bezier)),
  );
  const isClear = (i: number): boolean =>
    near[i].every((step) => closestPointOnCurve(steps[step].span.bezier, probes[i]).distance >= reach);
  return runs.filter((_, i) => isClear(i)).map(({ run }) => run);
}

interface Stretch {
  readonly run: ArcRun;
  /** Whether it begins at a crossing. */
  readonly cut: boolean;
}

function runsOf(arcs: readonly OffsetArc[], cuts: ReadonlyMap<OffsetArc, ReadonlySet<number>>): Stretch[] {
  const runs: Stretch[] = [];
  let cut = false;
  for (const arc of arcs.filter(({ track }) => track.own)) {
    const here = cuts.get(arc) ?? new Set<number>();
    const stations = ascending([arc.start.t, ...here, arc.end.t]).map(arc.track.at);
    stations.slice(1).forEach((end, i) => {
      const part = { ...arc, start: stations[i], end };
      const last = runs.at(-1)?.run;
      cut ||= here.has(part.start.t);
      if (last && !cut && last[0].backwards === arc.backwards) last.push(part);
      else runs.push({ run: [part], cut });
      cut = here.has(end.t);
    });
  }
  return runs;
}

/**
 * Drops what runs backwards, and the short wings between such a fold and the next crossing. A small fold's wings come
 * too near the progenitor by less than any test of distance can see.
 */
function withoutFolds(runs: readonly Stretch[], touch: number): Stretch[] {
  const closed = runs.length > 0 && distanceBetween(startOf(runs[0].run), endOf(runs[runs.length - 1].run)) <= touch;
  const at = (i: number): Stretch | undefined => (closed ? runs.at(i % runs.length) : runs[i]);
  const foldLength = (i: number, way: number): number => {
    let length = 0;
    for (let k = 1, next = at(i + way); k < runs.length && next?.run[0].backwards; next = at(i + way * ++k)) {
      length += lengthOf(next.run);
    }
    return length;
  };
  return runs.filter(({ run, cut }, i) => {
    if (run[0].backwards) return false;
    const fold = Math.max(cut ? 0 : foldLength(i, -1), at(i + 1)?.cut ? 0 : foldLength(i, 1));
    return lengthOf(run) > 4 * fold;
  });
}

/** Joins each run to the nearest that starts within `gap` of its end. Paths that are hardly longer are dropped. */
export function linkRuns(runs: readonly ArcRun[], gap: number): { arcs: OffsetArc[]; closed: boolean }[] {
  const near = overlaps(
    runs.map((run) => grown(boxAround([endOf(run)]), gap)),
    runs.map((run) => boxAround([startOf(run)])),
  );
  const links = near
    .flatMap((starts, from) =>
      starts.map((to) => ({ from, to, gap: distanceBetween(endOf(runs[from]), startOf(runs[to])) })),
    )
    .sort((a, b) => a.gap - b.gap || Math.abs(a.to - a.from - 1) - Math.abs(b.to - b.from - 1));
  const next = new Map<number, number>();
  const entered = new Set<number>();
  for (const { from, to } of links) {
    if (next.has(from) || entered.has(to)) continue;
    next.set(from, to);
    entered.add(to);
  }
  const unused = new Set([...runs.keys()].sort((a, b) => Number(entered.has(a)) - Number(entered.has(b))));
  const paths: { arcs: OffsetArc[]; closed: boolean }[] = [];
  for (const first of unused) {
    const parts: ArcRun[] = [];
    for (let i: number | undefined = first; i !== undefined && unused.delete(i); i = next.get(i)) parts.push(runs[i]);
    paths.push({ arcs: parts.flat(), closed: entered.has(first) });
  }
  return paths.filter(({ arcs }) => lengthOf(arcs) > 4 * gap);
}
