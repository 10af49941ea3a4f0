import { expect, it } from 'vitest';
import { facetShape } from '../../format/index.js';
import { Boundary } from '../exact/boundary.js';
import { Vertex } from '../exact/elements.js';
import { isPierced, Polygon } from '../exact/polygon.js';

it('slabs round long faces pass over most that are far, and none that is near', () => {
  const { vertices, faces } = facetShape({ type: 'cone', radius1: 1, radius2: 0, height: 200 }, 400);
  const corners = vertices.map(([x, y, z]) => Vertex.at(x + z, y + 0.7 * z, z - x));
  const polygons = faces.map(([face]) => Polygon.of(face.map((index) => corners[index])));
  const boundary = new Boundary(polygons);
  let candidates = 0;
  for (let i = 0; i < polygons.length; i += 23) {
    const { x, y, z } = polygons[i].interior(0);
    const point = Vertex.at(x - 0.01, y, z);
    const found = boundary.tree.search([point.x, y, z, Infinity, y, z]);
    candidates += found.length;
    const pierced = polygons.filter((polygon) => polygon.box[3] >= point.x && isPierced(polygon.corners, point, 0));
    const ahead = pierced.filter(({ plane }) => plane.side(point) === -plane.facing(0));
    expect(ahead.filter((polygon) => !found.includes(polygon))).toEqual([]);
    const nearest = Math.min(...polygons.map((polygon) => polygon.distanceTo(point.x, y, z)));
    expect(boundary.distance(point.x, y, z, Infinity)).toBe(nearest);
    const neighbours = polygons.filter((other) => other.corners.some((corner) => polygons[i].corners.includes(corner)));
    const around = new Set(boundary.tree.searchAround(polygons[i]));
    expect(neighbours.every((other) => around.has(other))).toBe(true);
  }
  expect(candidates / (polygons.length / 23)).toBeLessThan(100);
});
