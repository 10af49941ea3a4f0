import { describe, expect, it } from 'vitest';
import * as g from '../geometry/public.js';
import { RefusalError } from '../math/errors.js';
import { Transform } from '../math/transform.js';
import { distance, type Vec3 } from '../math/vec3.js';
import { ImplicitSurface, intersectSurfaces, marchSurfaces, measureIntersection } from './public.js';
import { anywhere, floor, heightField, meet, world } from './testing/fixtures.js';

const sphere = (radius: number, centre: Vec3 = [0, 0, 0]) =>
  new g.SphereSurface(g.Frame.about(centre, [0, 0, 1], [1, 0, 0]), radius);
const tube = (radius: number, axis: Vec3 = [0, 0, 1], centre: Vec3 = [0, 0, 0]) =>
  new g.CylinderSurface(g.Frame.about(centre, axis), radius, [-3, 3]);
const wall = (x: number) => g.PlaneSurface.through([x, 0, 0], [1, 0, 0]);
const cone = g.ConeSurface.between(world, 3, 0, 4);
const torus = new g.TorusSurface(world, 2, 1);
const bowl = (depth: number) =>
  heightField([
    [1, 2, 0],
    [1, 0, 2],
    [-depth, 0, 0],
  ]);
const waves = heightField(
  [
    [1, 3, 3],
    [-1, 3, 1],
    [-1, 1, 3],
    [1, 1, 1],
  ],
  2,
);
const sheet = heightField([
  [0.2, 2, 0],
  [0.3, 1, 1],
  [-0.1, 0, 3],
]);
const hills = g.NurbsSurface.of({
  points: [0, 1, 2, 3, 4].map((i) => [0, 1, 2, 3, 4, 5].map((j): Vec3 => [i, j, Math.sin(i * j)])),
  degree: [3, 3],
});
const slide = (surface: g.Surface, offset: Vec3) => surface.transform(Transform.translation(offset));

/** The length of Viviani's curve on the unit sphere. */
const VIVIANI = 7.640395578055424;

describe('the graph of an intersection', () => {
  const cases: [string, g.Surface, g.Surface, number[], number?][] = [
    [
      "Viviani's curve, through both poles and a node on the seam",
      sphere(2),
      tube(1, [0, 0, 1], [1, 0, 0]),
      [1, 0, 0, 1],
      2 * VIVIANI,
    ],
    ['equal cylinders', tube(1), tube(1, [1, 0, 0]), [1, 0, 0, 2], 2 * VIVIANI],
    ['spheres that touch at their poles', sphere(1), sphere(2, [0, 0, 3]), [1, 0, 1, 0], 0],
    ['a sphere in a cylinder, touching through its poles', sphere(1), tube(1, [1, 0, 0]), [1, 1, 0, 0], 2 * Math.PI],
    ['a plane through an apex', cone, wall(0), [1, 0, 0, 0], 10],
    ['a plane that touches only an apex', cone, floor(4), [1, 0, 1, 0], 0],
    ['a plane along a ruling', cone, g.PlaneSurface.through([3, 0, 0], [4, 0, 3]), [1, 0, 0, 0], 5],
    ["Villarceau's circles", torus, g.PlaneSurface.through([0, 0, 0], [0, 1, Math.sqrt(3)]), [1, 0, 0, 2], 8 * Math.PI],
    ['a torus on a plane', torus, floor(1), [1, 1, 0, 0], 4 * Math.PI],
    ['a curve along the edge of a surface', tube(1), floor(3), [1, 1, 0, 0], 2 * Math.PI],
    ['a rim that grazes a plane', tube(1), g.PlaneSurface.through([1, 0, 3], [1, 0, 1]), [1, 0, 1, 0], 0],
    [
      'a corner that touches a plane',
      heightField([
        [1, 1, 0],
        [1, 0, 1],
      ]),
      floor(2),
      [1, 0, 1, 0],
      0,
    ],
  ];

  it.each(cases)('is right for %s', (_, a, b, counts, length) => {
    const asPatch = (surface: g.Surface) =>
      (surface instanceof g.PlaneSurface
        ? new g.PlaneSurface(surface.frame, { u: [-7, 8], v: [-9, 7] })
        : surface
      ).toNurbs();
    for (const result of [meet(a, b), meet(asPatch(b), asPatch(a))]) {
      expect(result.counts).toEqual(counts);
      expect(result.length).toBeCloseTo(length!, 6);
    }
  });

  it.each([1e-1, 1e-4, 1e-7])('has the loop, and misses the miss, at a depth of %d', (depth) => {
    const loop = meet(bowl(depth), heightField([], 1.3));
    expect(loop.counts).toEqual([1, 1, 0, 0]);
    expect(loop.length / (2 * Math.PI * Math.sqrt(depth))).toBeCloseTo(1, 6);
    expect(meet(bowl(-depth), heightField([], 1.3)).counts).toEqual([0, 0, 0, 0]);
  });

  it('has six lines and nine nodes, which open into eight branches', () => {
    const lines = meet(waves, floor());
    expect(lines.counts).toEqual([1, 0, 0, 9]);
    expect(lines.length).toBeCloseTo(24, 6);
    expect(meet(waves, floor(-0.1)).counts).toEqual([8, 2, 0, 0]);
  });

  it('takes a gap within the tolerance as a contact, and only then', () => {
    for (const depth of [1e-5, -1e-5])
      expect(meet(bowl(depth), floor(), { tolerance: 1e-4 }).counts).toEqual([1, 0, 1, 0]);
    expect(meet(bowl(1e-11), floor()).counts).toEqual([1, 0, 1, 0]);
    expect(meet(bowl(1e-11), floor(), { tolerance: 0 }).counts).toEqual([1, 1, 0, 0]);
    expect(meet(tube(1), wall(1 - 1e-5), { tolerance: 1e-4 }).counts).toEqual([1, 0, 0, 0]);
  });

  it('follows two curves of contact through their crossing', () => {
    const { counts, length } = meet(heightField([[1, 2, 2]]), floor());
    expect(counts).toEqual([1, 0, 0, 1]);
    expect(length).toBeCloseTo(4, 2);
  });

  it('finds the node where a crossing meets a curve of contact', () => {
    const { counts, branches } = meet(
      heightField([
        [1, 1, 2],
        [0.3, 0, 3],
      ]),
      floor(),
    );
    expect(counts).toEqual([1, 0, 0, 1]);
    expect(branches.map(({ contact }) => contact).sort()).toEqual(['crossing', 'crossing', 'tangent', 'tangent']);
  });

  it('is the same far from the origin, and at any size', () => {
    for (const map of [Transform.translation([1e5, -2e5, 3e5]), Transform.scaling(1e-12), Transform.scaling(1e12)]) {
      const result = intersectSurfaces(sphere(2).transform(map), tube(1, [0, 0, 1], [1, 0, 0]).transform(map));
      expect(measureIntersection(result)).toMatchObject({ components: 1, nodes: 1 });
    }
    expect(meet(sphere(1e-3, [1e3, 0, 0]), sphere(1e3).toNurbs()).counts).toEqual([1, 1, 0, 0]);
  });

  it('crosses the creases of a folded surface', () => {
    const folded = g.NurbsSurface.of({
      points: [0, 1, 2, 3].map((i) => [0, 1, 2].map((j): Vec3 => [i, j, (i + j) % 2])),
      degree: [1, 1],
    });
    expect(meet(folded, floor(0.25)).counts).toEqual([6, 1, 0, 0]);
    expect(meet(folded, floor(0.5)).counts).toEqual([1, 0, 0, 6]);
    expect(meet(folded, floor(1)).counts).toEqual([6, 0, 6, 0]);
  });

  it('gives the preimage of each point on both surfaces', () => {
    const [a, b] = [torus.transform(anywhere), sheet.transform(Transform.scaling(3)).transform(anywhere)];
    const { branches } = intersectSurfaces(a, b);
    expect(branches.length).toBeGreaterThan(1);
    for (const { curve, preimage, errorBound } of branches) {
      for (let share = 0.01; share < 1; share += 0.07) {
        const t = share * curve.domain[1];
        const [uvA, uvB] = preimage(t);
        expect(distance(a.point(...uvA!), curve.point(t))).toBeLessThan(2 * errorBound);
        expect(distance(b.point(...uvB!), curve.point(t))).toBeLessThan(2 * errorBound);
      }
    }
  });

  it('takes an implicit surface', () => {
    const quartic = new ImplicitSurface([
      [1, 4, 0, 0],
      [1, 0, 4, 0],
      [1, 0, 0, 4],
      [-1, 0, 0, 0],
    ]);
    expect(measureIntersection(intersectSurfaces(quartic, sphere(1.1)))).toMatchObject({ components: 6, loops: 6 });
    expect(measureIntersection(intersectSurfaces(sphere(1), quartic))).toMatchObject({ components: 6, points: 6 });
  });
});

describe('closed forms', () => {
  const slanted = (normal: Vec3) => g.PlaneSurface.through([0, 0, 2], normal);

  it.each<[string, g.Surface, g.Surface]>([
    ['circle', sphere(2), sphere(1.5, [1, 1, 1])],
    ['circle circle', torus, tube(2.5)],
    ['ellipse', tube(1), slanted([1, 0, 2])],
    ['ellipse ellipse ellipse ellipse', tube(1), tube(1, [1, 0, 1])],
    ['parabola', cone, slanted([4, 0, 3])],
    ['hyperbola', cone, wall(1)],
    ['line line', tube(1), wall(0.5)],
    ['line', floor(), wall(1)],
    ['nurbs nurbs', tube(1), tube(2, [1, 0, 0])],
  ])('come back as: %s', (kinds, a, b) => {
    const { branches, vertices } = meet(a, b);
    expect(branches.map(({ curve }) => curve.kind).join(' ')).toBe(kinds);
    for (const { curve, start, end, errorBound } of branches.filter(({ length }) => length < Infinity)) {
      expect(distance(curve.point(curve.domain[0]), vertices[start].point)).toBeLessThan(errorBound);
      expect(distance(curve.point(curve.domain[1]), vertices[end].point)).toBeLessThan(errorBound);
    }
  });

  it('are exact to rounding', () => {
    const [{ curve }] = meet(sphere(5), floor(3)).branches;
    expect((curve as g.Circle).radius).toBeCloseTo(4, 13);
  });
});

describe('surfaces that coincide', () => {
  const perimeter = ({ overlaps }: ReturnType<typeof meet>) =>
    overlaps.flatMap(({ boundary }) => boundary).reduce((sum, edge) => sum + g.arcLength(edge), 0);

  it('share one region with no boundary when they are the same closed surface', () => {
    const turned = sphere(1).transform(Transform.rotation([1, 1, 0], 50));
    for (const result of [meet(sphere(1), turned), meet(torus, torus), meet(sphere(1).toNurbs(), turned.toNurbs())]) {
      expect([result.counts, result.branches.length, perimeter(result)]).toEqual([[1, 0, 0, 0], 0, 0]);
    }
  });

  it('share a region with its boundary when they overlap in part', () => {
    const band = meet(tube(1), slide(tube(1), [0, 0, 2]));
    expect(band.counts).toEqual([1, 0, 0, 0]);
    expect(perimeter(band)).toBeCloseTo(4 * Math.PI, 6);
    const square = meet(heightField([]), slide(heightField([]), [1, 0.5, 0]));
    expect(square.counts).toEqual([1, 0, 0, 0]);
    expect(perimeter(square)).toBeCloseTo(5, 6);
    const part = meet(sheet.trimmed('u', [0, 0.7]).insertKnot('v', 0.4), sheet.trimmed('u', [0.2, 1]).transposed());
    expect([part.overlaps.length, part.branches.length]).toEqual([1, 0]);
  });

  it('share one region when one is part of the other, over many patches', () => {
    const part = hills.trimmed('u', [0.1, 0.8]).insertKnot('v', 0.5);
    const rim = (['u', 'v'] as const).flatMap((fixed) =>
      part.domain[fixed].map((t) => g.arcLength(part.isoCurve(fixed, t))),
    );
    for (const result of [meet(hills, part), meet(part, hills)]) {
      expect([result.counts, result.branches.length]).toEqual([[1, 0, 0, 0], 0]);
      expect(perimeter(result)).toBeCloseTo(
        rim.reduce((a, b) => a + b),
        5,
      );
    }
  });

  it('share a curve or a point when they only abut', () => {
    const rim = meet(tube(1), slide(tube(1), [0, 0, 6]));
    expect([rim.counts, rim.overlaps]).toEqual([[1, 1, 0, 0], []]);
    expect(meet(...sheet.split('u', 0.4)).counts).toEqual([1, 0, 0, 0]);
    const halves = meet(...hills.trimmed('v', [0.1, 0.3]).split('u', 0.5));
    expect(halves.counts).toEqual([1, 0, 0, 0]);
    expect(halves.length).toBeCloseTo(g.arcLength(hills.isoCurve('u', 0.5), [0.1, 0.3]), 6);
    expect(meet(heightField([]), slide(heightField([]), [2, 2, 0])).counts).toEqual([1, 0, 1, 0]);
  });

  it('end a shared edge inside an unproved ball where the contact is flatter still', () => {
    const { counts, length, unproved } = meet(...hills.trimmed('v', [0, 1 / 3]).split('u', 0.5));
    const corner = anywhere.point(hills.point(0.5, 0));
    expect(counts).toEqual([1, 0, 0, 0]);
    expect(length).toBeCloseTo(g.arcLength(hills.isoCurve('u', 0.5), [0, 1 / 3]), 2);
    expect(unproved.some(({ point, radius }) => radius < 0.01 && distance(point, corner) < radius)).toBe(true);
  });

  it('share nothing when they are a little apart, and a line when they are a little tilted', () => {
    expect(meet(sheet, slide(sheet, [0, 0, 1e-7])).counts).toEqual([0, 0, 0, 0]);
    expect(
      meet(
        sheet,
        heightField(
          [
            [0.2, 2, 0],
            [0.3, 1, 1],
            [-0.1, 0, 3],
            [1e-7, 1, 0],
          ],
          0.9,
        ),
      ).length,
    ).toBeGreaterThan(1.8);
  });
});

describe('limits', () => {
  it('refuses what it cannot tell apart within its cells', () => {
    expect(() => meet(torus, floor(1), { maxCells: 100 })).toThrow(RefusalError);
  });

  it('names bad options and operands', () => {
    expect(() => meet(torus, floor(), { tolerance: -1 })).toThrow('tolerance: must not be negative');
    expect(() => meet(heightField([]).transform(Transform.scaling([1, 1e-20, 1])), floor())).toThrow('has no area');
    expect(() => meet(new g.CylinderSurface(world, 1), floor())).toThrow('at least one must be bounded');
  });
});

describe('plain marching', () => {
  it('follows large branches across seams and up to edges', () => {
    const { curves } = marchSurfaces(tube(1), g.PlaneSurface.through([0, 0, 0], [1, 0, 1]));
    expect(curves.map(({ closed }) => closed)).toEqual([true]);
    expect(curves[0].length).toBeCloseTo(VIVIANI, 4);
    const open = marchSurfaces(waves, heightField([[-0.149, 0, 0]], 2.5)).curves;
    expect(open.reduce((sum, { length }) => sum + length, 0)).toBeCloseTo(meet(waves, floor(-0.149)).length, 3);
  });

  it('misses a point of contact that tracing finds', () => {
    expect(marchSurfaces(sphere(1), floor(1)).curves).toEqual([]);
    expect(meet(sphere(1), floor(1)).counts).toEqual([1, 0, 1, 0]);
  });
});
