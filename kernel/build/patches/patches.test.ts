import { describe, expect, it } from 'vitest';
import { box, brepOf, cone, coonsPatch, cylinder, EdgeCurves, extrude, NurbsCurve } from '../../index.js';
import type { BrepEdge, GregoryPatch, Solid, Vec3 } from '../../index.js';
import { distance } from '../../math/vec3.js';

function smoothed(solid: Solid) {
  const curves = new EdgeCurves(brepOf(solid));
  curves.smooth();
  return { curves, brep: curves.brep };
}

const cube = () => smoothed(box([0, 0, 0], [1, 1, 1]));
const apart = (a: readonly Vec3[], b: readonly Vec3[]) => Math.max(...a.map((point, i) => distance(point, b[i])));

/** The largest jump of the normal between patches that meet side to side, and the number of places compared. */
function seams(patches: { patch: GregoryPatch }[]) {
  const border = [0.25, 0.75].flatMap((t) => [
    [t, 0],
    [1, t],
    [t, 1],
    [0, t],
  ]);
  const samples = patches.flatMap(({ patch }) =>
    border.map(([u, v]) => ({ point: patch.point(u, v), normal: patch.normal(u, v) })),
  );
  const jumps = samples.flatMap((a, i) =>
    samples.slice(0, i).flatMap((b) => (distance(a.point, b.point) < 1e-12 ? [distance(a.normal, b.normal)] : [])),
  );
  return { jump: Math.max(...jumps), places: jumps.length };
}

describe('curves on edges', () => {
  it('keep their shape under semv, come back under jekv, and follow undo', () => {
    const { curves, brep } = cube();
    const [edge] = brep.edges();
    const whole = curves.curveOf(edge);
    const vertex = curves.split(edge, 0.3);
    const [first, second] = whole.split(0.3);
    const other = vertex.edges().find((each) => each !== edge)!;
    expect(
      apart([...curves.curveOf(edge).points, ...curves.curveOf(other).points], [...first.points, ...second.points]),
    ).toBeLessThan(1e-14);
    brep.jekv(other.halfEdges[0]);
    expect(apart(curves.curveOf(edge).points, whole.points)).toBeLessThan(1e-14);
    brep.undo();
    expect(apart(curves.curveOf(other).points, second.points)).toBeLessThan(1e-14);
    brep.undo();
    brep.undo();
    expect(arcHeight(curves, edge)).toBeLessThan(1e-15);
  });

  const arcHeight = (curves: EdgeCurves, edge: BrepEdge) =>
    distance(curves.curveOf(edge).point(0.5), NurbsCurve.bezier([edge.start.point, edge.end.point]).point(0.5));

  it('carry the vertices on them when an end moves, in one step of undo', () => {
    const { curves, brep } = cube();
    const [edge] = brep.edges();
    const vertex = curves.split(edge, 0.5);
    const before = vertex.point;
    brep.moveVertex(edge.start, [edge.start.point[0] + 0.2, edge.start.point[1], edge.start.point[2]]);
    expect(distance(vertex.point, before)).toBeCloseTo(0.1, 12);
    expect(curves.gregoryPatches().creases).toEqual([]);
    brep.undo();
    expect(vertex.point).toEqual(before);
  });

  it('follow a vertex that is put off the curve, and an edge that collapses', () => {
    const { curves, brep } = cube();
    const h = brep.semv(brep.edges()[0], [0.5, -1, -1]);
    brep.kev(brep.edges()[5].halfEdges[0]);
    for (const edge of brep.edges())
      expect(
        apart(
          [0, 1].map((t) => curves.curveOf(edge).point(t)),
          [edge.start.point, edge.end.point],
        ),
      ).toBeLessThan(1e-14);
    expect(arcHeight(curves, h.edge!)).toBeGreaterThan(0.01);
    curves.straighten(h.edge!);
    expect(arcHeight(curves, h.edge!)).toBeLessThan(1e-15);
  });
});

describe('Gregory patches (Wang 2004)', () => {
  it.each([3, 4, 5, 6, 9])('fill faces of %d sides with one tangent plane across every border', (segments) => {
    for (const solid of [
      cylinder({ radius: 1, height: 1, segments }),
      cone({ radius1: 1, radius2: 0, height: 1.5, segments }),
    ]) {
      const { curves, brep } = smoothed(solid);
      const { patches, creases } = curves.gregoryPatches();
      expect(patches).toHaveLength(
        brep.faces().reduce((sum, face) => sum + (face.edges().length === 4 ? 1 : face.edges().length), 0),
      );
      expect(creases).toEqual([]);
      expect(seams(patches).places).toBeGreaterThan(patches.length);
      expect(seams(patches).jump).toBeLessThan(1e-12);
    }
  });

  it('leave the neighbours of a face that mef has cut with four sides each', () => {
    const { curves, brep } = cube();
    const [face] = brep.faces();
    const [a, , b] = face.edges();
    const ends = [a, b].map((edge) => curves.split(edge, 0.5));
    const [from, to] = ends.map((vertex) => face.halfEdges().find((h) => h.origin === vertex)!);
    brep.mef(from, to);
    const { patches, creases } = curves.gregoryPatches();
    expect([patches.length, creases.length]).toEqual([7, 0]);
    expect(seams(patches).jump).toBeLessThan(1e-12);
  });

  it('have normals that agree with their points', () => {
    const [{ patch }] = smoothed(cone({ radius1: 1, radius2: 0, height: 2, segments: 5 })).curves.gregoryPatches()
      .patches;
    const [point, normal] = [patch.point(0.3, 0.2), patch.normal(0.3, 0.2)];
    for (const near of [patch.point(0.3 + 1e-6, 0.2), patch.point(0.3, 0.2 + 1e-6)]) {
      expect(Math.abs(normal.reduce((sum, part, k) => sum + part * (near[k] - point[k]), 0))).toBeLessThan(1e-11);
    }
  });

  it('are flat between straight edges, which are creases', () => {
    const { patches, creases } = new EdgeCurves(
      brepOf(cylinder({ radius: 1, height: 1, segments: 5 })),
    ).gregoryPatches();
    expect(creases).toHaveLength(15);
    for (const { face, patch } of patches) expect(distance(patch.normal(0.3, 0.6), face.normal)).toBeLessThan(1e-12);
  });

  it('name the face that cannot be filled', () => {
    const filled = (profile: [number, number][][]) => () =>
      new EdgeCurves(brepOf(extrude(profile, 1))).gregoryPatches();
    expect(
      filled([
        [
          [0, 0],
          [2, 0],
          [2, 1],
          [1, 1],
          [1, 2],
          [0, 2],
        ],
      ]),
    ).toThrow(/^face \d+: has no convex corner at vertex \d+/);
    expect(
      filled([
        [
          [0, 0],
          [9, 0],
          [0, 9],
        ],
        [
          [1, 1],
          [2, 1],
          [1, 2],
        ],
      ]),
    ).toThrow(/^face \d+: has a hole/);
  });
});

describe('coonsPatch', () => {
  const sides = [
    NurbsCurve.of({
      points: [
        [0, 0, 0],
        [1, 0, 1],
        [2, 0, -1],
        [3, 0, 0],
      ],
      degree: 2,
      knots: [0, 0, 0, 0.3, 1, 1, 1],
    }),
    NurbsCurve.bezier([
      [3, 0, 0],
      [3, 2, 1],
    ]),
    NurbsCurve.of({
      points: [
        [3, 2, 1],
        [2, 3, 0],
        [1, 2, 2],
        [0, 2, 0],
      ],
      degree: 2,
      knots: [0, 0, 0, 1, 2, 2, 2],
    }),
    NurbsCurve.bezier([
      [0, 2, 0],
      [0, 0, 0],
    ]),
  ];

  it('has the four curves for its border, whatever their knots', () => {
    const patch = coonsPatch(sides);
    const border = [patch.point(0.4, 0), patch.point(1, 0.4), patch.point(0.6, 1), patch.point(0, 0.6)];
    expect(
      apart(
        border,
        sides.map((side) => side.point(0.4 * side.domain[1])),
      ),
    ).toBeLessThan(1e-14);
  });

  it('names the side at fault', () => {
    expect(() => coonsPatch(sides.slice(1))).toThrow('sides: needs 4 curves');
    expect(() => coonsPatch(sides.with(1, sides[1].reversed()))).toThrow(/^sides\[1\]: starts/);
  });
});
