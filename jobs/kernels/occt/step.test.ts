import { beforeAll, describe, expect, it } from 'vitest';
import { generateCase } from '../../../corpus/families/index.js';
import * as kernel from '../../../kernel/index.js';
import {
  box,
  cone,
  countElements,
  cylinder,
  difference,
  measure,
  sphere,
  torus,
  union,
  writeSolid,
} from '../../../kernel/index.js';
import { buildSolid } from '../native/build-solid.js';
import { describeShape } from './measure.js';
import { loadOpenCascade, Scope } from './scope.js';

let oc;

beforeAll(async () => {
  oc = await loadOpenCascade();
});

function readByOpenCascade(bytes) {
  const scope = new Scope(oc);
  oc.FS.writeFile('/part.step', bytes);
  const reader = scope.own(new oc.STEPControl_Reader());
  expect(reader.ReadFile('/part.step')).toBe(oc.IFSelect_ReturnStatus.IFSelect_RetDone);
  reader.TransferRoots();
  const description = describeShape(scope, scope.own(reader.OneShape()));
  scope.close();
  return description;
}

function expectSameInOpenCascade(solid, name) {
  const { valid, measures } = readByOpenCascade(writeSolid(solid, 'step', { name }));
  const { volume, area } = measure(solid);
  expect({ name, valid, solids: measures.solids }).toEqual({ name, valid: true, solids: countElements(solid).solids });
  expect(Math.abs(measures.volume / volume - 1), name).toBeLessThan(1e-6);
  expect(Math.abs(measures.area / area - 1), name).toBeLessThan(1e-6);
}

describe('Open CASCADE reads our STEP files, finds them valid and gets our volumes', () => {
  it.each([
    ['curved-csg', 'a', 12],
    ['curved-csg', 'b', 12],
    ['curved-csg', 'c', 12],
    ['random-csg', 'a', 24],
    ['contacts', 'a', 40],
  ])('for results of %s with the seed %s', (family, seed, count) => {
    for (let index = 0, done = 0; done < count; index++) {
      const { case: subject, parameters } = generateCase(family, seed, index);
      // These may have slivers that are thinner than Open CASCADE's tolerance.
      if (parameters.contact === 'nudged-lattice') continue;
      const solid = buildSolid(subject);
      if (kernel.isEmpty(solid)) continue;
      expectSameInOpenCascade(solid, subject.name);
      done++;
    }
  });

  const ball = sphere({ radius: 1 });
  const bar = cylinder({ radius: 1, height: 4 }).translate([0, 0, -2]);
  const block = (size) => box([-size, -size, -size], [size, size, size]);
  const bulging = (axis, level) =>
    kernel.NurbsSurface.bezier(
      [0, 1, 2].map((a) => [0, 1, 2].map((b) => [a, b].toSpliced(axis, 0, a === 1 && b === 1 ? 2 * level - 1 : level))),
    );

  it.each([
    ['a whole sphere', () => ball],
    ['a whole torus', () => torus({ major: 2, minor: 0.5 })],
    ['a cone with its apex', () => cone({ radius1: 1, radius2: 0, height: 2 })],
    [
      'a corner cut off by less than a reader can tell',
      () => difference(block(1), kernel.halfSpace({ point: [2e-8 - 1, -1, -1], normal: [1, 1, 1] })),
    ],
    ['an ellipsoid', () => ball.scale([1, 2, 3])],
    [
      'a lemon',
      () =>
        kernel.revolve([
          [
            [0, -1, 0.4],
            [0, 1],
          ],
        ]),
    ],
    ['tangent cylinders', () => union(bar, bar.translate([2, 0, 0]))],
    ["Viviani's window", () => difference(sphere({ radius: 2 }), bar.translate([1, 0, 0]))],
    [
      'an island in a cavity',
      () => union(difference(block(4), sphere({ radius: 3 })), difference(ball.scale(2), block(1))),
    ],
    ['NURBS patches', () => kernel.solidFromPatches([0, 1, 2].flatMap((axis) => [bulging(axis, 0), bulging(axis, 2)]))],
  ])('for %s', (name, make) => expectSameInOpenCascade(make(), name));

  it('whatever the name of the part', () => {
    expectSameInOpenCascade(block(1), "pièce d'essai \\ 🔩\n');");
  });
});
