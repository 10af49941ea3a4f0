import { arcOf, pointOnArc, ringArea, straighten, type Arc, type Point2, type Profile } from '../../format/index.js';

export interface Side {
  from: Point2;
  to: Point2;
  arc?: Arc;
}

const quarter = Math.PI / 2;

/** A region of the plane bounded by lines and arcs. It lies to the left of each side, and no arc exceeds a half turn. */
export class Outline {
  /** The sides, with arcs cut so that each only rises or only falls. */
  private readonly slopes: Side[];

  constructor(readonly sides: readonly Side[]) {
    this.slopes = sides.flatMap(cutAtPeaks);
  }

  static of(profile: Profile): Outline {
    const straight = straighten(profile);
    return new Outline(
      profile.flatMap((ring, index) => {
        const sides = ring.flatMap((corner, i): Side[] => {
          const next = ring[(i + 1) % ring.length];
          const side: Side = { from: [corner[0], corner[1]], to: [next[0], next[1]], arc: arcOf(corner, next) };
          if (corner[0] === next[0] && corner[1] === next[1]) return [];
          return side.arc && Math.abs(side.arc.sweep) > Math.PI
            ? cut(side, side.arc, [side.arc.start + side.arc.sweep / 2])
            : [side];
        });
        return ringArea(straight[index]) > 0 === (index === 0) ? sides : sides.map(reversed);
      }),
    );
  }

  contains(x: number, y: number): boolean {
    let inside = false;
    for (const { from, to, arc } of this.slopes) {
      if (from[1] > y === to[1] > y) continue;
      const rising = to[1] > y;
      if (arc) {
        const dx = x - arc.centre[0];
        const inCircle = dx * dx + (y - arc.centre[1]) ** 2 < arc.radius * arc.radius;
        const onRightHalf = rising === arc.sweep > 0;
        if (onRightHalf ? dx < 0 || inCircle : dx < 0 && !inCircle) inside = !inside;
      } else if ((to[0] - from[0]) * (y - from[1]) - (to[1] - from[1]) * (x - from[0]) > 0 === rising) inside = !inside;
    }
    return inside;
  }
}

export function distanceToSide({ from, to, arc }: Side, x: number, y: number): number {
  if (!arc) {
    const dx = to[0] - from[0];
    const dy = to[1] - from[1];
    const share = Math.max(0, Math.min(1, ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy)));
    return length(x - from[0] - share * dx, y - from[1] - share * dy);
  }
  const { centre, radius, start, sweep } = arc;
  const dx = x - centre[0];
  const dy = y - centre[1];
  const reach = length(dx, dy);
  const middle = start + sweep / 2;
  const facing = Math.abs(
    Math.atan2(dy * Math.cos(middle) - dx * Math.sin(middle), dx * Math.cos(middle) + dy * Math.sin(middle)),
  );
  if (facing <= Math.abs(sweep) / 2) return Math.abs(reach - radius);
  return Math.min(length(x - from[0], y - from[1]), length(x - to[0], y - to[1]));
}

/** The outward unit normal at the point of a side that is nearest to (x, y). */
export function normalOfSide({ from, to, arc }: Side, x: number, y: number): Point2 {
  const [nx, ny] = arc
    ? [(x - arc.centre[0]) * arc.sweep, (y - arc.centre[1]) * arc.sweep]
    : [to[1] - from[1], from[0] - to[0]];
  const size = length(nx, ny) || 1;
  return [nx / size, ny / size];
}

/** To (x, y) from the nearest point of a side's whole line or circle. */
export function offsetFromSide(side: Side, x: number, y: number): Point2 {
  const { from, arc } = side;
  const [nx, ny] = normalOfSide(side, x, y);
  if (arc && nx === 0 && ny === 0) return [arc.radius, 0];
  const height = arc
    ? (length(x - arc.centre[0], y - arc.centre[1]) - arc.radius) * Math.sign(arc.sweep)
    : (x - from[0]) * nx + (y - from[1]) * ny;
  return [height * nx, height * ny];
}

/** Points whose bounding box is the side's. */
export function extremesOf({ from, to, arc }: Side): Point2[] {
  return [from, to, ...(arc ? multiplesWithin(arc, quarter, 0).map((angle) => pointOnArc(arc, angle)) : [])];
}

export function length(x: number, y: number): number {
  return Math.sqrt(x * x + y * y);
}

function reversed({ from, to, arc }: Side): Side {
  return { from: to, to: from, arc: arc && { ...arc, start: arc.start + arc.sweep, sweep: -arc.sweep } };
}

/** The angles `offset` + k·`step` that lie well within an arc, in its own order. */
function multiplesWithin({ start, sweep }: Arc, step: number, offset: number): number[] {
  const [low, high] = [Math.min(start, start + sweep) + 1e-9, Math.max(start, start + sweep) - 1e-9];
  const angles: number[] = [];
  for (let k = Math.ceil((low - offset) / step); offset + k * step < high; k++) angles.push(offset + k * step);
  return sweep > 0 ? angles : angles.reverse();
}

function cutAtPeaks(side: Side): Side[] {
  return side.arc ? cut(side, side.arc, multiplesWithin(side.arc, Math.PI, quarter)) : [side];
}

function cut({ from, to }: Side, arc: Arc, at: readonly number[]): Side[] {
  const angles = [arc.start, ...at, arc.start + arc.sweep];
  const points = [from, ...at.map((angle) => pointOnArc(arc, angle)), to];
  return points.slice(1).map((end, i) => ({
    from: points[i],
    to: end,
    arc: { ...arc, start: angles[i], sweep: angles[i + 1] - angles[i] },
  }));
}
