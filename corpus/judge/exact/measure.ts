import type { Point } from '../../format/index.js';
import type { Patch, TrueMeasures } from '../solid/truth.js';
import { boxOfAll, centreOf } from '../space/box.js';
import { along, epsilon, times } from '../space/vectors.js';
import type { Boundary } from './boundary.js';
import type { Polygon } from './polygon.js';

/**
 * Integrates over the exact polygons. Only their corners are rounded, each by a known amount, and the error bounds
 * follow from those.
 */
export function measureBoundary({ polygons }: Boundary): { measures: TrueMeasures; patches: Patch[] } {
  const measures: TrueMeasures = {
    volume: 0,
    volumeError: 0,
    area: 0,
    areaError: 0,
    perimeter: 0,
    centroid: [0, 0, 0],
  };
  const patches: Patch[] = [];
  let moment: Point = [0, 0, 0];
  for (const group of distantGroups(polygons)) {
    const origin = centreOf(boxOfAll(group));
    for (const polygon of group) {
      const { area, perimeter, error, middle } = measurePolygon(polygon);
      const normal = polygon.normal;
      const arm = along(middle, origin, -1);
      const height = normal[0] * arm[0] + normal[1] * arm[1] + normal[2] * arm[2];
      const volume = (area * height) / 3;
      const armLength = Math.abs(arm[0]) + Math.abs(arm[1]) + Math.abs(arm[2]);
      const areaError = 2 * perimeter * (error + 2 * epsilon * perimeter);
      measures.volume += volume;
      measures.volumeError +=
        (areaError * Math.abs(height)) / 3 + area * (error + (polygon.plane.slack + 4 * epsilon) * armLength);
      measures.area += area;
      measures.areaError += areaError;
      measures.perimeter += perimeter;
      moment = along(moment, along(origin, arm, 0.75), volume);
      patches.push({
        point: polygon.interior(0).point,
        normal,
        area,
        corners: () => polygon.corners.map((corner) => corner.point),
      });
    }
  }
  if (measures.volume > 0) measures.centroid = times(moment, 1 / measures.volume);
  measures.volumeError += polygons.length * epsilon * Math.abs(measures.volume);
  measures.volume = Math.max(0, measures.volume);
  return { measures, patches };
}

function measurePolygon({ corners, plane }: Polygon): {
  area: number;
  perimeter: number;
  error: number;
  middle: Point;
} {
  const first = corners[0];
  let [twice, perimeter, error, mx, my, mz, ux, uy, uz] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  for (let i = 1; i <= corners.length; i++) {
    const corner = corners[i % corners.length];
    const vx = corner.x - first.x;
    const vy = corner.y - first.y;
    const vz = corner.z - first.z;
    const fan = Math.abs(
      plane.nx * (uy * vz - uz * vy) + plane.ny * (uz * vx - ux * vz) + plane.nz * (ux * vy - uy * vx),
    );
    twice += fan;
    mx += fan * (ux + vx);
    my += fan * (uy + vy);
    mz += fan * (uz + vz);
    perimeter += Math.sqrt((vx - ux) ** 2 + (vy - uy) ** 2 + (vz - uz) ** 2);
    error = Math.max(error, corner.error + epsilon * corner.reach);
    ux = vx;
    uy = vy;
    uz = vz;
  }
  return {
    area: twice / 2,
    perimeter,
    error,
    middle: along(first.point, [mx, my, mz], twice > 0 ? 1 / (3 * twice) : 0),
  };
}

/** Parts far apart are each closed, and are measured from their own centres: a long arm would magnify the rounding. */
function distantGroups(polygons: readonly Polygon[]): (readonly Polygon[])[] {
  const whole = boxOfAll(polygons);
  const gap = 16 * polygons.reduce((most, { plane }) => Math.max(most, plane.span), 0);
  for (let axis = 0; axis < 3; axis++) {
    if (!(whole[axis + 3] - whole[axis] > gap)) continue;
    const groups: Polygon[][] = [];
    let end = -Infinity;
    for (const polygon of polygons.toSorted((a, b) => a.box[axis] - b.box[axis])) {
      if (polygon.box[axis] > end + gap) groups.push([]);
      groups[groups.length - 1].push(polygon);
      end = Math.max(end, polygon.box[axis + 3]);
    }
    if (groups.length > 1) return groups.flatMap(distantGroups);
  }
  return [polygons];
}
