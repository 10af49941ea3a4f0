import { describe, expect, it } from 'vitest';
import {
  box,
  difference,
  intersection,
  measure,
  NurbsSurface,
  solidFromPatches,
  sphere,
  union,
  type Vec3,
} from '../index.js';
import { anywhere, expectClose, expectSolid, rod, turned, X } from '../boolean/curved/testing/solids.js';

const { PI, SQRT1_2: W } = Math;

const ballPatch = (r: number) =>
  turned(
    [
      [0, -r],
      [r, -r],
      [r, 0],
      [r, r],
      [0, r],
    ],
    [1, W, 1, W, 1],
    [0, 0, 0, 1, 1, 2, 2, 2],
  );

/** The unit cube, with the middle control point of its top raised: that adds a ninth of the rise. */
function domedCube(rise: number): NurbsSurface[] {
  const shares = [0, 0.5, 1];
  const side = (place: (s: number, t: number) => Vec3) =>
    NurbsSurface.bezier(shares.map((s) => shares.map((t) => place(s, t))));
  return [0, 1].flatMap((end) => [
    side((s, t) => [end, s, t]),
    side((s, t) => [s, end, t]),
    side((s, t) => [s, t, end * (s === 0.5 && t === 0.5 ? 1 + rise : 1)]),
  ]);
}

describe('solids bounded by NURBS patches', () => {
  it('are sewn whichever way their patches face', () => {
    expectSolid(solidFromPatches(domedCube(0.9)), { volume: 1.1, faces: 6, edges: 12, vertices: 8 });
  });

  it('may close on themselves, come to poles and hold cavities', () => {
    expectSolid(solidFromPatches([ballPatch(1), ballPatch(2)]), { volume: (28 * PI) / 3, area: 20 * PI, solids: 1 });
  });

  it('are refused when open', () => {
    expect(() => solidFromPatches(domedCube(0.9).slice(1))).toThrow(
      /patches\[\d\]: this patch has an edge through .* that meets no other face/,
    );
  });

  it('are refused when they pass through themselves', () => {
    expect(() => solidFromPatches(domedCube(-6))).toThrow(/enclose no solid/);
  });

  it("give Viviani's solid, as the analytic sphere does", () => {
    const operands = [solidFromPatches([ballPatch(2)]).rotate([1, 2, 3], 40), rod(1, 6).translate(X)];
    expectSolid(intersection(operands), { volume: (16 * PI) / 3 - 64 / 9, area: 8 * PI, solids: 1, within: 1e-9 });
  });

  it('find a small loop inside a patch', () => {
    const cap = intersection(solidFromPatches(domedCube(0.8)), box([-1, -1, 1.2 - 1e-6], [2, 2, 2]));
    expectSolid(cap, { volume: (PI * 1e-12) / 1.6, faces: 2, within: 1e-4 });
  });

  it('may share a surface with another face, in whole or in part', () => {
    const can = solidFromPatches([
      turned([
        [1, -1],
        [1, 1],
      ]),
      turned([
        [0, -1],
        [1, -1],
      ]),
      turned([
        [0, 1],
        [1, 1],
      ]),
    ]);
    expectSolid(difference(can, can), { solids: 0 });
    expectSolid(union(can, rod(1, 2).translate([0, 0, 0.5])), { volume: 2.5 * PI, solids: 1 });
    expectSolid(intersection(can, can.rotate([0, 0, 1], 30).translate([0, 0, 0.5])), { volume: 1.5 * PI, solids: 1 });
  });

  it('touch along a line of a patch, or along any other curve', () => {
    const ball = solidFromPatches([ballPatch(1)]);
    expectSolid(difference(rod(1, 3), ball), { volume: (5 * PI) / 3, solids: 2 });
    const barrel = solidFromPatches([ballPatch(1)])
      .rotate([3, 1, 1], 25)
      .scale([1, 1, 2]);
    expectSolid(difference(barrel, ball.rotate([1, 2, 3], 40)), { volume: (4 * PI) / 3, solids: 2, within: 1e-8 });
  });

  it('cut each other', () => {
    const [a, b] = [
      solidFromPatches([ballPatch(1)]),
      solidFromPatches([ballPatch(1)])
        .rotate([1, 2, 3], 40)
        .translate(X),
    ];
    expectSolid(intersection(anywhere(a), anywhere(b)), { volume: (5 * PI) / 12, area: 2 * PI, within: 1e-9 });
    expectClose(measure(a.scale([1, 2, -3])).area, measure(sphere({ radius: 1 }).scale([1, 2, 3])).area, 1e-8);
  });
});
