import { describe, expect, it } from 'vitest';
import { cone, cylinder, measure, triangulate, union, validate } from '../index.js';
import { indices, selfOverlappingPairs } from '../math/box-pairs.js';
import { facePairsWithin } from './face-pairs.js';
import { PolygonList } from './from-polygons.js';
import { Meetings } from './resolve/meetings.js';

function trianglesOf(solid) {
  const { positions, triangles } = triangulate(solid.rotate([1, 2, 3], 37));
  const list = new PolygonList();
  for (let t = 0; t < triangles.length; t += 3) list.add([...triangles.subarray(t, t + 3)]);
  return list.build(positions);
}

describe('long thin faces that lie askew', () => {
  it.each([
    ['a rod', (segments) => cylinder({ radius: 1, height: 500, segments })],
    ['a fan', (segments) => cone({ radius1: 1, radius2: 0, height: 50, segments })],
  ])('are paired with a few others each: %s', (_, make) => {
    const mesh = trianglesOf(make(2000));
    expect(facePairsWithin(mesh, indices(0, mesh.faceCount), 1e-9).length / 2 / mesh.faceCount).toBeLessThan(30);
  });

  it('lose no pair that crosses, in a fan or outside it', () => {
    // Two cones on one wavy rim, which winds twice round their axis.
    const count = 301;
    const list = new PolygonList();
    const rim = Array.from({ length: count }, (_, i) => {
      list.add([0, 2 + i, 2 + ((i + 1) % count)]);
      list.add([1, 2 + ((i + 1) % count), 2 + i]);
      const [angle, radius] = [(4 * Math.PI * i) / count, 1 + 0.2 * Math.sin(i)];
      return [radius * Math.cos(angle), radius * Math.sin(angle), Math.sin(i / 9)];
    });
    const mesh = list.build(new Float64Array([[30, 30, 30], [-30, -30, -30], ...rim].flat()));
    const crossings = (pairs) => {
      const meetings = new Meetings(mesh);
      for (let i = 0; i < pairs.length; i += 2) meetings.examine(pairs[i], pairs[i + 1]);
      return meetings.crossings.map(({ faces }) => String(faces.toSorted())).sort();
    };
    const all = crossings(selfOverlappingPairs({ boxes: mesh.boxes, ids: indices(0, mesh.faceCount) }, 0));
    expect(all.length).toBeGreaterThan(100);
    expect(crossings(facePairsWithin(mesh, indices(0, mesh.faceCount), 0))).toEqual(all);
  });

  it('are united as they are when upright', () => {
    const rod = cylinder({ radius: 1, height: 500, segments: 300 });
    const rods = [rod, rod.translate([0.7, 0.1, 9])];
    const askew = union(rods.map((each) => each.rotate([1, 2, 3], 37)));
    expect(validate(askew).problems).toEqual([]);
    expect(measure(askew).volume).toBeCloseTo(measure(union(rods)).volume, 7);
  });
});
