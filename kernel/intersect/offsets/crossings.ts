/** Where convex arcs of a true offset cross. Each lies within a known height of its chord, so subdivision misses none. */
import { rootBetween } from '../../math/univariate.js';
import { stepsOver } from '../../geometry/bending/spans.js';
import type { Bounds } from '../../geometry/bounds.js';
import { boxAround, grown, inBox, overlaps } from '../../geometry/boxes/box.js';
import { distance, dot, lerp, sub, type Vec3 } from '../../math/vec3.js';
import { chordLengthOf, turnBetween, type OffsetArc, type OffsetPoint, type Track } from './arcs.js';

export interface ArcCrossing {
  readonly point: Vec3;
  readonly arcs: readonly [OffsetArc, OffsetArc];
  readonly at: readonly [number, number];
}

export interface CrossingScales {
  /** Rounding, as a length. */
  readonly noise: number;
  /** Arcs that run side by side within this distance touch. */
  readonly touch: number;
}

interface Piece {
  readonly arc: OffsetArc;
  readonly start: OffsetPoint;
  readonly end: OffsetPoint;
  readonly turn: number;
  readonly height: number;
}

/** An arc's place in its loop: running totals up to its start and end, and over the whole loop. */
interface Place {
  readonly loop: number;
  readonly before: Totals;
  readonly after: Totals;
}

type Totals = readonly [arcs: number, turning: number, cusps: number, length: number];

const MAX_STEPS_FOR_A_PAIR = 200_000;

function pieceOf(arc: OffsetArc, start: OffsetPoint, end: OffsetPoint): Piece {
  const turn = Math.abs(turnBetween(start.tangent, end.tangent));
  return { arc, start, end, turn, height: (chordLengthOf({ start, end }) / 2) * Math.tan(turn / 2) };
}

const boundsOf = ({ start, end, height }: Piece, margin: number): Bounds =>
  grown(boxAround([start.point, end.point]), height + margin);

export interface ArcContacts {
  readonly crossings: ArcCrossing[];
  /** Where arcs that face the same way join or part, as they do when the progenitor passes one place twice. */
  readonly merges: ArcCrossing[];
  /** A place where two arcs touch face to face, if there is any. */
  readonly touch?: Vec3;
}

/** The contacts in which an `own` arc takes part. */
export function findCrossings(loops: readonly OffsetArc[][], scales: CrossingScales): ArcContacts {
  const pieces = loops.flat().map((arc) => pieceOf(arc, arc.start, arc.end));
  const { places, totals } = placesOf(loops);
  const boxes = pieces.map((piece) => boundsOf(piece, scales.touch));
  const search = new Search(scales);
  overlaps(boxes, boxes).forEach((others, i) => {
    for (const j of others) {
      const [a, b] = [pieces[i], pieces[j]];
      if (j <= i || !(a.arc.track.own || b.arc.track.own)) continue;
      // What runs backwards is never kept, so it neither cuts nor is cut by the far side.
      if ((a.arc.backwards || b.arc.backwards) && a.arc.track.own !== b.arc.track.own) continue;
      if (Math.min(chordLengthOf(a), chordLengthOf(b)) <= scales.noise) continue;
      const routes = places[i].loop === places[j].loop ? routesBetween(places[i], places[j], totals) : [];
      // A path cannot come back to itself without turning by half a turn, or having a cusp and then more.
      if (routes.some(([arcs, turning, cusps]) => turning < 3 && (cusps === 0 || arcs === 2))) continue;
      const joints = routes.flatMap(([, , , length], way) =>
        length - chordLengthOf(a) - chordLengthOf(b) <= 4 * scales.noise
          ? [way === 0 ? a.end.point : a.start.point]
          : [],
      );
      search.pair(a, b, joints, joints.length > 0 || routes.some(([, turning]) => turning < 3.3));
    }
  });
  return search;
}

function placesOf(loops: readonly OffsetArc[][]): { places: Place[]; totals: Totals[] } {
  const places: Place[] = [];
  const totals = loops.map((arcs, loop) => {
    let sums: Totals = [0, 0, 0, 0];
    arcs.forEach((arc, i) => {
      const before = sums;
      const turn = Math.abs(turnBetween(arc.start.tangent, arc.end.tangent));
      const after: Totals = [sums[0] + 1, sums[1] + turn, sums[2], sums[3] + chordLengthOf(arc)];
      const cusp = arc.backwards !== arcs[(i + 1) % arcs.length].backwards;
      sums = [after[0], after[1], after[2] + Number(cusp), after[3]];
      places.push({ loop, before, after });
    });
    return sums;
  });
  return { places, totals };
}

/** The totals from the start of one arc to the end of the other, each way round. */
function routesBetween(first: Place, second: Place, totals: readonly Totals[]): number[][] {
  return [
    second.after.map((sum, k) => sum - first.before[k]),
    first.after.map((sum, k) => sum + totals[first.loop][k] - second.before[k]),
  ];
}

class Search implements ArcContacts {
  readonly crossings: ArcCrossing[] = [];
  readonly merges: ArcCrossing[] = [];
  touch?: Vec3;

  constructor(private readonly scales: CrossingScales) {}

  /** Arcs that are `near` along their loop run close together by nature, which is no sign of a touch. */
  pair(first: Piece, second: Piece, joints: readonly Vec3[], near: boolean): void {
    const { noise, touch } = this.scales;
    const shared = near ? undefined : sharedPart(first, second, noise);
    if (shared) return void this.merges.push(...shared);
    const known = [...joints];
    const pending = [[first, second]];
    const merged: Piece[][] = [];
    for (let steps = 0, next = pending.pop(); next; next = pending.pop()) {
      const [a, b] = next;
      const gap = chordGap(a, b) - a.height - b.height;
      if (gap > (near ? noise : touch)) continue;
      const thin = a.height <= touch && b.height <= touch;
      const [alike, forwards] = [!near && thin && runAlike(a, b), !a.arc.backwards && !b.arc.backwards];
      if (alike && forwards && dot(a.start.tangent, b.start.tangent) > 0) {
        merged.push(next);
        continue;
      }
      if (alike || ++steps > MAX_STEPS_FOR_A_PAIR) {
        if (forwards) this.touch ??= a.start.point;
        return;
      }
      if (thin && gap > noise) continue;
      if (a.height > noise / 8 || b.height > noise / 8) {
        const fat = a.height > b.height ? a : b;
        const middle = fat.arc.track.at((fat.start.t + fat.end.t) / 2);
        const halves = [pieceOf(fat.arc, fat.start, middle), pieceOf(fat.arc, middle, fat.end)];
        pending.push(...halves.map((half) => (fat === a ? [half, b] : [a, half])));
        continue;
      }
      const crossing = chordCrossing(a, b, noise);
      if (!crossing || known.some((point) => distance(point, crossing.point) <= 1e3 * noise)) continue;
      known.push(crossing.point);
      this.crossings.push(crossing);
    }
    merged.sort(([a], [b]) => a.start.t - b.start.t);
    for (const [a, b] of merged.filter((_, i) => i === 0 || i === merged.length - 1)) {
      for (const { point } of [a.start, a.end, b.start, b.end]) {
        this.merges.push({ point, arcs: [a.arc, b.arc], at: [parameterAt(a, point), parameterAt(b, point)] });
      }
    }
  }
}

/**
 * The ends of the part that two arcs have in common, where both are offsets of one stretch of a curve that is passed
 * twice. Subdivision would find the same, but only after cutting all of that part into pieces as flat as a touch.
 */
function sharedPart(a: Piece, b: Piece, noise: number): ArcCrossing[] | undefined {
  if (a.arc.backwards || b.arc.backwards) return undefined;
  const ends = [a.start, a.end, b.start, b.end]
    .filter(({ point }) => [a, b].every((piece) => inBox(boundsOf(piece, noise), point)))
    .map(({ point }): ArcCrossing => ({
      point,
      arcs: [a.arc, b.arc],
      at: [parameterAt(a, point), parameterAt(b, point)],
    }))
    .filter(({ point, arcs, at }) => arcs.every(({ track }, k) => distance(track.at(at[k]).point, point) <= 8 * noise))
    .sort((p, q) => p.at[0] - q.at[0]);
  const [first, last] = [ends.at(0), ends.at(-1)];
  if (!first || !last || distance(first.point, last.point) <= 1e3 * noise || first.at[1] >= last.at[1])
    return undefined;
  const [p, q] = [a, b].map(({ arc }, k) => footOf(arc.track, [first.at[k], last.at[k]]));
  return p.length === q.length && p.every((point, i) => distance(point, q[i]) <= 8 * noise) ? [first, last] : undefined;
}

/** Points that fix the part of the progenitor under a part of a track: its corner, or enough for a curve of its degree. */
function footOf({ step: { span }, corner }: Track, [from, to]: readonly number[]): Vec3[] {
  const places = corner === undefined ? stepsOver(from, to, 2 * span.bezier.degree) : [span.to];
  return places.map((t) => span.bezier.point(t));
}

const side = (a: Vec3, b: Vec3): number => a[0] * b[1] - a[1] * b[0];

/** Whether some tangent of one piece may be parallel to one of the other. */
function runAlike(a: Piece, b: Piece): boolean {
  return Math.abs(side(a.start.tangent, b.start.tangent)) <= a.turn + b.turn + 1e-9;
}

function gapToChord(point: Vec3, { start, end }: Piece): number {
  const along = sub(end.point, start.point);
  const share = dot(sub(point, start.point), along) / dot(along, along);
  return distance(point, lerp(start.point, end.point, share > 0 ? Math.min(1, share) : 0));
}

/** The shares of the way along each chord at which their lines meet. */
function meeting(a: Piece, b: Piece): [number, number] {
  const [p, q, w] = [
    sub(a.end.point, a.start.point),
    sub(b.end.point, b.start.point),
    sub(b.start.point, a.start.point),
  ];
  return [side(w, q) / side(p, q), side(w, p) / side(p, q)];
}

function chordGap(a: Piece, b: Piece): number {
  const ends = [gapToChord(a.start.point, b), gapToChord(a.end.point, b)];
  const gap = Math.min(...ends, gapToChord(b.start.point, a), gapToChord(b.end.point, a));
  const [s, t] = meeting(a, b);
  if (!(s >= 0 && s <= 1 && t >= 0 && t <= 1)) return gap;
  // For chords on one line the shares are noise, so the point is checked.
  return Math.min(gap, gapToChord(lerp(a.start.point, a.end.point, s), b));
}

function chordCrossing(a: Piece, b: Piece, noise: number): ArcCrossing | undefined {
  const shares = meeting(a, b);
  const within = [a, b].every((piece, k) => Math.abs(shares[k] - 0.5) <= 0.5 + noise / chordLengthOf(piece));
  if (!within) return undefined;
  const point = lerp(a.start.point, a.end.point, shares[0]);
  if (gapToChord(point, b) > 4 * noise) return undefined;
  return { point, arcs: [a.arc, b.arc], at: [parameterAt(a, point), parameterAt(b, point)] };
}

/** A flat piece may still be long, and run at an uneven speed. */
function parameterAt({ arc, start, end }: Piece, point: Vec3): number {
  const ahead = (t: number): number => dot(sub(arc.track.at(t).point, point), start.tangent);
  const [first, last] = [ahead(start.t), ahead(end.t)];
  if (first * last >= 0) return Math.abs(first) < Math.abs(last) ? start.t : end.t;
  return rootBetween(ahead, start.t, end.t);
}
