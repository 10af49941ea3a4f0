import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as kernel from '../index.js';
import { areEqual, box, brepOf, countElements, difference, solidOf, union, validateBrep } from '../index.js';
import { booleans } from '../io/testing/samples.js';
import { addCube, countsOf } from '../topology/brep/testing/models.js';

const cube = box([0, 0, 0], [4, 4, 4]);

function expectRoundTrip(solid) {
  const brep = brepOf(solid);
  const { v, e, f, solids } = countsOf(brep);
  expect({ vertices: v, edges: e, faces: f, solids }).toEqual(countElements(solid));
  expect(validateBrep(brep).problems.map(({ message }) => message)).toEqual([]);
  expect(areEqual(solidOf(brep), solid)).toBe(true);
  return brep;
}

describe('the B-rep of a solid', () => {
  it('has its elements, and gives it back', () => {
    fc.assert(
      fc.property(booleans(6), (solid) => void expectRoundTrip(solid)),
      { seed: 6, numRuns: 30 },
    );
  });

  it('does so for sets of cells, which are full of non-manifold edges and vertices', () => {
    const cells = fc.uniqueArray(fc.noBias(fc.nat(26)), { minLength: 8, maxLength: 22 });
    const cell = (i) => box([0, 0, 0], [1, 1, 1]).translate([i % 3, Math.floor(i / 3) % 3, Math.floor(i / 9)]);
    fc.assert(
      fc.property(cells, (list) => void expectRoundTrip(union(list.map(cell)))),
      { seed: 7, numRuns: 60 },
    );
  });

  const blade = kernel
    .extrude(
      [
        [
          [0, 0],
          [1, 1],
          [-1, 1],
        ],
      ],
      2,
    )
    .translate([2, 4, 1]);
  const spike = kernel.cone({ radius1: 0, radius2: 1, height: 1, segments: 4 }).translate([2, 2, 4]);

  it.each([
    ['an edge on a face', union(cube, blade), { solids: 2, s: 2 }],
    ['a vertex on a face', union(cube, spike), { solids: 2, s: 2 }],
    ['a void that reaches a face along an edge', difference(cube, blade.translate([0, -4, 0])), { solids: 1, s: 1 }],
    ['a void that reaches a face at a vertex', difference(cube, spike.translate([0, 0, -4])), { solids: 1, s: 2 }],
    ['a ring', kernel.torus({ major: 2, minor: 1, segments: 5 }), { h: 1 }],
  ])('holds %s', (_, solid, counts) => {
    expect(countsOf(expectRoundTrip(solid))).toMatchObject(counts);
  });

  it('knows the operand face that each face came from', () => {
    const operands = [cube, box([1, 1, 2], [3, 3, 5])];
    const faces = brepOf(difference(operands)).faces();
    expect(faces.map(({ source }) => source.operand).sort()).toEqual([0, 0, 0, 0, 0, 0, 1, 1, 1, 1, 1]);
    for (const { source, normal } of faces) {
      const parent = brepOf(operands[source.operand]).faces()[source.face];
      expect(normal.reduce((sum, entry, axis) => sum + entry * parent.normal[axis], 0)).toBe(
        source.operand === 0 ? 1 : -1,
      );
    }
  });

  it('is a copy, whose edits leave the solid alone', () => {
    const brep = brepOf(cube);
    brep.sweepFace(brep.faces()[5], [0, 0, 1]);
    expect(areEqual(solidOf(brep), box([0, 0, 0], [4, 4, 5]))).toBe(true);
    expect([countElements(solidOf(brep)).faces, kernel.measure(cube).volume]).toEqual([6, 64]);
  });

  it('is invalid when faces cross, and both are named', () => {
    const brep = brepOf(cube);
    brep.kvfs(brep.mvfs([0, 0, 0]));
    addCube(brep, [1, 1, 3], 2);
    const [{ element, message }] = validateBrep(brep).problems;
    expect(element).toBe(brep.faces()[5]);
    expect(message).toMatch(/^face 5 crosses face (9|1[012]), at \(/);
    expect(() => solidOf(brep)).toThrow(`brep: ${message}`);
  });
});
