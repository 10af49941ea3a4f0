import { PlaneSurface } from '../../geometry/analytic/index.js';
import { TURN } from '../../geometry/arcs.js';
import { Frame } from '../../geometry/frame.js';
import { meet, type Figure } from '../../intersect/figures.js';
import { InputError, RefusalError, requireFinite } from '../../math/errors.js';
import type { Vec2 } from '../../math/vec3.js';
import { Vertex } from '../../topology/edge.js';
import { Region } from '../../topology/region.js';
import { ARC_ROUNDING, edgeOfSide, outlineOf, sidesOf, signedArea, type ArcProfile, type Side } from './outline.js';

/** Shares of a side this close to its ends count as its ends. */
const END = 1e-9;

/** The outline of a profile whose rings may touch but do not cross, and whose holes lie in its first ring. */
export function checkedOutline(profile: ArcProfile): Side[][] {
  if (profile.length === 0) throw new InputError('profile', 'needs at least one ring');
  profile.forEach((ring, index) => {
    for (const point of ring) requireFinite(`profile[${index}]`, ...point);
    if (signedArea(sidesOf(ring)) === 0) throw new InputError(`profile[${index}]`, 'encloses no area');
  });
  const outline = outlineOf(profile);
  checkCrossings(outline);
  checkNesting(outline);
  return outline;
}

/** The same for a profile that is to be turned about the axis x = 0. */
export function checkedMeridian(profile: ArcProfile): Side[][] {
  const outline = checkedOutline(profile);
  outline.forEach((ring, index) => {
    for (const side of ring) {
      const least = spanOf(side)[0];
      if (least >= -ARC_ROUNDING * (side.arc?.radius ?? 0) && side.from[0] >= 0) continue;
      throw new InputError(`profile[${index}]`, `every radius must be at least 0, but one is ${least}`);
    }
  });
  return outline;
}

/** How far along a side a point of its line or circle is. */
function shareOf({ from, to, arc }: Side, [x, y]: Vec2): number {
  if (!arc) {
    const [dx, dy] = [to[0] - from[0], to[1] - from[1]];
    return ((x - from[0]) * dx + (y - from[1]) * dy) / (dx * dx + dy * dy);
  }
  const [cx, cy] = arc.centre;
  const angle = Math.sign(arc.sweep) * (Math.atan2(y - cy, x - cx) - Math.atan2(from[1] - cy, from[0] - cx));
  return ((angle + TURN) % TURN) / Math.abs(arc.sweep);
}

function spanOf(side: Side): [number, number] {
  const { from, to, arc } = side;
  const xs = [from[0], to[0]];
  for (const x of arc ? [arc.centre[0] - arc.radius, arc.centre[0] + arc.radius] : []) {
    if (shareOf(side, [x, arc?.centre[1] ?? 0]) <= 1) xs.push(x);
  }
  return [Math.min(...xs), Math.max(...xs)];
}

function figureOf({ from, to, arc }: Side): Figure {
  const length = Math.hypot(to[0] - from[0], to[1] - from[1]);
  return arc ?? { through: from, normal: [(from[1] - to[1]) / length, (to[0] - from[0]) / length] };
}

function checkCrossings(outline: readonly Side[][]): void {
  const sides = outline.flatMap((ring, index) => ring.map((side) => ({ side, index, span: spanOf(side) })));
  sides.sort((a, b) => a.span[0] - b.span[0]);
  sides.forEach(({ side, index, span }, i) => {
    for (let j = i + 1; j < sides.length && sides[j].span[0] <= span[1]; j++) {
      const other = sides[j].side;
      const radius = side.arc?.radius ?? other.arc?.radius;
      const points = meet(figureOf(side), figureOf(other), ARC_ROUNDING * (radius ?? 0));
      if (radius !== undefined && points.length < 2) continue;
      const crossing = points.find((point) =>
        [side, other].every((each) => Math.abs(shareOf(each, point) - 0.5) < 0.5 - END),
      );
      if (crossing)
        throw new InputError(`profile[${index}]`, `crosses ring ${sides[j].index} at (${crossing.join(', ')})`);
    }
  });
}

function checkNesting(outline: readonly Side[][]): void {
  const loops = outline.map((ring) => {
    const corners = ring.map(({ from }) => new Vertex(Frame.world.point(...from)));
    return ring.map((side, i) => ({
      edge: edgeOfSide(side, Frame.world, corners[i], corners[(i + 1) % ring.length]),
      sense: true,
    }));
  });
  const region = new Region(new PlaneSurface(Frame.world), true, loops);
  const hasMaterial = (loop: number): boolean => {
    try {
      return region.windingAt(region.sample(loop)) === 1;
    } catch (error) {
      if (error instanceof RefusalError) return false;
      throw error;
    }
  };
  const index = loops.findLastIndex((_, loop) => !hasMaterial(loop));
  if (index >= 0)
    throw new InputError(`profile[${index}]`, 'each hole must lie inside the first ring and outside the other holes');
}
