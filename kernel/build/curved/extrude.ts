import { Frame } from '../../geometry/frame.js';
import { Plane, Ruled } from '../../topology/curved/analytic.js';
import { CurvedBody, Face } from '../../topology/curved/body.js';
import { reversedLoop, type Edge, type Loop, type Use } from '../../topology/curved/edge.js';
import { edgeOfSide, straightEdge, type Side } from './outline.js';

export const along = (edge: Edge): Use => ({ edge, forward: true });

export const against = (edge: Edge): Use => ({ edge, forward: false });

/** The outline in the xy plane, swept from z = 0 to `height`. */
export function extrudeOutline(outline: readonly Side[][], height: number): CurvedBody {
  const levels = [Frame.world, Frame.world.raised(height)];
  const walls: Face[] = [];
  const rims: Loop[][] = [[], []];
  for (const ring of outline) {
    const next = (i: number): number => (i + 1) % ring.length;
    const corners = levels.map((frame) => ring.map(({ from }) => ({ point: frame.point(...from) })));
    const [lower, upper] = levels.map((frame, k) =>
      ring.map((side, i) => edgeOfSide(side, frame, corners[k][i], corners[k][next(i)])),
    );
    const posts = ring.map((_, i) => straightEdge(corners[0][i], corners[1][i]));
    ring.forEach((side, i) => {
      const loops =
        ring.length === 1
          ? [[along(lower[i])], [against(upper[i])]]
          : [[along(lower[i]), along(posts[next(i)]), against(upper[i]), against(posts[i])]];
      walls.push(wallOf(side, loops));
    });
    rims[0].push(reversedLoop(lower.map(along)));
    rims[1].push(upper.map(along));
  }
  return new CurvedBody([...walls, ...levels.map((frame, k) => new Face(new Plane(frame), k === 0, rims[k]))]);
}

function wallOf({ from, to, arc }: Side, loops: Loop[]): Face {
  if (arc) return new Face(new Ruled(Frame.about([...arc.centre, 0], [0, 0, 1]), arc.radius), arc.sweep < 0, loops);
  return new Face(new Plane(Frame.about([...from, 0], [to[1] - from[1], from[0] - to[0], 0])), false, loops);
}
