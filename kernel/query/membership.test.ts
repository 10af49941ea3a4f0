import { describe, expect, it } from 'vitest';
import * as kernel from '../index.js';
import { box, classifyPoint, classifyPoints, classifySegment, cylinder, difference, inertia } from '../index.js';

const tube = difference(box([0, 0, 0], [3, 3, 3]), box([1, 1, 0], [2, 2, 3]));
const halves = Array.from({ length: 9 }, (_, i) => (i - 1) / 2);
const lattice = halves.flatMap((x) => halves.flatMap((y) => halves.map((z) => [x, y, z])));

function truthInTube([x, y, z]) {
  const depth = Math.min(x, y, z, 3 - x, 3 - y, 3 - z, Math.max(1 - x, 1 - y, x - 2, y - 2));
  return depth > 0 ? 'in' : depth < 0 ? 'out' : 'on';
}

describe('points', () => {
  it.each([undefined, 0])('are classified at every face, edge and vertex, at tolerance %s', (tolerance) => {
    expect(classifyPoints(tube, lattice, { tolerance })).toEqual(lattice.map(truthInTube));
  });

  it('are classified alike when all is turned', () => {
    const turn = kernel.Transform.rotation([1, 2, 3], 40, [5, 0, 0]);
    const turned = lattice.map((point) => turn.point(point));
    expect(classifyPoints(tube.transform(turn), turned)).toEqual(lattice.map(truthInTube));
  });

  it('are on the boundary within the tolerance, measured as a distance', () => {
    const at = (point, tolerance) => classifyPoint(tube, point, { tolerance });
    expect([at([1e-300, 1, 1], 0), at([-1e-300, 1, 1], 0), at([-1e-12, 1, 1])]).toEqual(['in', 'out', 'on']);
    expect([at([-0.07, -0.07, 1], 0.1), at([-0.08, -0.08, 1], 0.1)]).toEqual(['on', 'out']);
  });

  it('are classified in curved and empty solids', () => {
    const ring = kernel.torus({ major: 2, minor: 1 });
    expect(
      classifyPoints(ring, [
        [0, 0, 0],
        [2, 0, 0],
        [0, 1, 0],
        [2, 0, 1],
      ]),
    ).toEqual(['out', 'in', 'on', 'on']);
    expect(classifyPoint(kernel.emptySolid(), [0, 0, 0])).toBe('out');
  });
});

describe('segments', () => {
  const alongX = (solid, y, z) =>
    classifySegment(solid, [-4, y, z], [4, y, z]).map(({ membership, end }) => `${membership} ${+end[0].toFixed(9)}`);

  it('come in pieces that are in, on and outside a polyhedron', () => {
    expect(alongX(tube, 1.5, 1)).toEqual(['out 0', 'in 1', 'out 2', 'in 3', 'out 4']);
    expect(alongX(tube, 1, 1)).toEqual(['out 0', 'in 1', 'on 2', 'in 3', 'out 4']);
    expect(alongX(tube, 0, 3)).toEqual(['out 0', 'on 3', 'out 4']);
  });

  it('are one piece when they only graze an edge', () => {
    expect(classifySegment(tube, [-1, 1, 1], [1, -1, 1])).toEqual([
      { start: [-1, 1, 1], end: [1, -1, 1], membership: 'out' },
    ]);
  });

  it('cross, touch and run along curved faces', () => {
    const ring = kernel.torus({ major: 2, minor: 1 });
    expect(alongX(ring, 0, 0)).toEqual(['out -3', 'in -1', 'out 1', 'in 3', 'out 4']);
    expect(alongX(ring, 0, 1)).toEqual(['out 4']);
    expect(alongX(cylinder({ radius: 1, height: 2 }).rotate([0, 1, 0], 90), 1, 0)).toEqual(['out 0', 'on 2', 'out 4']);
  });
});

describe('the inertia tensor', () => {
  const expectRows = (found, rows) => found.flat().forEach((entry, i) => expect(entry).toBeCloseTo(rows.flat()[i], 7));
  const diagonal = (a, b, c) => [
    [a, 0, 0],
    [0, b, 0],
    [0, 0, c],
  ];
  const brick = box([0, 0, 0], [1, 2, 3]);

  it('of a box is m (b² + c²) / 12 about its centroid, however far from the origin', () => {
    expectRows(inertia(brick.translate([1e7, -1e7, 1e7])), diagonal(6.5, 5, 2.5));
  });

  it('has products of inertia about a corner', () => {
    expectRows(inertia(brick, [0, 0, 0]), [
      [26, -3, -4.5],
      [-3, 20, -9],
      [-4.5, -9, 10],
    ]);
  });

  it('counts cavities against it, and separate pieces by their distance', () => {
    const hollow = difference(box([0, 0, 0], [3, 3, 3]), box([1, 1, 1], [2, 2, 2]));
    const own = (243 - 1) / 6;
    expectRows(
      inertia(kernel.union(hollow, hollow.translate([10, 0, 0]))),
      diagonal(2 * own, 2 * own + 52 * 25, 2 * own + 52 * 25),
    );
  });

  it('of a cylinder comes from its true surface', () => {
    const mass = 12 * Math.PI;
    expectRows(inertia(cylinder({ radius: 2, height: 3 })), diagonal((mass * 21) / 12, (mass * 21) / 12, 2 * mass));
  });
});
