import { PlaneSurface, ruledSurface } from '../../geometry/analytic/index.js';
import { Frame } from '../../geometry/frame.js';
import { CurvedBody } from '../../topology/body.js';
import { against, along, Edge, reversedLoop, Vertex, type Loop } from '../../topology/edge.js';
import { Face } from '../../topology/face.js';
import { edgeOfSide, type Side } from './outline.js';

/** The outline in the xy plane, swept from z = 0 to `height`. */
export function extrudeOutline(outline: readonly Side[][], height: number): CurvedBody {
  const levels = [Frame.world, Frame.world.raised(height)];
  const walls: Face[] = [];
  const rims: Loop[][] = [[], []];
  for (const ring of outline) {
    const next = (i: number): number => (i + 1) % ring.length;
    const corners = levels.map((frame) => ring.map(({ from }) => new Vertex(frame.point(...from))));
    const [lower, upper] = levels.map((frame, k) =>
      ring.map((side, i) => edgeOfSide(side, frame, corners[k][i], corners[k][next(i)])),
    );
    const uprights = ring.map((_, i) => Edge.straight(corners[0][i], corners[1][i]));
    ring.forEach((side, i) => {
      const loops =
        ring.length === 1
          ? [[along(lower[i])], [against(upper[i])]]
          : [[along(lower[i]), along(uprights[next(i)]), against(upper[i]), against(uprights[i])]];
      walls.push(wallOf(side, loops));
    });
    rims[0].push(reversedLoop(lower.map(along)));
    rims[1].push(upper.map(along));
  }
  return new CurvedBody([...walls, ...levels.map((frame, k) => new Face(new PlaneSurface(frame), k === 1, rims[k]))]);
}

function wallOf({ from, to, arc }: Side, loops: Loop[]): Face {
  if (arc) return new Face(ruledSurface(Frame.about([...arc.centre, 0], [0, 0, 1]), arc.radius), arc.sweep > 0, loops);
  return new Face(new PlaneSurface(Frame.about([...from, 0], [to[1] - from[1], from[0] - to[0], 0])), true, loops);
}
